using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>Units that lose nothing, as the other parts do when one is taken alone.</summary>
internal sealed class NoLoss(int units) : ILossModel, IAnalyticModel, ITrialSampler, ITiltable
{
    public double[] UnitMeans { get; } = new double[units];

    public double[] TypicalLosses => UnitMeans;

    public ExactMoments Moments { get; } = ExactMoments.Of(default, double.PositiveInfinity);

    public double DrawsPerTrial => 1;

    public Ability<IAnalyticModel> Analytic => new(this);

    public Ability<IEventModel> Events => new("It has no losses.");

    public Ability<ITiltable> Tilting => new(this);

    public Cumulants Cumulants => default;

    public Support Support { get; } = Support.OfSum([]);

    /// <summary>Units that each lose their amount for certain.</summary>
    public static ILossModel Besides(double[] amounts) =>
        Array.TrueForAll(amounts, amount => amount == 0)
            ? new NoLoss(amounts.Length)
            : new WithCertainLosses(new NoLoss(amounts.Length), amounts);

    public ITrialSampler Sampler(ulong seed) => this;

    public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation) =>
        totals.Clear();

    public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation) { }

    public double LogMoment(double theta) => 0;

    public Func<ulong, ITrialSampler> Tilted(double theta) => Sampler;

    public IGridLaw LawOn(Grid grid, Workers workers) =>
        new SumLaw([], units, grid, hasAtomsApart: false);

    public Func<CancellationToken, Estimate[]>? CumulantsUpTo(int order) =>
        _ => new Estimate[order + 1];
}

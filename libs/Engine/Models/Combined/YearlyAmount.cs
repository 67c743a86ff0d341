using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.Collective;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>
/// One amount a year, as a model of one unit. It has a quantile function, so a copula's coordinate
/// becomes its loss with no reordering.
/// </summary>
internal sealed record YearlyAmount(ILossModel Model, Func<Chance, double> Quantile)
{
    private static Ability<IEventModel> NoEvents => new("A yearly amount has no events.");

    public static YearlyAmount Of(Severity severity) =>
        new(new Once(severity), Quantiles.Of(severity).Draw);

    /// <summary>A negative amount is a gain.</summary>
    public static YearlyAmount Normal(double mean, double deviation)
    {
        if (deviation == 0)
        {
            return new(NoLoss.Besides([mean]), _ => mean);
        }

        return new(new NormalAmount(mean, deviation), point =>
            mean + (deviation * point.NormalScore)
        );
    }

    // A collective model with one claim, for certain.
    private sealed class Once(Severity severity) : ILossModel
    {
        private readonly CollectiveModel model = new([
            new CollectiveUnit(new Binomial(1, 1), severity),
        ]);

        public double[] UnitMeans => model.UnitMeans;

        public double[] TypicalLosses => model.TypicalLosses;

        public ExactMoments Moments => model.Moments;

        public double DrawsPerTrial => model.DrawsPerTrial;

        public Ability<IAnalyticModel> Analytic =>
            severity.Atoms.Count == 0 ? new(new SmoothAmount(severity)) : model.Analytic;

        public Ability<IEventModel> Events => NoEvents;

        public ITrialSampler Sampler(ulong seed) => model.Sampler(seed);

        public Func<CancellationToken, Estimate[]>? CumulantsUpTo(int order) =>
            model.CumulantsUpTo(order);
    }

    private sealed class NormalAmount(double mean, double deviation) : ILossModel
    {
        // A grid starts at 0, so the law is moved up by this many deviations, and its figures back.
        // It has less than 1e-17 below there.
        private const double Depth = 8.5;

        public double[] UnitMeans { get; } = [mean];

        public double[] TypicalLosses { get; } = [deviation];

        public ExactMoments Moments { get; } =
            new(mean, deviation * deviation, 0, double.PositiveInfinity);

        public double DrawsPerTrial => 1;

        public bool CanGain => mean < Depth * deviation;

        public Ability<IAnalyticModel> Analytic { get; } =
            new WithCertainLosses(
                new Once(new FlooredNormal(Depth * deviation, deviation)),
                [mean - (Depth * deviation)]
            ).Analytic;

        public Ability<IEventModel> Events => NoEvents;

        public ITrialSampler Sampler(ulong seed) =>
            new NormalTrials(mean, deviation, new StreamFamily(seed, 0));
    }

    private sealed class NormalTrials(double mean, double deviation, StreamFamily streams)
        : ITrialSampler
    {
        public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation)
        {
            for (int i = 0; i < totals.Length; i++)
            {
                totals[i] = Draw(firstTrial + i);
            }
        }

        public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation) =>
            losses.Add(new UnitLoss(0, Draw(trial)));

        private double Draw(long trial)
        {
            RandomStream stream = streams.Of(trial);
            return mean + (deviation * stream.NextNormal());
        }
    }
}

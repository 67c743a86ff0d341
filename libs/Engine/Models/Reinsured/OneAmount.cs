using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Simulation;

namespace ShockPlatform.Engine.Models.Reinsured;

/// <summary>
/// A yearly amount of a programme, such as one treaty's recoveries, as a model of one unit.
/// </summary>
/// <param name="view">Picks the amount from the programme's years.</param>
/// <param name="findLaw">Gives null if it has no exact law.</param>
/// <param name="findMean">For an amount with no exact law.</param>
/// <param name="tailIndex">Its moments of this order and above are infinite.</param>
internal sealed class OneAmount(
    ReinsuredModel programme,
    Func<ProgrammeTrials, ITrialSampler> view,
    Func<IAnalyticModel?> findLaw,
    Func<Estimate> findMean,
    Func<double> tailIndex
) : ILossModel
{
    private readonly Lazy<IAnalyticModel?> law = new(findLaw);

    public double[] UnitMeans => [Moments.Mean];

    public double[] TypicalLosses => [Math.Min(SimulationEngine.OneLoss(programme), Moments.Mean)];

    public ExactMoments Moments =>
        field ??= ReinsuredModel.MomentsOf(law.Value, findMean, tailIndex());

    public double DrawsPerTrial => programme.DrawsPerTrial;

    public Ability<IAnalyticModel> Analytic =>
        law.Value is { } exact ? new(exact) : new(ReinsuredModel.TwoSums);

    public Ability<IEventModel> Events => new("It is one amount a year.");

    public Reordering? Reordering => programme.Reordering;

    public ListedYears? Years =>
        programme.Listed is { } years
            ? new ListedYears(programme.Years!.Count, view(years), null)
            : null;

    public ITrialSampler Sampler(ulong seed) => view(programme.Trials(seed));
}

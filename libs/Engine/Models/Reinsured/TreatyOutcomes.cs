using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Reinsured;

/// <summary>
/// Each treaty's outcome: from its exact law if it has one, and else from one pass over the years
/// for all.
/// </summary>
/// <param name="trials">Null for as many as a query gets.</param>
internal sealed class TreatyOutcomes(
    ReinsuredModel model,
    ulong seed,
    long? trials,
    Workers workers
)
{
    public long Trials { get; } = trials ?? QueryTrials.For(model.DrawsPerTrial, workers).Count;

    public ProgrammeTally Tally =>
        field ??= model.Listed is null
            ? ProgrammeTally.Of(model.Trials(seed), model.Treaties, Trials, workers)
            : model.Tally;

    public TreatyOutcome Of(int treaty) =>
        model.Exact.LayerSum(treaty) is { } layer
            ? TreatyOutcome.Of(model.Treaties[treaty], layer)
            : Tally.Treaties[treaty].Outcome(Tally.Years);
}

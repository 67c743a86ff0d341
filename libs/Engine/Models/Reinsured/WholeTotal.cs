using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Methods.Listed;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Reinsured;

/// <summary>The figures of a total, with no contributions.</summary>
internal static class WholeTotal
{
    public static RiskFigures Exactly(
        ILossModel model,
        double[] levels,
        AnalyticOptions options,
        Workers workers
    ) =>
        model.Years is null
            ? AnalyticEngine
                .Run(
                    new Undivided(model.Analytic.Required),
                    levels,
                    options with
                    {
                        Step = null,
                    },
                    [],
                    workers
                )
                .Figures
            : ExactFigures.Of(model, levels, options, [], workers).Figures;

    /// <param name="sampler">In place of the model's own.</param>
    public static RiskFigures Simulated(
        ILossModel model,
        ITrialSampler sampler,
        double[] levels,
        long trials,
        Workers workers
    )
    {
        var engine = new SimulationEngine(new Drawn(model, sampler), levels, seed: 0);
        TrialBudget budget = TrialBudget.Fixed(trials, model.DrawsPerTrial) with
        {
            BatchLength = model.Reordering?.BatchLength ?? TrialRange.BlockLength,
        };
        IEnumerable<TrialRange> shards = budget.Shards(0, trials);
        return engine
            .Read(
                engine.Merge([
                    .. workers.Map(shards, range =>
                        engine.Shard(range, trials, workers.Cancellation)
                    ),
                ])
            )
            .Figures;
    }

    private sealed class Drawn(ILossModel model, ITrialSampler sampler) : WrappedModel(model)
    {
        public override ITrialSampler Sampler(ulong seed) => sampler;
    }
}

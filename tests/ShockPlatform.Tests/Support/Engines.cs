using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Methods.Allocation;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Engine.Models.Collective;
using ShockPlatform.Numerics;

namespace ShockPlatform.Tests.Support;

internal static class Engines
{
    public static CollectiveModel CollectiveOf(
        params (Frequency Frequency, Severity Severity)[] units
    ) => new([.. units.Select(unit => new CollectiveUnit(unit.Frequency, unit.Severity))]);

    public static RiskFigures Analyse(ILossModel model, params double[] levels) =>
        AnalyticEngine
            .Run(model.Analytic.Required, levels, new AnalyticOptions(), [], Workers.One)
            .Figures;

    public static RiskFigures Simulate(
        ILossModel model,
        double[] levels,
        long trials,
        ulong seed,
        int shardBlocks = 64,
        int threads = 1,
        Partition[] partitions = null
    )
    {
        var engine = new SimulationEngine(model, levels, seed);
        long length = shardBlocks * TrialRange.BlockLength;
        var shards = new List<TrialSample>();
        for (long first = 0; first < trials; first += length)
        {
            shards.Add(
                engine.Shard(
                    new TrialRange(first, Math.Min(length, trials - first)),
                    trials,
                    default
                )
            );
        }

        return new TailReplay(engine, engine.Merge(shards), partitions ?? []).Allocate(
            new Workers(threads, default)
        );
    }

    public static void AssertAddsUp(RiskFigures figures, double relative = 1e-8)
    {
        foreach (Shares shares in figures.Shares)
        {
            foreach ((LevelFigures total, LevelShares level) in figures.Levels.Zip(shares.Levels))
            {
                Check.Close(
                    total.ValueAtRisk.Value,
                    level.ValueAtRisk.Values.Sum(),
                    relative,
                    "sum of VaR contributions"
                );
                Check.Close(
                    total.ExpectedShortfall.Value,
                    level.ExpectedShortfall.Values.Sum(),
                    relative,
                    "sum of ES contributions"
                );
            }
        }
    }
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Measures;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>
/// The sample coefficients of variation of a unit's loss over simulated blocks of years (Li and
/// Ferrara's section 6).
/// </summary>
internal static class CollectiveBlocks
{
    /// <summary>
    /// Rising: one array for each of unit j's covers, and then one for their sum. A block with no
    /// loss has none.
    /// </summary>
    public static double[][] Simulate(
        IReadOnlyList<CollectiveUnit> units,
        int j,
        int years,
        int blocks,
        ulong seed,
        Workers workers
    )
    {
        int covers = units[j].Covers.Count;
        int perBatch = Math.Max(TrialRange.BlockLength / years, 1);
        var sampler = new CollectiveSampler(units, seed);
        double[][] found = [.. Enumerable.Range(0, covers + 1).Select(_ => new double[blocks])];
        workers.ForEach(((blocks - 1) / perBatch) + 1, batch =>
        {
            int firstBlock = batch * perBatch;
            int trials = Math.Min(perBatch, blocks - firstBlock) * years;
            var losses = new double[(covers + 1) * trials];
            Span<double> sums = losses.AsSpan(covers * trials);
            sampler.SampleUnit(
                j,
                (long)firstBlock * years,
                losses.AsSpan(0, covers * trials),
                workers.Cancellation
            );
            for (int i = 0; i < covers * trials; i++)
            {
                sums[i % trials] += losses[i];
            }

            for (int start = 0; start < losses.Length; start += years)
            {
                (int cover, int trial) = Math.DivRem(start, trials);
                found[cover][firstBlock + (trial / years)] = BlockVariation.Of(
                    losses.AsSpan(start, years)
                );
            }
        });
        return Array.ConvertAll(found, BlockVariation.Rising);
    }
}

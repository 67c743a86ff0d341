using System.Runtime.InteropServices;
using ShockPlatform.Engine.Models;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Allocation;

/// <summary>Splits the worst trials by unit by drawing them again, so memory never grows as trials times units.</summary>
internal sealed class TailReplay(ILossModel model, TrialSample sample, LevelFigures[] figures, ITail[] tails, IReadOnlyList<Partition> partitions)
{
    private const double DrawsPerBatch = 200_000;

    public IReadOnlyList<Shares> Run(ITrialSampler sampler, Workers workers, Action<double>? report)
    {
        if (model.UnitMeans.Length == 1)
        {
            var whole = new Shares(model.UnitMeans, [.. figures.Select(LevelShares.Whole)]);
            return [whole, .. partitions.Select(partition => partition.Sum(whole))];
        }

        TailWeights[] levels = [.. figures.Zip(tails, (level, tail) => new TailWeights(sample, level, tail))];
        TailSums[] sums = [new(model, null, levels), .. partitions.Select(partition => new TailSums(model, partition, levels))];
        int ranks = levels.Max(level => level.Ranks);
        int length = (int)Math.Ceiling(DrawsPerBatch / model.DrawsPerTrial);
        int rank = 0;

        // Threads draw, and one adds in the order of the ranks, so the sums have the same bits on any number of them.
        foreach (Batch batch in workers.InOrder(((ranks - 1) / length) + 1, i => Draw(sampler, i * length, Math.Min((i + 1) * length, ranks), workers)))
        {
            int start = 0;
            foreach (int end in batch.Ends)
            {
                foreach (TailSums sum in sums)
                {
                    sum.Add(rank, sample.Tail[rank].Total, CollectionsMarshal.AsSpan(batch.Losses)[start..end]);
                }

                start = end;
                rank++;
            }

            report?.Invoke((double)rank / ranks);
        }

        return [.. sums.Select(sum => sum.Shares())];
    }

    private Batch Draw(ITrialSampler sampler, int firstRank, int endRank, Workers workers)
    {
        var batch = new Batch([], new int[endRank - firstRank]);
        for (int i = 0; i < batch.Ends.Length; i++)
        {
            // A total of 0 has no parts.
            if (sample.Tail[firstRank + i].Total > 0)
            {
                sampler.Replay(sample.Tail[firstRank + i].Trial, batch.Losses, workers.Cancellation);
            }

            batch.Ends[i] = batch.Losses.Count;
        }

        return batch;
    }

    private sealed record Batch(List<UnitLoss> Losses, int[] Ends);
}

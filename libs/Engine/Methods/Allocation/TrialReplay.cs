using System.Runtime.InteropServices;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Allocation;

/// <summary>
/// Splits chosen trials by unit. Threads draw, and one takes the trials in their order, so its sums
/// have the same bits on any number of them.
/// </summary>
internal static class TrialReplay
{
    private const double DrawsPerBatch = 20_000;

    public static void Each(
        ITrialSampler sampler,
        int trials,
        double drawsPerTrial,
        Func<int, bool> isChosen,
        Action<int, ReadOnlySpan<UnitLoss>> take,
        Workers workers
    )
    {
        int length = (int)Math.Ceiling(DrawsPerBatch / Math.Max(drawsPerTrial, 1));
        foreach (Batch batch in workers.InOrder(((trials - 1) / length) + 1, Draw))
        {
            int start = 0;
            foreach ((int trial, int end) in batch.Trials)
            {
                take(trial, CollectionsMarshal.AsSpan(batch.Losses)[start..end]);
                start = end;
            }
        }

        Batch Draw(int index)
        {
            var batch = new Batch([], []);
            for (
                int trial = index * length;
                trial < Math.Min((index + 1L) * length, trials);
                trial++
            )
            {
                if (isChosen(trial))
                {
                    sampler.Replay(trial, batch.Losses, workers.Cancellation);
                    batch.Trials.Add(new Drawn(trial, batch.Losses.Count));
                }
            }

            return batch;
        }
    }

    /// <param name="End">Of its losses in the batch.</param>
    private readonly record struct Drawn(int Trial, int End);

    private sealed record Batch(List<UnitLoss> Losses, List<Drawn> Trials);
}

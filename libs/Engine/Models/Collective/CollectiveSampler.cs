using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>Each unit has two streams of its own, so a change to one unit or one law leaves the other draws as they were.</summary>
internal sealed class CollectiveSampler(IReadOnlyList<CollectiveUnit> units, ulong seed) : ITrialSampler
{
    public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation)
    {
        Span<double> losses = stackalloc double[totals.Length];
        totals.Clear();
        for (int j = 0; j < units.Count; j++)
        {
            SampleUnit(j, firstTrial, losses, cancellation);
            for (int i = 0; i < totals.Length; i++)
            {
                totals[i] += losses[i];
            }
        }
    }

    public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation)
    {
        Span<double> loss = stackalloc double[1];
        for (int j = 0; j < units.Count; j++)
        {
            SampleUnit(j, trial, loss, cancellation);
            losses.Add(new UnitLoss(j, loss[0]));
        }
    }

    private void SampleUnit(int j, long firstTrial, Span<double> losses, CancellationToken cancellation)
    {
        CollectiveUnit unit = units[j];
        var countStreams = new StreamFamily(seed, 2L * j);
        var claimStreams = new StreamFamily(seed, (2L * j) + 1);
        Span<long> counts = stackalloc long[losses.Length];
        Span<RandomStream> streams = stackalloc RandomStream[losses.Length];
        for (int i = 0; i < losses.Length; i++)
        {
            RandomStream stream = countStreams.Of(firstTrial + i);
            counts[i] = unit.Frequency.Sample(ref stream);
            streams[i] = claimStreams.Of(firstTrial + i);
        }

        unit.Severity.SampleSums(counts, streams, losses, cancellation);
    }
}

using ShockPlatform.Engine.Models;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine;

/// <summary>Answers a query by simulation, where no formula or grid can: a million trials, or fewer of a costly model.</summary>
internal sealed class QueryTrials(ILossModel model, ulong seed, Workers workers)
{
    private const double MostDraws = 4e9;

    private readonly int blocks = (int)Math.Clamp(MostDraws / model.DrawsPerTrial / TrialRange.BlockLength, 1, (1 << 20) / TrialRange.BlockLength);

    public long Count => (long)blocks * TrialRange.BlockLength;

    /// <summary>The share of the totals that meet a condition. Its variance counts one more hit and one more miss than were seen.</summary>
    public Estimate Share(Func<double, bool> isHit)
    {
        ITrialSampler sampler = model.Sampler(seed);
        var hits = new int[blocks];
        workers.ForEach(blocks, block =>
        {
            var totals = new double[TrialRange.BlockLength];
            sampler.Sample((long)block * TrialRange.BlockLength, totals, workers.Cancellation);
            hits[block] = totals.Count(isHit);
        });
        double seen = hits.Sum();
        return new Estimate(seen / Count, Math.Sqrt((seen + 1) * (Count - seen + 1) / Count) / Count);
    }
}

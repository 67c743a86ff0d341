using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Simulation;

/// <summary>
/// Answers a question about some units, or sums of units, by replaying the model's trials.
/// </summary>
/// <param name="choosers">For each sum, which engine units it takes.</param>
internal sealed class UnitTrials(
    ILossModel model,
    Func<int, bool>[] choosers,
    ulong seed,
    Workers workers
)
{
    private readonly Lazy<ITrialSampler> drawn = new(() => model.Sampler(seed));
    private readonly QueryTrials trials = QueryTrials.For(model, workers);

    public long Count => trials.Count;

    /// <summary>Of the first two sums.</summary>
    public Estimate Covariance() => trials.Covariance(Pair);

    public Estimate Correlation() => trials.Correlation(Pair);

    public Estimate Share(Func<double[], bool> isHit) => trials.Share(trial => isHit(Sums(trial)));

    /// <summary>A table's trials are its years, and end with them.</summary>
    public double[] Sums(long trial) => Sums(model.Years?.Totals ?? drawn.Value, trial);

    /// <summary>These trials never end: a table's years are drawn at random.</summary>
    public double[] DrawnSums(long trial) => Sums(drawn.Value, trial);

    private double[] Sums(ITrialSampler sampler, long trial)
    {
        var losses = new List<UnitLoss>();
        sampler.Replay(trial, losses, workers.Cancellation);
        var sums = new double[choosers.Length];
        foreach (UnitLoss loss in losses)
        {
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += choosers[i](loss.Unit) ? loss.Loss : 0;
            }
        }

        return sums;
    }

    private Observation Pair(long trial)
    {
        double[] sums = Sums(trial);
        return new Observation(sums[0], sums[1]);
    }
}

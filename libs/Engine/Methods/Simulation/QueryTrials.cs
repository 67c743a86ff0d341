using MathNet.Numerics.Statistics;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Simulation;

/// <summary>Two figures of one trial.</summary>
internal readonly record struct Observation(double First, double Second);

/// <summary>
/// Answers a query by simulation, where no formula or grid can. Every error is a standard error.
/// </summary>
internal sealed class QueryTrials(long count, Workers workers)
{
    private const int MostTrials = 1 << 20;

    // Some seconds of work.
    private const double MostDraws = 4e9;

    // The spread of a statistic over this many parts of the trials gives its error.
    private const int Batches = 64;
    private const int LeastBatchLength = 64;

    public long Count => count;

    /// <summary>The trials are the whole of a law, not a sample of it.</summary>
    private bool AreListed { get; init; }

    /// <summary>A million trials, or fewer of a costly model.</summary>
    public static QueryTrials For(double drawsPerTrial, Workers workers)
    {
        int blocks = (int)
            Math.Clamp(
                MostDraws / drawsPerTrial / TrialRange.BlockLength,
                1,
                MostTrials / TrialRange.BlockLength
            );
        return new QueryTrials((long)blocks * TrialRange.BlockLength, workers);
    }

    /// <summary>
    /// A table's own years, each once, or else as many trials as the model's cost allows.
    /// </summary>
    public static QueryTrials For(ILossModel model, Workers workers) =>
        model.Years is { } years
            ? new QueryTrials(years.Count, workers) { AreListed = true }
            : For(model.DrawsPerTrial, workers);

    /// <summary>The variance counts one more hit and one more miss than were seen.</summary>
    public static Estimate Share(double hits, long trials) =>
        new(hits / trials, Math.Sqrt((hits + 1) * (trials - hits + 1) / trials) / trials);

    public static Estimate Mean(double[] values) =>
        new(values.Mean(), values.StandardDeviation() / Math.Sqrt(values.Length));

    /// <summary>The totals of the trials.</summary>
    public double[] Totals(ITrialSampler sampler)
    {
        var totals = new double[count];
        workers.ForEach(Blocks(count), block =>
        {
            int first = block * TrialRange.BlockLength;
            int length = Math.Min(TrialRange.BlockLength, totals.Length - first);
            sampler.Sample(first, totals.AsSpan(first, length), workers.Cancellation);
        });
        return totals;
    }

    /// <summary>One figure of each trial.</summary>
    public T[] Each<T>(Func<long, T> observe) => Each(count, observe);

    public Estimate Share(Func<long, bool> isHit)
    {
        var hits = new int[Blocks(count)];
        ForEachTrial(count, trial => hits[trial / TrialRange.BlockLength] += isHit(trial) ? 1 : 0);
        return Share(hits.Sum(), count);
    }

    public Estimate Covariance(Func<long, Observation> observe) =>
        InBatches(observe, AreListed ? Statistics.PopulationCovariance : Statistics.Covariance);

    /// <summary>A batch in which either figure is constant counts as 0.</summary>
    public Estimate Correlation(Func<long, Observation> observe) =>
        InBatches(observe, (x, y) =>
            MathNet.Numerics.Statistics.Correlation.Pearson(x, y) is var value
            && double.IsFinite(value)
                ? value
                : 0
        );

    private static int Blocks(long trials) => (int)(((trials - 1) / TrialRange.BlockLength) + 1);

    // A table may be short, and sorted by its losses.
    private static Observation[][] Dealt(Observation[] all)
    {
        int batches = Math.Clamp(all.Length / LeastBatchLength, 2, Batches);
        return
        [
            .. all.Index()
                .GroupBy(one => one.Index % batches, one => one.Item)
                .Select(batch => batch.ToArray()),
        ];
    }

    private Estimate InBatches(
        Func<long, Observation> observe,
        Func<IEnumerable<double>, IEnumerable<double>, double> statistic
    )
    {
        Observation[] all = Each(
            AreListed ? count : Batches * Math.Max(count / Batches, LeastBatchLength),
            observe
        );
        double whole = Of(all);
        Observation[][] batches = AreListed ? Dealt(all) : [.. all.Chunk(all.Length / Batches)];
        double squares = batches.Sum(batch => Math.Pow(Of(batch) - whole, 2));
        return new Estimate(whole, Math.Sqrt(squares / (batches.Length * (batches.Length - 1))));

        double Of(Observation[] some) =>
            statistic(some.Select(one => one.First), some.Select(one => one.Second));
    }

    private T[] Each<T>(long trials, Func<long, T> observe)
    {
        var observed = new T[trials];
        ForEachTrial(trials, trial => observed[trial] = observe(trial));
        return observed;
    }

    // A block's trials stay on one thread.
    private void ForEachTrial(long trials, Action<long> work) =>
        workers.ForEach(Blocks(trials), block =>
        {
            long first = (long)block * TrialRange.BlockLength;
            for (
                long trial = first;
                trial < Math.Min(first + TrialRange.BlockLength, trials);
                trial++
            )
            {
                workers.Cancellation.ThrowIfCancellationRequested();
                work(trial);
            }
        });
}

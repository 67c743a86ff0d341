using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Methods.Simulation;

/// <summary>
/// Sorts worst first. Equal totals fall in an order that has nothing to do with their losses or
/// shards.
/// </summary>
internal readonly record struct TailTrial(double Total, long Trial) : IComparable<TailTrial>
{
    /// <summary>
    /// The worst of some rising totals, for figures that ask for no trial's number.
    /// </summary>
    public static TailTrial[] Worst(double[] rising, int count) =>
        [.. Enumerable.Range(0, count).Select(rank => new TailTrial(rising[^(rank + 1)], rank))];

    /// <summary>The totals of the trials from 0 on, sorted.</summary>
    public static TailTrial[] WorstFirst(IEnumerable<double> totals) =>
        [.. totals.Select((total, trial) => new TailTrial(total, trial)).Order()];

    /// <summary>End to end, with no spare copy on the way.</summary>
    public static TailTrial[] Joined(List<TailTrial[]> pieces)
    {
        var all = new TailTrial[pieces.Sum(piece => piece.Length)];
        int start = 0;
        foreach (TailTrial[] piece in pieces)
        {
            piece.CopyTo(all, start);
            start += piece.Length;
        }

        return all;
    }

    public int CompareTo(TailTrial other)
    {
        if (Total == other.Total)
        {
            return RandomStream.Mix((ulong)Trial).CompareTo(RandomStream.Mix((ulong)other.Trial));
        }

        return Total > other.Total ? -1 : 1;
    }
}

/// <summary>All that is kept of a range of trials.</summary>
/// <param name="BlockMoments">
/// As <see cref="SampleMoments"/> writes them, block after block.
/// </param>
/// <param name="Tail">The worst trials, worst first.</param>
internal sealed record TrialSample(
    TrialRange Range,
    double[] BlockMoments,
    Buckets Histogram,
    TailTrial[] Tail
)
{
    /// <summary>Joins consecutive samples, and keeps this many of their worst trials.</summary>
    public static TrialSample Merge(IReadOnlyList<TrialSample> parts, int keep)
    {
        var histogram = new Histogram();
        long end = parts[0].Range.First;
        foreach (TrialSample part in parts)
        {
            end =
                part.Range.First == end
                    ? part.Range.End
                    : throw new ArgumentException(
                        "The samples leave a gap or overlap.",
                        nameof(parts)
                    );
            histogram.Add(part.Histogram);
        }

        TailTrial[] tail = TailTrial.Joined([.. parts.Select(part => part.Tail)]);
        Array.Sort(tail);
        if (
            tail.Length < keep
            || parts.Any(part =>
                part.Tail.Length < part.Range.Count && part.Tail[^1].CompareTo(tail[keep - 1]) < 0
            )
        )
        {
            throw new InvalidOperationException(
                "A shard kept too few of its worst trials. Run again with another seed."
            );
        }

        var range = new TrialRange(parts[0].Range.First, end - parts[0].Range.First);
        return new TrialSample(
            range,
            [.. parts.SelectMany(part => part.BlockMoments)],
            histogram.Occupied(),
            tail[..keep]
        );
    }
}

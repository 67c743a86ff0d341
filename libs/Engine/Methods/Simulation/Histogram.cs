using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Methods.Simulation;

/// <summary>
/// The occupied buckets of a histogram, rising: the largest total in each, and how many it holds.
/// </summary>
internal sealed record Buckets(double[] Tops, long[] Counts)
{
    /// <summary>The empirical distribution function, exact at each top.</summary>
    public DistributionTable Table()
    {
        double trials = Counts.Sum();
        long below = 0;
        return new DistributionTable(Tops, [.. Counts.Select(count => (below += count) / trials)]);
    }

    /// <summary>The same for trials with these weights, worst first.</summary>
    public DistributionTable Table(double[] weights)
    {
        double total = weights.Sum();
        var cumulative = new double[Tops.Length];
        double above = 0;
        for (int i = Tops.Length - 1, rank = 0; i >= 0; i--)
        {
            cumulative[i] = 1 - (above / total);
            for (long left = Counts[i]; left > 0; left--)
            {
                above += weights[rank++];
            }
        }

        return new DistributionTable(Tops, cumulative);
    }

    /// <summary>
    /// A total that at least this many trials exceed; minus infinity if it takes the lowest bucket.
    /// </summary>
    public double Under(long worst)
    {
        int i = Tops.Length - 1;
        for (; i >= 0 && worst > 0; i--)
        {
            worst -= Counts[i];
        }

        return i < 0 ? double.NegativeInfinity : Tops[i];
    }
}

/// <summary>
/// Buckets totals by their leading bits, so shards agree on the edges with no pilot run. Each is
/// 0.05% wide or less.
/// </summary>
internal sealed class Histogram
{
    private const int MantissaBits = 11;

    private const int DroppedBits = 52 - MantissaBits;

    // One page for each sign and exponent, in the order of the totals.
    private const int PagesPerSign = 2048;

    private const int SignShift = 63;

    private readonly Bucket[]?[] pages = new Bucket[2 * PagesPerSign][];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double total, long count)
    {
        // Adding 0 turns -0 into 0. Flipping a negative number's other bits makes them rise with
        // it.
        long bits = BitConverter.DoubleToInt64Bits(total + 0.0);
        long key = (bits ^ ((bits >> SignShift) & long.MaxValue)) >> DroppedBits;
        Bucket[] page = pages[PagesPerSign + (key >> MantissaBits)] ??= NewPage();
        ref Bucket bucket = ref page[key & ((1 << MantissaBits) - 1)];
        bucket = new Bucket(double.MaxNative(bucket.Top, total + 0.0), bucket.Count + count);
    }

    public void Add(Buckets buckets)
    {
        for (int i = 0; i < buckets.Tops.Length; i++)
        {
            Add(buckets.Tops[i], buckets.Counts[i]);
        }
    }

    public Buckets Occupied()
    {
        var tops = new List<double>();
        var counts = new List<long>();
        foreach (Bucket[]? page in pages)
        {
            foreach (Bucket bucket in page.AsSpan())
            {
                if (bucket.Count > 0)
                {
                    tops.Add(bucket.Top);
                    counts.Add(bucket.Count);
                }
            }
        }

        return new Buckets([.. tops], [.. counts]);
    }

    private static Bucket[] NewPage()
    {
        var page = new Bucket[1 << MantissaBits];
        Array.Fill(page, new Bucket(double.NegativeInfinity, 0));
        return page;
    }

    private readonly record struct Bucket(double Top, long Count);
}

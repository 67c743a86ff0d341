using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Numerics;

/// <summary>
/// Products and recursions of power series, term by term, so that non-negative coefficients keep
/// their relative accuracy. Each coefficient is summed in one lane and in one order, which gives
/// the same bits at every width.
/// </summary>
internal static class Series
{
    // Coefficients are computed this many at a time, so that each earlier one is loaded once for
    // all of them.
    private const int Block = 64;

    // Smaller values become 0, because subnormal arithmetic is a hundred times slower.
    private const double Negligible = 1e-305;
    private const int RescaleBits = 500;

    // Values are scaled down when one passes the second. Those under the third would then be
    // subnormal.
    private const int LeastExponent = -4000;
    private const double RescaleFrom = 1e150;

    private const double LeastRescaled = 1e-154;

    /// <summary>The series 1.</summary>
    public static double[] One(int length)
    {
        var one = new double[length];
        one[0] = 1;
        return one;
    }

    /// <summary>The product of two series of one length, cut to that length.</summary>
    public static double[] Multiply(double[] a, double[] b, CancellationToken cancellation)
    {
        var product = new double[a.Length];
        var left = new Band(a);
        var right = new Band(b);
        Span<double> block = stackalloc double[Block];
        for (int start = 0; start < product.Length; start += Block)
        {
            cancellation.ThrowIfCancellationRequested();
            block.Clear();
            right.AddProducts(a, left.First, left.End, start, block);
            for (int t = 0; t < Block && start + t < product.Length; t++)
            {
                product[start + t] = block[t] < Negligible ? 0 : block[t];
            }
        }

        return product;
    }

    /// <summary>
    /// Solves n p[n] = sum over j from 1 of (plain[j] + (n - j) weighted[j]) p[n - j], the form of
    /// every Panjer recursion. The values are rescaled as they grow, so p[0] may lie far below the
    /// smallest double.
    /// </summary>
    /// <param name="weighted">Null for none.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Solve(
        double[] plain,
        double[]? weighted,
        double logFirst,
        CancellationToken cancellation
    )
    {
        var result = new double[plain.Length];
        var scaled = new double[plain.Length];
        var biased = new double[plain.Length];
        var first = new Band(plain);
        Band? second = weighted is null ? null : new Band(weighted);
        int memory = Math.Max(first.End, second?.End ?? 0);
        double exponent = Math.Min(Math.Round(logFirst / Math.Log(2)), 0);
        Span<double> block = stackalloc double[Block];
        for (int start = 0; start < result.Length; start += Block)
        {
            cancellation.ThrowIfCancellationRequested();
            block.Clear();
            first.AddProducts(scaled, 0, start, start, block);
            second?.AddProducts(biased, 0, start, start, block);
            for (int n = start; n < start + Block && n < result.Length; n++)
            {
                double value =
                    n == 0
                        ? Math.Exp(Math.FusedMultiplyAdd(-exponent, Math.Log(2), logFirst))
                        : block[n - start] / n;
                scaled[n] = value < Negligible ? 0 : value;
                biased[n] = n * scaled[n];
                double unscaled = Math.ScaleB(scaled[n], (int)Math.Max(exponent, LeastExponent));
                result[n] = unscaled < Negligible ? 0 : unscaled;
                first.AddMultiple(scaled[n], block[(n - start)..]);
                second?.AddMultiple(biased[n], block[(n - start)..]);
                if (value > RescaleFrom)
                {
                    exponent += RescaleBits;
                    Shrink(scaled.AsSpan(Math.Max(n - memory, 0)..(n + 1)));
                    Shrink(biased.AsSpan(Math.Max(n - memory, 0)..(n + 1)));
                    Shrink(block);
                }
            }
        }

        return result;
    }

    /// <summary>Multiplies every coefficient in place.</summary>
    public static double[] Scale(double[] series, double factor)
    {
        foreach (ref double term in series.AsSpan())
        {
            term *= factor;
        }

        return series;
    }

    /// <summary>Adds a multiple of another series in place.</summary>
    public static double[] Add(double[] series, double[] other, double factor = 1)
    {
        for (int i = 0; i < series.Length; i++)
        {
            series[i] += factor * other[i];
        }

        return series;
    }

    private static void Shrink(Span<double> values)
    {
        foreach (ref double value in values)
        {
            value = Math.Abs(value) < LeastRescaled ? 0 : Math.ScaleB(value, -RescaleBits);
        }
    }

    // A series with zeros on both sides, and the range in which it is not 0.
    private sealed class Band
    {
        private readonly double[] padded;

        public Band(double[] terms)
        {
            First = Math.Max(terms.AsSpan().IndexOfAnyExcept(0), 0);
            End = terms.AsSpan().LastIndexOfAnyExcept(0) + 1;
            padded = new double[End + (3 * Block)];
            terms.AsSpan(0, End).CopyTo(padded.AsSpan(Block));
        }

        public int First { get; }

        public int End { get; }

        // block[t] += x[i] terms[start + t - i], for i from one index to just before another.
        public void AddProducts(double[] x, int from, int to, int start, Span<double> block)
        {
            from = Math.Max(from, start - End + 1);
            to = Math.Min(to, start + Block - First);
            if (from >= to)
            {
                return;
            }

            ref double terms = ref padded[Block + start - from];
            if (Vector512.IsHardwareAccelerated)
            {
                Accumulate<WideLanes>(x.AsSpan(from..to), ref terms, block);
            }
            else
            {
                Accumulate<NativeLanes>(x.AsSpan(from..to), ref terms, block);
            }
        }

        // target[j] += factor terms[j], for j from 1.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void AddMultiple(double factor, Span<double> target)
        {
            ReadOnlySpan<double> terms = padded.AsSpan(Block, Math.Min(target.Length, End));
            for (int j = 1; j < terms.Length; j++)
            {
                target[j] = Math.FusedMultiplyAdd(factor, terms[j], target[j]);
            }
        }

        // Eight independent sums hide the latency of a multiply-add.
        [MethodImpl(Kernel.Alone)]
        private static void Accumulate<T>(
            ReadOnlySpan<double> x,
            ref double terms,
            Span<double> block
        )
            where T : struct, ILanes<T>
        {
            for (int offset = 0; offset < Block; offset += 8 * T.Count)
            {
                ref double sums = ref Unsafe.Add(ref MemoryMarshal.GetReference(block), offset);
                T s0 = Lane<T>(ref sums, 0),
                    s1 = Lane<T>(ref sums, 1),
                    s2 = Lane<T>(ref sums, 2),
                    s3 = Lane<T>(ref sums, 3);
                T s4 = Lane<T>(ref sums, 4),
                    s5 = Lane<T>(ref sums, 5),
                    s6 = Lane<T>(ref sums, 6),
                    s7 = Lane<T>(ref sums, 7);
                for (int i = 0; i < x.Length; i++)
                {
                    T factor = x[i];
                    ref double at = ref Unsafe.Add(ref terms, offset - i);
                    s0 = T.MultiplyAdd(factor, Lane<T>(ref at, 0), s0);
                    s1 = T.MultiplyAdd(factor, Lane<T>(ref at, 1), s1);
                    s2 = T.MultiplyAdd(factor, Lane<T>(ref at, 2), s2);
                    s3 = T.MultiplyAdd(factor, Lane<T>(ref at, 3), s3);
                    s4 = T.MultiplyAdd(factor, Lane<T>(ref at, 4), s4);
                    s5 = T.MultiplyAdd(factor, Lane<T>(ref at, 5), s5);
                    s6 = T.MultiplyAdd(factor, Lane<T>(ref at, 6), s6);
                    s7 = T.MultiplyAdd(factor, Lane<T>(ref at, 7), s7);
                }

                T.Store(s0, ref sums);
                T.Store(s1, ref Unsafe.Add(ref sums, T.Count));
                T.Store(s2, ref Unsafe.Add(ref sums, 2 * T.Count));
                T.Store(s3, ref Unsafe.Add(ref sums, 3 * T.Count));
                T.Store(s4, ref Unsafe.Add(ref sums, 4 * T.Count));
                T.Store(s5, ref Unsafe.Add(ref sums, 5 * T.Count));
                T.Store(s6, ref Unsafe.Add(ref sums, 6 * T.Count));
                T.Store(s7, ref Unsafe.Add(ref sums, 7 * T.Count));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static T Lane<T>(ref double first, int vector)
            where T : struct, ILanes<T> => T.Load(ref Unsafe.Add(ref first, vector * T.Count));
    }
}

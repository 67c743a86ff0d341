using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ShockPlatform.Numerics.Lanes;

/// <summary>A function of one double, written once for every lane count.</summary>
internal interface IKernel
{
    T Of<T>(T x)
        where T : struct, ILanes<T>;
}

/// <summary>
/// Runs kernels over spans. Simulation uses these in place of TensorPrimitives and Math, whose bits
/// change with the processor and the span's length.
/// </summary>
internal static class Kernel
{
    /// <summary>
    /// For a method that works on lanes. It is optimised on first use, since a short run would end
    /// inside unoptimised code. It is never inlined: that spends its caller's inlining budget,
    /// leaves each operator a call, and is twenty times slower.
    /// </summary>
    public const MethodImplOptions Alone =
        MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    public static void Apply<TKernel>(TKernel kernel, Span<double> values)
        where TKernel : struct, IKernel
    {
        int done = Vector512.IsHardwareAccelerated
            ? Apply<TKernel, WideLanes>(kernel, values)
            : Apply<TKernel, NativeLanes>(kernel, values);
        Apply<TKernel, OneLane>(kernel, values[done..]);
    }

    /// <summary>Transforms as many values as fill whole vectors, and returns how many.</summary>
    [MethodImpl(Alone)]
    public static int Apply<TKernel, T>(TKernel kernel, Span<double> values)
        where TKernel : struct, IKernel
        where T : struct, ILanes<T>
    {
        ref double first = ref MemoryMarshal.GetReference(values);
        int i = 0;
        for (; i <= values.Length - T.Count; i += T.Count)
        {
            ref double at = ref Unsafe.Add(ref first, i);
            T.Store(kernel.Of(T.Load(ref at)), ref at);
        }

        return i;
    }

    [MethodImpl(Alone)]
    public static double Exp(double x) => new ExpKernel(1, 0).Of(new OneLane(x)).Value;

    [MethodImpl(Alone)]
    public static double Log(double x) => new LogKernel(1).Of(new OneLane(x)).Value;

    /// <summary>ln(1 + x) for x above -1, accurate near 0.</summary>
    public static double LogOnePlus(double x)
    {
        double sum = 1 + x;
        return sum == 1 ? x : Log(sum) * (x / (sum - 1));
    }

    [MethodImpl(Alone)]
    public static double ExpMinusOne(double x) =>
        new ExpMinusOneKernel(1, 0).Of(new OneLane(x)).Value;

    /// <summary>
    /// The sum of the parts that lie between two ends, of values times a factor. It adds as
    /// <see cref="Sum"/> does.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double SumWithin(
        ReadOnlySpan<double> values,
        double factor,
        double from,
        double to
    )
    {
        ref double first = ref MemoryMarshal.GetReference(values);
        var least = Vector256.Create(from);
        var most = Vector256.Create(to);
        Vector256<double> sums = Vector256<double>.Zero;
        int i = 0;
        for (; i <= values.Length - 4; i += 4)
        {
            sums +=
                Vector256.ClampNative(
                    factor * Vector256.LoadUnsafe(ref first, (nuint)i),
                    least,
                    most
                ) - least;
        }

        Vector128<double> pairs = sums.GetLower() + sums.GetUpper();
        double sum = pairs[0] + pairs[1];
        for (; i < values.Length; i++)
        {
            sum += double.ClampNative(factor * values[i], from, to) - from;
        }

        return sum;
    }

    /// <summary>Adds in four interleaved running sums, whatever the processor's width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(ReadOnlySpan<double> values)
    {
        ref double first = ref MemoryMarshal.GetReference(values);
        Vector256<double> sums = Vector256<double>.Zero;
        int i = 0;
        for (; i <= values.Length - 4; i += 4)
        {
            sums += Vector256.LoadUnsafe(ref first, (nuint)i);
        }

        Vector128<double> pairs = sums.GetLower() + sums.GetUpper();
        double sum = pairs[0] + pairs[1];
        for (; i < values.Length; i++)
        {
            sum += values[i];
        }

        return sum;
    }
}

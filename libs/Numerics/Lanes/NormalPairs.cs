using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ShockPlatform.Numerics.Lanes;

/// <summary>
/// Box and Muller's method on neighbouring pairs of uniform numbers. Two normal variables share one
/// logarithm, which makes it faster than inversion.
/// </summary>
internal static class NormalPairs
{
    /// <summary>
    /// Replaces an even number of uniform values by a kernel of standard normal ones.
    /// </summary>
    public static void Apply<TKernel>(TKernel kernel, Span<double> values)
        where TKernel : struct, IKernel
    {
        int done = Vector512.IsHardwareAccelerated
            ? Apply<TKernel, WideLanes>(kernel, values)
            : Apply<TKernel, NativeLanes>(kernel, values);
        if (done < values.Length)
        {
            Apply<TKernel, OneLane>(kernel, values[done..]);
        }
    }

    // In three passes, each short enough for the processor to overlap its rounds.
    [MethodImpl(Kernel.Alone)]
    private static int Apply<TKernel, T>(TKernel kernel, Span<double> values)
        where TKernel : struct, IKernel
        where T : struct, ILanes<T>
    {
        ref double first = ref MemoryMarshal.GetReference(values);
        int length = values.Length - (values.Length % (2 * T.Count));
        for (int i = 0; i < length; i += 2 * T.Count)
        {
            ref double at = ref Unsafe.Add(ref first, i);
            (T a, T b) = (T.Load(ref at), T.Load(ref Unsafe.Add(ref at, T.Count)));
            T.Store(new LogKernel(-2).Of(T.Evens(a, b)), ref at);
            T.Store(T.Odds(a, b), ref Unsafe.Add(ref at, T.Count));
        }

        for (int i = 0; i < length; i += 2 * T.Count)
        {
            ref double at = ref Unsafe.Add(ref first, i);
            T radius = T.Sqrt(T.Load(ref at));
            T cos = Turn(T.Load(ref Unsafe.Add(ref at, T.Count)), out T sin);
            (T x, T y) = (radius * cos, radius * sin);
            T.Store(T.Evens(x, y), ref at);
            T.Store(T.Odds(x, y), ref Unsafe.Add(ref at, T.Count));
        }

        return Kernel.Apply<TKernel, T>(kernel, values[..length]);
    }

    // The cosine and sine of 2 pi (u - 1/2), from Taylor's series at a quarter of the angle,
    // doubled twice.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Turn<T>(T u, out T sin)
        where T : struct, ILanes<T>
    {
        T x = T.MultiplyAdd(u, Math.PI / 2, -Math.PI / 4);
        T z = x * x;
        T s = T.MultiplyAdd(-1.0 / 1307674368000, z, 1.0 / 6227020800);
        T c = T.MultiplyAdd(1.0 / 20922789888000, z, -1.0 / 87178291200);
        s = T.MultiplyAdd(s, z, -1.0 / 39916800);
        c = T.MultiplyAdd(c, z, 1.0 / 479001600);
        s = T.MultiplyAdd(s, z, 1.0 / 362880);
        c = T.MultiplyAdd(c, z, -1.0 / 3628800);
        s = T.MultiplyAdd(s, z, -1.0 / 5040);
        c = T.MultiplyAdd(c, z, 1.0 / 40320);
        s = T.MultiplyAdd(s, z, 1.0 / 120);
        c = T.MultiplyAdd(c, z, -1.0 / 720);
        s = T.MultiplyAdd(s, z, -1.0 / 6);
        c = T.MultiplyAdd(c, z, 1.0 / 24);
        s = T.MultiplyAdd(s, z, 1.0) * x;
        c = T.MultiplyAdd(T.MultiplyAdd(c, z, -0.5), z, 1.0);
        T half = s * c;
        sin = half * T.MultiplyAdd(s * s, -8.0, 4.0);
        return T.MultiplyAdd(half * half, -8.0, 1.0);
    }
}

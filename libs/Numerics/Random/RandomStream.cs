using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Numerics.Random;

/// <summary>
/// One source of randomness in a model, such as a unit's claims. It has a stream for every trial.
/// </summary>
internal readonly struct StreamFamily(ulong seed, long family)
{
    private readonly ulong key = RandomStream.Mix(
        RandomStream.Mix(seed + RandomStream.Stride) + ((ulong)family * RandomStream.Stride)
    );

    public RandomStream Of(long trial) =>
        new(RandomStream.Mix(key + ((ulong)trial * RandomStream.Stride)));
}

/// <summary>
/// SplitMix64 (Steele, Lea and Flood). Each output is a hash of a counter, so any trial can be
/// replayed alone and lanes can draw side by side.
/// </summary>
internal struct RandomStream(ulong state)
{
    public const ulong Stride = 0x9E3779B97F4A7C15;

    /// <summary>How far past the requested values <see cref="FillUniform"/> may write.</summary>
    public const int Padding = 8;

    private const ulong FirstMultiplier = 0xBF58476D1CE4E5B9;
    private const ulong SecondMultiplier = 0x94D049BB133111EB;
    private const double BelowOne = 0.99999999999999988898;

    private ulong state = state;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * FirstMultiplier;
        x = (x ^ (x >> 27)) * SecondMultiplier;
        return x ^ (x >> 31);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits() => Mix(state += Stride);

    /// <summary>An odd multiple of 2^-53 in (0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextUniform() => Uniform(OneLane.FromBits(NextBits())).Value;

    [MethodImpl(Kernel.Alone)]
    public double NextNormal() => default(InverseNormalKernel).Of(new OneLane(NextUniform())).Value;

    /// <summary>
    /// Starts the buffer with what <see cref="NextUniform"/> would give, and spoils up to
    /// <see cref="Padding"/> more values.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FillUniform(Span<double> buffer, int count)
    {
        ref double first = ref MemoryMarshal.GetReference(buffer[..(count + Padding)]);
        if (Vector512.IsHardwareAccelerated)
        {
            Fill<WideLanes>(state, ref first, count);
        }
        else
        {
            Fill<NativeLanes>(state, ref first, count);
        }

        Skip(count);
    }

    /// <summary>Passes over so many numbers.</summary>
    public void Skip(int count) => state += (ulong)count * Stride;

    [MethodImpl(Kernel.Alone)]
    private static void Fill<T>(ulong state, ref double first, int count)
        where T : struct, ILanes<T>
    {
        T counters = T.AddBits(T.CountingBits(Stride, Stride), state);
        for (int i = 0; i < count; i += T.Count)
        {
            T x = T.MultiplyBits(counters ^ (counters >>> 30), FirstMultiplier);
            x = T.MultiplyBits(x ^ (x >>> 27), SecondMultiplier);
            T.Store(Uniform(x ^ (x >>> 31)), ref Unsafe.Add(ref first, i));
            counters = T.AddBits(counters, (ulong)T.Count * Stride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Uniform<T>(T bits)
        where T : struct, ILanes<T> => ((bits >>> 12) | 1.0) - BelowOne;
}

using System.Runtime.CompilerServices;

namespace ShockPlatform.Numerics.Lanes;

/// <summary>The scalar form of every kernel.</summary>
internal readonly struct OneLane(double value) : ILanes<OneLane>
{
    private readonly double value = value;

    public static int Count => 1;

    public double Value => value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator OneLane(double x) => new(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane Load(ref double source) => new(source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(OneLane a, ref double target) => target = a.value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane operator +(OneLane a, OneLane b) => new(a.value + b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane operator -(OneLane a, OneLane b) => new(a.value - b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane operator *(OneLane a, OneLane b) => new(a.value * b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane operator /(OneLane a, OneLane b) => new(a.value / b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane MultiplyAdd(OneLane a, OneLane b, OneLane c) =>
        new(double.FusedMultiplyAdd(a.value, b.value, c.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane Sqrt(OneLane a) => new(double.Sqrt(a.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane Clamp(OneLane a, OneLane least, OneLane most) =>
        new(double.MinNative(double.MaxNative(a.value, least.value), most.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyLess(OneLane a, OneLane b) => a.value < b.value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane SelectLess(OneLane a, OneLane b, OneLane then, OneLane otherwise) =>
        a.value < b.value ? then : otherwise;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane FromBits(ulong bits) => new(BitConverter.UInt64BitsToDouble(bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane CountingBits(ulong first, ulong stride) =>
        new(BitConverter.UInt64BitsToDouble(first));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane operator &(OneLane a, OneLane b) =>
        new(
            BitConverter.UInt64BitsToDouble(
                BitConverter.DoubleToUInt64Bits(a.value) & BitConverter.DoubleToUInt64Bits(b.value)
            )
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane operator |(OneLane a, OneLane b) =>
        new(
            BitConverter.UInt64BitsToDouble(
                BitConverter.DoubleToUInt64Bits(a.value) | BitConverter.DoubleToUInt64Bits(b.value)
            )
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane operator ^(OneLane a, OneLane b) =>
        new(
            BitConverter.UInt64BitsToDouble(
                BitConverter.DoubleToUInt64Bits(a.value) ^ BitConverter.DoubleToUInt64Bits(b.value)
            )
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane operator <<(OneLane a, int count) =>
        new(BitConverter.UInt64BitsToDouble(BitConverter.DoubleToUInt64Bits(a.value) << count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane operator >>>(OneLane a, int count) =>
        new(BitConverter.UInt64BitsToDouble(BitConverter.DoubleToUInt64Bits(a.value) >>> count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane AddBits(OneLane a, ulong b) =>
        new(BitConverter.UInt64BitsToDouble(BitConverter.DoubleToUInt64Bits(a.value) + b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane MultiplyBits(OneLane a, ulong b) =>
        new(BitConverter.UInt64BitsToDouble(BitConverter.DoubleToUInt64Bits(a.value) * b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane Evens(OneLane a, OneLane b) => a;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane Odds(OneLane a, OneLane b) => b;
}

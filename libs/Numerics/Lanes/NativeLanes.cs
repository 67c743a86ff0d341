using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace ShockPlatform.Numerics.Lanes;

/// <summary>As many lanes as the runtime prefers on this processor.</summary>
internal readonly struct NativeLanes(Vector<double> value) : ILanes<NativeLanes>
{
    private readonly Vector<double> value = value;

    public static int Count => Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator NativeLanes(double x) => new(Vector.Create(x));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Load(ref double source) => new(Vector.LoadUnsafe(ref source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(NativeLanes a, ref double target) => a.value.StoreUnsafe(ref target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator +(NativeLanes a, NativeLanes b) => new(a.value + b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator -(NativeLanes a, NativeLanes b) => new(a.value - b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator *(NativeLanes a, NativeLanes b) => new(a.value * b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator /(NativeLanes a, NativeLanes b) => new(a.value / b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes MultiplyAdd(NativeLanes a, NativeLanes b, NativeLanes c) =>
        new(Vector.FusedMultiplyAdd(a.value, b.value, c.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Sqrt(NativeLanes a) => new(Vector.SquareRoot(a.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Clamp(NativeLanes a, NativeLanes least, NativeLanes most) =>
        new(Vector.MinNative(Vector.MaxNative(a.value, least.value), most.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyLess(NativeLanes a, NativeLanes b) =>
        Vector.LessThanAny(a.value, b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes SelectLess(
        NativeLanes a,
        NativeLanes b,
        NativeLanes then,
        NativeLanes otherwise
    ) =>
        new(
            Vector.ConditionalSelect(Vector.LessThan(a.value, b.value), then.value, otherwise.value)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes FromBits(ulong bits) =>
        new(Vector.AsVectorDouble(Vector.Create(bits)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes CountingBits(ulong first, ulong stride) =>
        new(Vector.AsVectorDouble(Vector.CreateSequence(first, stride)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator &(NativeLanes a, NativeLanes b) => new(a.value & b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator |(NativeLanes a, NativeLanes b) => new(a.value | b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator ^(NativeLanes a, NativeLanes b) => new(a.value ^ b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator <<(NativeLanes a, int count) =>
        new(Vector.AsVectorDouble(Vector.AsVectorUInt64(a.value) << count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator >>>(NativeLanes a, int count) =>
        new(Vector.AsVectorDouble(Vector.AsVectorUInt64(a.value) >>> count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes AddBits(NativeLanes a, ulong b) =>
        new(Vector.AsVectorDouble(Vector.AsVectorUInt64(a.value) + Vector.Create(b)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes MultiplyBits(NativeLanes a, ulong b) =>
        new(Vector.AsVectorDouble(Vector.AsVectorUInt64(a.value) * Vector.Create(b)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Evens(NativeLanes a, NativeLanes b) =>
        Vector<double>.Count == 4
            ? new(Avx.UnpackLow(a.value.AsVector256(), b.value.AsVector256()).AsVector())
            : new(Vector128.Create(a.value[0], b.value[0]).AsVector());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Odds(NativeLanes a, NativeLanes b) =>
        Vector<double>.Count == 4
            ? new(Avx.UnpackHigh(a.value.AsVector256(), b.value.AsVector256()).AsVector())
            : new(Vector128.Create(a.value[1], b.value[1]).AsVector());
}

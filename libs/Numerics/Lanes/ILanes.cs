namespace ShockPlatform.Numerics.Lanes;

/// <summary>
/// Doubles side by side. Every operation is exactly rounded and acts on each lane alone, so a
/// kernel written against this interface gives the same bits at every width.
/// </summary>
internal interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract implicit operator T(double x);

    static abstract T Load(ref double source);

    static abstract void Store(T a, ref double target);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    /// <summary>a b + c with one rounding, on processors that lack the instruction too.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract T Sqrt(T a);

    /// <summary>Not defined for NaN.</summary>
    static abstract T Clamp(T a, T least, T most);

    static abstract bool AnyLess(T a, T b);

    static abstract T SelectLess(T a, T b, T then, T otherwise);

    /// <summary>
    /// The even lanes of both, taking turns. With <see cref="Odds"/> it parts neighbouring values,
    /// and done again it joins them.
    /// </summary>
    static abstract T Evens(T a, T b);

    static abstract T Odds(T a, T b);

    // The rest treat each lane as its 64 bits.
    static abstract T FromBits(ulong bits);

    static abstract T CountingBits(ulong first, ulong stride);

    static abstract T operator &(T a, T b);

    static abstract T operator |(T a, T b);

    static abstract T operator ^(T a, T b);

    static abstract T operator <<(T a, int count);

    static abstract T operator >>>(T a, int count);

    static abstract T AddBits(T a, ulong b);

    static abstract T MultiplyBits(T a, ulong b);
}

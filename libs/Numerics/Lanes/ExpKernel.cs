using System.Runtime.CompilerServices;

namespace ShockPlatform.Numerics.Lanes;

/// <summary>
/// exp(slope x + offset), to 2 units in the last place. The argument is held within [-708, 709].
/// </summary>
internal readonly struct ExpKernel(double slope, double offset) : IKernel
{
    // Adding this rounds to an integer and leaves that integer, plus the exponent's bias, in the
    // low bits.
    private const double Rounder = 6755399441055744.0 + 1023;

    // Between these the result is a normal double.
    private const double LeastExponent = -708.0;
    private const double MostExponent = 709.0;
    private const double OneOverLogTwo = 1.4426950408889634;

    // In two parts, so that their multiples keep every digit.
    private const double LogTwo = 0.6931471805599453;
    private const double LogTwoRest = 2.3190468138462996e-17;
    private const int MantissaLength = 52;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Of<T>(T x)
        where T : struct, ILanes<T>
    {
        T excess = Reduce(T.MultiplyAdd(x, slope, offset), out T power);
        return T.MultiplyAdd(excess, power, power);
    }

    /// <summary>
    /// Writes exp(x) as power (1 + excess), with a power of two and |ln(1 + excess)| at most ln(2)
    /// / 2.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Reduce<T>(T x, out T power)
        where T : struct, ILanes<T>
    {
        x = T.Clamp(x, LeastExponent, MostExponent);
        T shifted = T.MultiplyAdd(x, OneOverLogTwo, Rounder);
        T halvings = shifted - Rounder;
        power = shifted << MantissaLength;
        T r = T.MultiplyAdd(halvings, -LogTwo, x);
        r = T.MultiplyAdd(halvings, -LogTwoRest, r);

        // The Chebyshev interpolant of (exp(r) - 1 - r) / r^2.
        T p = T.MultiplyAdd(2.510038549551032e-08, r, 2.7620088445409746e-07);
        p = T.MultiplyAdd(p, r, 2.7557268459997064e-06);
        p = T.MultiplyAdd(p, r, 2.4801521295954376e-05);
        p = T.MultiplyAdd(p, r, 0.00019841269863053618);
        p = T.MultiplyAdd(p, r, 0.0013888888917213717);
        p = T.MultiplyAdd(p, r, 0.008333333333330062);
        p = T.MultiplyAdd(p, r, 0.04166666666662413);
        p = T.MultiplyAdd(p, r, 0.16666666666666669);
        p = T.MultiplyAdd(p, r, 0.5000000000000001);
        return T.MultiplyAdd(p, r * r, r);
    }
}

/// <summary>scale (exp(x) - 1) + offset, accurate for x near 0.</summary>
internal readonly struct ExpMinusOneKernel(double scale, double offset) : IKernel
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Of<T>(T x)
        where T : struct, ILanes<T>
    {
        T excess = ExpKernel.Reduce(x, out T power);
        return T.MultiplyAdd(T.MultiplyAdd(excess, power, power - 1.0), scale, offset);
    }
}

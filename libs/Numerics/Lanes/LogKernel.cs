using System.Runtime.CompilerServices;

namespace ShockPlatform.Numerics.Lanes;

/// <summary>scale ln(x) for a positive normal x, to 3 units in the last place.</summary>
internal readonly struct LogKernel(double scale) : IKernel
{
    private const ulong OneBits = 0x3FF0000000000000;
    private const ulong RootHalfBits = 0x3FE6A09E667F3BCD;
    private const ulong MantissaBits = 0x000FFFFFFFFFFFFF;
    private const double TwoTo52 = 4503599627370496.0;
    private const int MantissaLength = 52;
    private const int ExponentBias = 1023;
    private const double LogTwo = 0.6931471805599453;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Of<T>(T x)
        where T : struct, ILanes<T>
    {
        // x = 2^exponent m, with m between sqrt(1/2) and sqrt(2).
        T shifted = T.AddBits(x, OneBits - RootHalfBits);
        T exponent = ((shifted >>> MantissaLength) | TwoTo52) - (TwoTo52 + ExponentBias);
        T m = T.AddBits(shifted & T.FromBits(MantissaBits), RootHalfBits);

        // ln(m) = 2 atanh(s), by the Chebyshev interpolant in s^2.
        T s = (m - 1.0) / (m + 1.0);
        T z = s * s;
        T p = T.MultiplyAdd(0.14616585424888623, z, 0.15331710618210773);
        p = T.MultiplyAdd(p, z, 0.18182889455674947);
        p = T.MultiplyAdd(p, z, 0.22222211130259878);
        p = T.MultiplyAdd(p, z, 0.2857142862600327);
        p = T.MultiplyAdd(p, z, 0.39999999999899444);
        p = T.MultiplyAdd(p, z, 0.666666666666667);
        p = T.MultiplyAdd(p, z, 2.0);
        return T.MultiplyAdd(exponent, LogTwo, p * s) * scale;
    }
}

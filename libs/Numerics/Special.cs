using System.Numerics;
using MathNet.Numerics;

namespace ShockPlatform.Numerics;

/// <summary>
/// Special functions that keep their relative accuracy near zero and in the tails.
/// </summary>
internal static class Special
{
    /// <summary>The spacing of doubles at 1.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    /// <summary>The relative error that a short chain of operations leaves.</summary>
    public const double FewRoundings = 16 * Epsilon;

    /// <summary>
    /// Two amounts that differ by less than this share are one amount, reached by different sums.
    /// </summary>
    public const double Dust = 1e-12;

    /// <summary>
    /// These stand for infinity and 0 where a few more operations must stay finite.
    /// </summary>
    public const double Huge = 1e300;
    public const double Tiny = 1e-300;

    /// <summary>From this argument on, Stirling's series has every digit.</summary>
    public const double StirlingFrom = 20;

    public const double HalfLogTwoPi = 0.9189385332046727;

    // From there on, Laplace's continued fraction has every digit with so many terms.
    private const int FractionFrom = 8;
    private const int FractionTerms = 24;

    /// <summary>ln(1 + x). <c>double.LogP1</c> adds first, and so loses small x.</summary>
    public static double LogOnePlus(double x)
    {
        double sum = 1 + x;
        return sum == 1 || double.IsPositiveInfinity(x) ? x : Math.Log(sum) * (x / (sum - 1));
    }

    /// <summary>
    /// ln(1 + z), with a real part of at least -346 so that it can be scaled and subtracted.
    /// </summary>
    public static Complex LogOnePlus(Complex z)
    {
        double real = 1 + z.Real;
        double square = z.Imaginary * z.Imaginary;
        double excess = (z.Real * (2 + z.Real)) + square;
        double logSquare =
            excess > -0.5 ? LogOnePlus(excess) : Math.Log(Math.Max((real * real) + square, Tiny));
        return new Complex(logSquare / 2, Math.Atan2(z.Imaginary, real));
    }

    /// <summary>exp(x) - 1, by Kahan's correction.</summary>
    public static double ExpMinusOne(double x)
    {
        double power = Math.Exp(x);
        if (Math.Abs(x) > 1)
        {
            return power - 1;
        }

        return power == 1 ? x : (power - 1) * (x / Math.Log(power));
    }

    /// <summary>exp(z) - 1.</summary>
    public static Complex ExpMinusOne(Complex z)
    {
        double growth = ExpMinusOne(z.Real);
        (double sin, double cos) = Math.SinCos(z.Imaginary / 2);
        return new Complex(growth - (2 * (1 + growth) * sin * sin), 2 * (1 + growth) * sin * cos);
    }

    /// <summary>P(Z > z) over the normal density, for z from 0 on.</summary>
    public static double MillsRatio(double z)
    {
        if (z < FractionFrom)
        {
            return NormalSurvival(z) * Math.Exp((z * z / 2) + HalfLogTwoPi);
        }

        double fraction = 0;
        for (int n = FractionTerms; n > 0; n--)
        {
            fraction = n / (z + fraction);
        }

        return 1 / (z + fraction);
    }

    /// <summary>P(Z > z) for a standard normal Z.</summary>
    public static double NormalSurvival(double z) =>
        SpecialFunctions.Erfc(z * Constants.Sqrt1Over2) / 2;

    public static double Gamma(double x) => SpecialFunctions.Gamma(x);

    public static double LogGamma(double x) => SpecialFunctions.GammaLn(x);

    /// <summary>
    /// ln(x!) less Stirling's (x + 1/2) ln x - x + ln(2 pi) / 2, to 1e-15 from x = 13 on.
    /// </summary>
    public static double StirlingRemainder(double x)
    {
        double s = 1 / (x * x);
        return (
                (1.0 / 12)
                - (s * ((1.0 / 360) - (s * ((1.0 / 1260) - (s * ((1.0 / 1680) - (s / 1188)))))))
            ) / x;
    }
}

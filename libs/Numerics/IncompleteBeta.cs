namespace ShockPlatform.Numerics;

/// <param name="Lower">I_x(a, b).</param>
/// <param name="Upper">1 - I_x(a, b).</param>
/// <param name="Term">x^a (1 - x)^b / B(a, b).</param>
internal readonly record struct BetaSides(double Lower, double Upper, double Term);

/// <summary>
/// The regularised incomplete beta function. MathNet's gives one tail only, and cannot take 1 - x
/// exactly.
/// </summary>
internal sealed class IncompleteBeta(double a, double b)
{
    private const int MostTerms = 1_000_000;

    private readonly double logBeta = LogBeta(a, b);

    /// <param name="rest">1 - x.</param>
    public BetaSides At(double x, double rest)
    {
        if (x <= 0 || rest <= 0)
        {
            return x <= 0 ? new BetaSides(0, 1, 0) : new BetaSides(1, 0, 0);
        }

        double logX = x < 0.5 ? Math.Log(x) : Special.LogOnePlus(-rest);
        double logRest = x < 0.5 ? Special.LogOnePlus(-x) : Math.Log(rest);
        double term = Math.Exp((a * logX) + (b * logRest) - logBeta);
        if (x < (a + 1) / (a + b + 2))
        {
            double lower = term == 0 ? 0 : Math.Min(term * Fraction(a, b, x) / a, 1);
            return new BetaSides(lower, 1 - lower, term);
        }

        double upper = term == 0 ? 0 : Math.Min(term * Fraction(b, a, rest) / b, 1);
        return new BetaSides(1 - upper, upper, term);
    }

    /// <summary>
    /// ln B(a, b). With Stirling's formula the large parts cancel on paper, not in rounding.
    /// </summary>
    public static double LogBeta(double a, double b)
    {
        double small = Math.Min(a, b);
        double large = Math.Max(a, b);
        if (large < Special.StirlingFrom)
        {
            return Special.LogGamma(small)
                + Special.LogGamma(large)
                - Special.LogGamma(small + large);
        }

        double rise =
            ((large - 0.5) * Special.LogOnePlus(small / large))
            + (small * (Math.Log(small + large) - 1));
        return Special.LogGamma(small)
            - rise
            + Special.StirlingRemainder(large)
            - Special.StirlingRemainder(small + large);
    }

    /// <summary>
    /// a I_x(a, b) over the term: the continued fraction of DLMF 8.17.22, by Lentz's method. It
    /// converges fast below the mean.
    /// </summary>
    /// <param name="leeway">From 1 on: how many roundings it may be off by.</param>
    public static double Fraction(double a, double b, double x, double leeway = 1)
    {
        double c = double.MaxValue;
        double d = 1;
        double value = 1;
        for (int n = 1; n < MostTerms; n++)
        {
            int m = n / 2;
            double numerator =
                (n % 2 == 0 ? m * (b - m) : -(a + m) * (a + b + m)) * x / ((a + (n - 1)) * (a + n));
            d = 1 / AwayFromZero(1 + (numerator * d));
            c = AwayFromZero(1 + (numerator / c));
            value *= c * d;
            if (n % 2 == 1 && Math.Abs((c * d) - 1) <= 2 * leeway * Special.Epsilon)
            {
                break;
            }
        }

        return value;
    }

    private static double AwayFromZero(double x) => Math.Abs(x) < Special.Tiny ? Special.Tiny : x;
}

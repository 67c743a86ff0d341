namespace ShockPlatform.Numerics;

/// <summary>
/// Both regularised incomplete gamma functions at one point. MathNet's returns 0 for every x under
/// 1e-15, where a gamma law of shape 0.01 has 70% of its mass.
/// </summary>
/// <param name="Lower">P(shape, x).</param>
/// <param name="Upper">Q(shape, x).</param>
/// <param name="Term">x^shape exp(-x) / Gamma(shape).</param>
internal readonly record struct IncompleteGamma(double Lower, double Upper, double Term)
{
    private const int MostTerms = 1_000_000;

    // As a share of the sum.
    private const double NegligibleTerm = 1e-17;

    public static IncompleteGamma At(double shape, double x)
    {
        double term = x <= 0 || double.IsPositiveInfinity(x) ? 0 : Math.Exp(LogTerm(shape, x));
        if (x < shape + 1)
        {
            double lower = term == 0 ? 0 : term * Series(shape, x);
            return new IncompleteGamma(lower, 1 - lower, term);
        }

        double upper = term == 0 ? 0 : term * ContinuedFraction(shape, x);
        return new IncompleteGamma(1 - upper, upper, term);
    }

    private static double LogTerm(double shape, double x)
    {
        if (shape < Special.StirlingFrom || x < shape / 2)
        {
            return (shape * Math.Log(x)) - x - Special.LogGamma(shape);
        }

        // With Stirling's formula the large parts cancel on paper, not in rounding.
        double excess = (x - shape) / shape;
        double peak =
            (Math.Log(shape) / 2) - Special.HalfLogTwoPi - Special.StirlingRemainder(shape);
        return peak + (shape * (Special.LogOnePlus(excess) - excess));
    }

    private static double Series(double shape, double x)
    {
        double term = 1 / shape;
        double sum = term;
        for (int n = 1; n < MostTerms && term > sum * NegligibleTerm; n++)
        {
            term *= x / (shape + n);
            sum += term;
        }

        return sum;
    }

    // Legendre's fraction, by Lentz's method.
    private static double ContinuedFraction(double shape, double x)
    {
        double b = x + 1 - shape;
        double c = double.MaxValue;
        double d = 1 / b;
        double value = d;
        for (int n = 1; n < MostTerms; n++)
        {
            double a = n * (shape - n);
            b += 2;
            d = 1 / (b + (a * d));
            c = b + (a / c);
            value *= c * d;
            if (Math.Abs((c * d) - 1) <= 2 * Special.Epsilon)
            {
                break;
            }
        }

        return value;
    }
}

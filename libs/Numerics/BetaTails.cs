namespace ShockPlatform.Numerics;

/// <summary>The incomplete beta function with both tails. MathNet's gives only the lower one, and stops after 140 terms.</summary>
internal sealed class BetaTails(double a, double b)
{
    private const int MostTerms = 1_000_000;

    private readonly double logBeta = LogBeta(Math.Min(a, b), Math.Max(a, b));

    public Chance At(Chance x)
    {
        if (x.IsEnd)
        {
            return x.Below <= 0 ? Chance.Zero : Chance.One;
        }

        double term = Term(x);
        return x.Below * (a + b + 2) < a + 1
            ? Chance.Of(Math.Min(term * Fraction(a, b, x.Below), 1))
            : Chance.OfAbove(Math.Min(term * Fraction(b, a, x.Above), 1));
    }

    // Newton's method within a bracket, from logit to logit, where the function is nearly straight.
    public Chance Quantile(Chance rank)
    {
        double low = -700;
        double high = 700;
        double logit = Math.Log(a / b);
        for (int i = 0; i < 100; i++)
        {
            var x = Chance.OfLogit(logit);
            Chance at = At(x);
            double miss = at.Logit - rank.Logit;
            if (Math.Abs(miss) < 1e-10)
            {
                break;
            }

            (low, high) = miss > 0 ? (low, logit) : (logit, high);
            double next = logit - (miss * at.Below * at.Above / Term(x));
            logit = next > low && next < high ? next : (low + high) / 2;
        }

        return Chance.OfLogit(logit);
    }

    /// <summary>x^a (1 - x)^b / B(a, b).</summary>
    public double Term(Chance x) => Math.Exp((a * x.Log) + (b * x.Flipped.Log) - logBeta);

    /// <summary>The integral of t^(a - 1) (1 - t)^(b - 1) up to x, over x^a (1 - x)^b. It converges fast below the mean.</summary>
    // The continued fraction of Abramowitz and Stegun's 26.5.8, by Lentz's method.
    public static double Fraction(double a, double b, double x)
    {
        double c = 1;
        double d = 1 / AwayFromZero(1 - ((a + b) * x / (a + 1)));
        double value = d;
        for (int m = 1; m < MostTerms; m++)
        {
            double middle = a + (2 * m);
            value *= Step(m * (b - m) * x / ((middle - 1) * middle));
            double change = Step(-(a + m) * (a + b + m) * x / (middle * (middle + 1)));
            value *= change;
            if (!(Math.Abs(change - 1) > 2 * Special.Epsilon))
            {
                break;
            }
        }

        return value / a;

        double Step(double numerator)
        {
            d = 1 / AwayFromZero(1 + (numerator * d));
            c = AwayFromZero(1 + (numerator / c));
            return c * d;
        }
    }

    private static double AwayFromZero(double x) => Math.Abs(x) < 1e-300 ? 1e-300 : x;

    // With Stirling's formula the large parts cancel on paper, not in rounding.
    private static double LogBeta(double small, double large)
    {
        if (large < 20)
        {
            return Special.LogGamma(small) + Special.LogGamma(large) - Special.LogGamma(small + large);
        }

        double rise = ((large - 0.5) * Special.LogOnePlus(small / large)) + (small * (Math.Log(small + large) - 1));
        return Special.LogGamma(small) - rise + Special.StirlingRemainder(large) - Special.StirlingRemainder(small + large);
    }
}

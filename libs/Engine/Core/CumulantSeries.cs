namespace ShockPlatform.Engine.Core;

/// <summary>Cumulants and raw moments of any order. Each array is indexed by order.</summary>
internal static class CumulantSeries
{
    /// <summary>
    /// A product in which 0 times infinity is 0, as for a loss that never happens.
    /// </summary>
    public static double Times(double a, double b) => a == 0 || b == 0 ? 0 : a * b;

    public static double[] ToMoments(double[] cumulants)
    {
        var raw = new double[cumulants.Length];
        raw[0] = 1;
        for (int n = 1; n < raw.Length; n++)
        {
            raw[n] = Convolution(cumulants, raw, n, lastOrder: n);
        }

        return raw;
    }

    public static double[] FromMoments(double[] raw)
    {
        var cumulants = new double[raw.Length];
        for (int n = 1; n < raw.Length; n++)
        {
            cumulants[n] = double.IsInfinity(raw[n])
                ? raw[n]
                : raw[n] - Convolution(cumulants, raw, n, lastOrder: n - 1);
        }

        return cumulants;
    }

    /// <summary>Those of a random number of independent terms, by Faa di Bruno's formula.</summary>
    public static double[] Compound(double[] count, double[] term)
    {
        var compound = new double[term.Length];

        // The partial Bell polynomials of one degree after another.
        double[] bell = [1, .. new double[term.Length - 1]];
        for (int degree = 1; degree < term.Length; degree++)
        {
            double[] lower = bell;
            bell =
            [
                .. Enumerable
                    .Range(0, term.Length)
                    .Select(n => Convolution(term, lower, n, lastOrder: n)),
            ];
            for (int n = degree; n < term.Length; n++)
            {
                compound[n] += Times(count[degree], bell[n]);
            }
        }

        return compound;
    }

    public static double[] OfGamma(double mean, double variance, int order)
    {
        double[] cumulants = [0, mean, .. new double[order - 1]];
        for (int n = 2; n <= order; n++)
        {
            cumulants[n] = Times(cumulants[n - 1], (n - 1) * variance / mean);
        }

        return cumulants;
    }

    /// <summary>Of independent terms.</summary>
    public static double[] Sum(IEnumerable<double[]> terms, int order) =>
        terms.Aggregate(new double[order + 1], (sum, term) => [.. sum.Zip(term, (a, b) => a + b)]);

    // The sum over k of C(n - 1, k - 1) first[k] second[n - k].
    private static double Convolution(double[] first, double[] second, int n, int lastOrder)
    {
        double sum = 0;
        double choices = 1;
        for (int k = 1; k <= lastOrder; k++)
        {
            sum += choices * Times(first[k], second[n - k]);
            choices = choices * (n - k) / k;
        }

        return sum;
    }
}

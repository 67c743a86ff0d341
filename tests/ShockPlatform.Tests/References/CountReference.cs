using MathNet.Numerics;
using static ShockPlatform.Tests.References.LatticeReference;

namespace ShockPlatform.Tests.References;

/// <summary>
/// Schmock's counting laws from their definitions, sharing no code with the engines.
/// </summary>
internal static class CountReference
{
    public static double[] ExtendedLogarithmic(int k, double q, int length) =>
        Normalised(
            Tabulate(length, n =>
                n < k
                    ? 0
                    : Math.Pow(q, n)
                        / Enumerable.Range(0, k).Aggregate(1.0, (product, i) => product * (n - i))
            )
        );

    public static double[] ExtendedNegativeBinomial(double alpha, int k, double p, int length)
    {
        double[] terms = BinomialSeries(alpha, 1 - p, length);
        return Normalised(Tabulate(length, n => n < k ? 0 : terms[n]));
    }

    /// <summary>A Poisson number of extended negative binomial clusters.</summary>
    public static double[] TemperedStable(
        double rate,
        double alpha,
        double gamma,
        double tau,
        int length
    )
    {
        double p = tau / (rate + tau);
        double[] cluster =
        [
            0,
            .. BinomialSeries(-alpha, 1 - p, length)
                .Skip(1)
                .Select(term => term / (Math.Pow(p, alpha) - 1)),
        ];
        return Compound(
            Poisson(gamma * (Math.Pow(rate + tau, alpha) - Math.Pow(tau, alpha)), length),
            cluster,
            length
        );
    }

    public static double[] Mixed(double rate, Func<double, double> density, int length) =>
        Tabulate(length, n => Enumerable
                .Range(-600, 1000)
                .Sum(i =>
                {
                    double y = Math.Exp(i / 80.0);
                    return y
                        / 80
                        * density(y)
                        * Math.Exp(
                            (n * Math.Log(rate * y)) - (rate * y) - SpecialFunctions.FactorialLn(n)
                        );
                }));

    public static double[] ZeroModified(double[] law, double zero)
    {
        double positive = law.Skip(1).Sum();
        return [zero, .. law.Skip(1).Select(p => (1 - zero) * p / positive)];
    }

    // Of (1 - q z)^-alpha.
    private static double[] BinomialSeries(double alpha, double q, int length)
    {
        var terms = new double[length];
        terms[0] = 1;
        for (int n = 1; n < length; n++)
        {
            terms[n] = terms[n - 1] * q * (alpha + n - 1) / n;
        }

        return terms;
    }

    private static double[] Normalised(double[] terms)
    {
        double sum = terms.Sum();
        return [.. terms.Select(term => term / sum)];
    }
}

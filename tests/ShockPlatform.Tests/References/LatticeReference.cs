using MathNet.Numerics;

namespace ShockPlatform.Tests.References;

/// <summary>Laws on the integers by direct convolution, sharing no code with the engines.</summary>
internal static class LatticeReference
{
    public static double[] Poisson(double mean, int length) =>
        Tabulate(length, n =>
            mean == 0
                ? (n == 0 ? 1 : 0)
                : Math.Exp((n * Math.Log(mean)) - mean - SpecialFunctions.FactorialLn(n))
        );

    public static double[] NegativeBinomial(double size, double scale, int length) =>
        Tabulate(length, n =>
            Math.Exp(
                SpecialFunctions.GammaLn(size + n)
                    - SpecialFunctions.GammaLn(size)
                    - SpecialFunctions.FactorialLn(n)
                    + (n * Math.Log(scale))
                    - ((n + size) * Math.Log(1 + scale))
            )
        );

    public static double[] Binomial(int trials, double p) =>
        Tabulate(trials + 1, n => MathNet.Numerics.Distributions.Binomial.PMF(p, trials, n));

    public static double[] Tabulate(int length, Func<int, double> term) =>
        [.. Enumerable.Range(0, length).Select(term)];

    public static double[] Convolve(double[] a, double[] b, int length)
    {
        var sum = new double[length];
        for (int j = 0; j < b.Length; j++)
        {
            for (int i = 0; b[j] != 0 && i < a.Length && i + j < length; i++)
            {
                sum[i + j] += a[i] * b[j];
            }
        }

        return sum;
    }

    public static double[] Compound(double[] count, double[] claim, int length)
    {
        var law = new double[length];
        foreach (double probability in count.Reverse())
        {
            law = Convolve(law, claim, length);
            law[0] += probability;
        }

        return law;
    }

    /// <summary>VaR, and the weight of each point in expected shortfall.</summary>
    public static (int Quantile, double[] Weights) Tail(double[] law, double level)
    {
        int quantile = 0;
        double cumulative = law[0];
        while (cumulative < level - 1e-12)
        {
            cumulative += law[++quantile];
        }

        return (quantile, Tabulate(law.Length, s => (
                    s > quantile ? 1
                    : s == quantile ? (cumulative - level) / law[s]
                    : 0
                ) / (1 - level)));
    }

    public static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();

    public static double[] SizeBiased(double[] law) => Tabulate(law.Length, s => s * law[s]);
}

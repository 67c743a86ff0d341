using System.Runtime.CompilerServices;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Numerics.Random;

/// <summary>
/// Exact samplers whose cost does not grow with their parameters. They use the kernels alone, so
/// that their bits are the same everywhere.
/// </summary>
internal static class Variates
{
    // Below this mean, searching the distribution function from zero beats rejection.
    private const double SearchBelow = 10;

    // Beyond the second a Poisson count is drawn as normal. The first keeps its square a double.
    private const double MostMean = 1e200;
    private const double NormalFrom = 1e12;

    // A search that rounding has taken past all of the mass ends here.
    private const double LeastProbability = 1e-30;

    private const int TabledFactorials = 512;

    private static readonly double[] LogFactorials =
    [
        .. Enumerable.Range(0, TabledFactorials).Select(k => FindLogFactorial(k)),
    ];

    /// <summary>With scale 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Gamma(ref RandomStream stream, double shape)
    {
        if (shape < 1)
        {
            double shrink = Kernel.Exp(Kernel.Log(stream.NextUniform()) / shape);
            return shrink * Gamma(ref stream, shape + 1);
        }

        var attempts = new GammaAttempts(shape);
        while (true)
        {
            if (attempts.Accepts(stream.NextNormal(), stream.NextUniform(), out double value))
            {
                return value;
            }
        }
    }

    /// <summary>
    /// Through the logarithms of two gamma variables, which for small shapes would both underflow.
    /// </summary>
    public static double Beta(ref RandomStream stream, double a, double b)
    {
        double first = LogOfGamma(ref stream, a);
        return 1 / (1 + Kernel.Exp(LogOfGamma(ref stream, b) - first));
    }

    /// <summary>
    /// Michael, Schucany and Haas, "Generating random variates using transformations with multiple
    /// roots".
    /// </summary>
    public static double InverseGaussian(ref RandomStream stream, double mean, double shape)
    {
        double z = stream.NextNormal();
        double half = mean * z * z / (2 * shape);
        double ratio = 1 + half + Math.Sqrt(half * (half + 2));
        return stream.NextUniform() * (1 + ratio) <= ratio ? mean / ratio : mean * ratio;
    }

    /// <summary>
    /// PTRS: Hörmann, "The transformed rejection method for generating Poisson random variables".
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long Poisson(ref RandomStream stream, double mean)
    {
        if (mean < SearchBelow)
        {
            return Search(stream.NextUniform(), Kernel.Exp(-mean), 0, mean);
        }

        double b = 0.931 + (2.53 * Math.Sqrt(mean));
        double a = -0.059 + (0.02483 * b);
        double squeeze = 0.9277 - (3.6224 / (b - 2));
        while (true)
        {
            double u = stream.NextUniform() - 0.5;
            double v = stream.NextUniform();
            double edge = 0.5 - Math.Abs(u);
            double k = Math.Floor((((2 * a / edge) + b) * u) + mean + 0.43);
            if (edge >= 0.07 && v <= squeeze)
            {
                return (long)k;
            }

            double height = v * (1.1239 + (1.1328 / (b - 3.4))) / ((a / (edge * edge)) + b);
            if (
                k >= 0
                && (edge >= 0.013 || v <= edge)
                && Kernel.Log(height) <= (k * Kernel.Log(mean)) - mean - LogFactorial(k)
            )
            {
                return (long)k;
            }
        }
    }

    /// <summary>
    /// For any mean. Beyond 1e12 it is normal, which is off by less than one in a million
    /// deviations.
    /// </summary>
    public static double LargePoisson(ref RandomStream stream, double mean)
    {
        mean = Math.Min(mean, MostMean);
        return mean < NormalFrom
            ? Poisson(ref stream, mean)
            : Math.Round(mean + (Math.Sqrt(mean) * stream.NextNormal()));
    }

    /// <summary>
    /// Given that it is not 0: the first arrival, and those in the time that it leaves.
    /// </summary>
    public static long PositivePoisson(ref RandomStream stream, double mean)
    {
        double left = mean + Kernel.LogOnePlus(stream.NextUniform() * Kernel.ExpMinusOne(-mean));
        return 1 + Poisson(ref stream, Math.Max(left, 0));
    }

    /// <summary>
    /// With the Laplace transform exp(-gamma ((tau + s)^alpha - tau^alpha)). Stable pieces come
    /// from Kanter's formula and are tempered by rejection; there are about gamma tau^alpha of
    /// them, so that a third are accepted.
    /// </summary>
    public static double TemperedStable(
        ref RandomStream stream,
        double alpha,
        double gamma,
        double tau
    )
    {
        double pieces =
            tau > 0 ? Math.Max(Math.Ceiling(gamma * Kernel.Exp(alpha * Kernel.Log(tau))), 1) : 1;
        double logScale = Kernel.Log(Math.Max(gamma, Special.Tiny) / pieces);
        double sum = 0;
        while (pieces > 0)
        {
            double u = stream.NextUniform();
            double ratio = double.SinPi((1 - alpha) * u) / -Kernel.Log(stream.NextUniform());
            double piece =
                double.SinPi(alpha * u)
                * Kernel.Exp(
                    (logScale - Kernel.Log(double.SinPi(u)) + ((1 - alpha) * Kernel.Log(ratio)))
                        / alpha
                );
            if (tau * piece <= -Kernel.Log(stream.NextUniform()))
            {
                sum += piece;
                pieces--;
            }
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long Binomial(ref RandomStream stream, long trials, double probability)
    {
        if (probability > 0.5)
        {
            return trials - Binomial(ref stream, trials, 1 - probability);
        }

        if (trials * probability >= SearchBelow)
        {
            return BinomialByRejection(ref stream, trials, probability);
        }

        double odds = probability / (1 - probability);
        double none = Kernel.Exp(trials * Kernel.LogOnePlus(-probability));
        return Math.Min(trials, Search(stream.NextUniform(), none, -odds, (trials + 1) * odds));
    }

    private static double LogOfGamma(ref RandomStream stream, double shape) =>
        shape < 1
            ? (Kernel.Log(stream.NextUniform()) / shape) + Kernel.Log(Gamma(ref stream, shape + 1))
            : Kernel.Log(Gamma(ref stream, shape));

    // BTRS: Hörmann, "The generation of binomial random variates".
    private static long BinomialByRejection(ref RandomStream stream, double n, double p)
    {
        double deviation = Math.Sqrt(n * p * (1 - p));
        double b = 1.15 + (2.53 * deviation);
        double a = -0.0873 + (0.0248 * b) + (0.01 * p);
        double mode = Math.Floor((n + 1) * p);
        while (true)
        {
            double u = stream.NextUniform() - 0.5;
            double v = stream.NextUniform();
            double edge = 0.5 - Math.Abs(u);
            double k = Math.Floor((((2 * a / edge) + b) * u) + (n * p) + 0.5);
            if (k < 0 || k > n)
            {
                continue;
            }

            if (edge >= 0.07 && v <= 0.92 - (4.2 / b))
            {
                return (long)k;
            }

            double height = v * (2.83 + (5.1 / b)) * deviation / ((a / (edge * edge)) + b);
            double logChoices =
                LogFactorial(mode) + LogFactorial(n - mode) - LogFactorial(k) - LogFactorial(n - k);
            if (Kernel.Log(height) <= logChoices + ((k - mode) * Kernel.Log(p / (1 - p))))
            {
                return (long)k;
            }
        }
    }

    // Inverts a law of the Panjer class, P(k) = (a + b / k) P(k - 1).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Search(double u, double probability, double a, double b)
    {
        long k = 0;
        while (u > probability && probability > LeastProbability)
        {
            u -= probability;
            probability *= a + (b / ++k);
        }

        return k;
    }

    private static double LogFactorial(double k) =>
        k < TabledFactorials ? LogFactorials[(int)k] : FindLogFactorial(k);

    private static double FindLogFactorial(double k)
    {
        ReadOnlySpan<double> small =
        [
            1,
            1,
            2,
            6,
            24,
            120,
            720,
            5040,
            40320,
            362880,
            3628800,
            39916800,
            479001600,
        ];
        if (k < small.Length)
        {
            return Kernel.Log(small[(int)k]);
        }

        return ((k + 0.5) * Kernel.Log(k))
            - k
            + Special.HalfLogTwoPi
            + Special.StirlingRemainder(k);
    }
}

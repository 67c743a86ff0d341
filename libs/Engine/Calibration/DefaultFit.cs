using MathNet.Numerics.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Calibration;

internal sealed record Cohort(int Year, double Obligors, double Defaults);

/// <summary>
/// The probabilities that one obligor of a rating defaults within a year, and that two given ones
/// do.
/// </summary>
internal sealed record DefaultMoments(double Pd, double JointPd)
{
    // The range in which one over the scale is sought.
    private const double LeastSpeed = 1e-12;
    private const double MostSpeed = 1e100;

    public double Correlation => (JointPd - (Pd * Pd)) / (Pd * (1 - Pd));

    /// <summary>That of the CreditRisk+ factor which gives the same joint probability.</summary>
    public double FactorVariance => (JointPd / (Pd * Pd)) - 1;

    /// <summary>
    /// The shape of the one staggered factor with which Su and Furman's model has both
    /// probabilities: one obligor survives with (1 + x)^-shape and two with (1 + 2x)^-shape, where
    /// x is one over the scale. It needs a positive correlation.
    /// </summary>
    public double FactorShape
    {
        get
        {
            double hazard = -Special.LogOnePlus(-Pd);
            double ratio = -Special.LogOnePlus(JointPd - (2 * Pd)) / hazard;
            return hazard
                / Special.LogOnePlus(
                    Roots.Least(
                        x =>
                            x > LeastSpeed
                            && Special.LogOnePlus(2 * x) <= ratio * Special.LogOnePlus(x),
                        MostSpeed
                    )
                );
        }
    }

    /// <summary>The unbiased estimates of Frey and McNeil.</summary>
    /// <param name="cohorts">Each of at least two obligors.</param>
    public static DefaultMoments Of(IEnumerable<Cohort> cohorts) =>
        new(
            cohorts.Average(cohort => cohort.Defaults / cohort.Obligors),
            cohorts.Average(cohort =>
                cohort.Defaults * (cohort.Defaults - 1) / (cohort.Obligors * (cohort.Obligors - 1))
            )
        );

    public double Scale(double shape) => 1 / Special.ExpMinusOne(-Special.LogOnePlus(-Pd) / shape);
}

/// <summary>
/// Given the year's default probability, which is random, the obligors default independently.
/// </summary>
internal static class DefaultMixtures
{
    private const double LeastCorrelation = 1e-7;
    private const double MostCorrelation = 0.999;

    // A normal factor lies further out with a probability of 1e-15.
    private const int MostScore = 8;

    // The size against which the quadrature judges its error. A rank needs few digits.
    private const double RankScale = 1e4;

    private static readonly Parameter Sigma = new("sigma", Start: 0.2, Least: 1e-3, Most: 5);

    /// <summary>
    /// Over the mean and a + b, which unlike a and b are nearly uncorrelated. Null if it does not
    /// converge.
    /// </summary>
    public static Maximum? FitBeta(
        IReadOnlyList<Cohort> cohorts,
        DefaultMoments start,
        CancellationToken cancellation
    )
    {
        const double LeastStartingCorrelation = 1e-3;
        var odds = new Parameter("odds", start.Pd / (1 - start.Pd), Least: 1e-12, Most: 1e12);
        double startingSum = 1 / Math.Max(start.Correlation, LeastStartingCorrelation);
        var sum = new Parameter("a + b", startingSum, Least: 1e-3, Most: 1 / LeastCorrelation);
        return Likelihood.Maximise(
            [odds, sum],
            p => cohorts.Sum(cohort => LogBetaBinomial(cohort, A(p), B(p))),
            cancellation
        );
    }

    public static double A(double[] beta) => beta[1] * beta[0] / (1 + beta[0]);

    public static double B(double[] beta) => beta[1] / (1 + beta[0]);

    public static DefaultMoments OfBeta(double[] beta) =>
        new(A(beta) / beta[1], A(beta) / beta[1] * (A(beta) + 1) / (beta[1] + 1));

    /// <summary>The probability is Phi(mu + sigma Z). Null if it does not converge.</summary>
    public static Maximum? FitProbitNormal(
        IReadOnlyList<Cohort> cohorts,
        DefaultMoments start,
        CancellationToken cancellation
    ) =>
        Likelihood.Maximise(
            [
                new("mu", Normal.InvCDF(0, 1, start.Pd), Least: -20, Most: 20, IsPositive: false),
                Sigma,
            ],
            p => cohorts.Sum(cohort => LogProbitNormal(cohort, p[0], p[1])),
            cancellation
        );

    /// <summary>
    /// The same for several ratings under one Z. The parameters are each rating's mu, and then
    /// sigma. Null if it does not converge.
    /// </summary>
    /// <param name="ratings">Each with a default and a survivor.</param>
    public static Maximum? FitOneFactor(
        IReadOnlyList<Cohort[]> ratings,
        CancellationToken cancellation
    )
    {
        Parameter Mu(Cohort[] rating) =>
            new(
                "mu",
                Normal.InvCDF(0, 1, rating.Average(cohort => cohort.Defaults / cohort.Obligors)),
                Least: -20,
                Most: 20,
                IsPositive: false
            );

        IEnumerable<ShiftedCohort> Shifted(double[] p) =>
            ratings.SelectMany(
                (rating, r) => rating.Select(cohort => new ShiftedCohort(cohort, p[r]))
            );
        return Likelihood.Maximise(
            [.. ratings.Select(Mu), Sigma],
            p =>
                Shifted(p)
                    .GroupBy(row => row.Cohort.Year)
                    .Sum(year => LogProbitNormal([.. year], p[^1])),
            cancellation
        );
    }

    public static DefaultMoments OfProbitNormal(double[] p) =>
        new(
            Special.NormalSurvival(-p[0] / Math.Sqrt(1 + (p[1] * p[1]))),
            Math.Exp(LogProbitNormal(new Cohort(0, 2, 2), p[0], p[1]))
        );

    /// <summary>
    /// That of the default probability over its mean, in a probit-normal mixture.
    /// </summary>
    public static double FactorVariance(double pd, double sigmaSquared) =>
        sigmaSquared > 0
            ? Math.Max(
                OfProbitNormal([
                    Normal.InvCDF(0, 1, pd) * Math.Sqrt(1 + sigmaSquared),
                    Math.Sqrt(sigmaSquared),
                ]).FactorVariance,
                0
            )
            : 0;

    /// <summary>
    /// P(fewer defaults) + P(as many) / 2, under the beta mixture with these moments.
    /// </summary>
    public static double RankInBeta(Cohort cohort, DefaultMoments moments)
    {
        double sum = (1 / Math.Clamp(moments.Correlation, LeastCorrelation, MostCorrelation)) - 1;
        double Mass(int defaults) =>
            Math.Exp(
                LogBetaBinomial(
                    cohort with
                    {
                        Defaults = defaults,
                    },
                    sum * moments.Pd,
                    sum * (1 - moments.Pd)
                )
            );
        return Enumerable.Range(0, (int)cohort.Defaults).Sum(Mass)
            + (Mass((int)cohort.Defaults) / 2);
    }

    /// <summary>The same under a probit-normal mixture.</summary>
    public static double RankInProbitNormal(Cohort cohort, double mu, double sigma)
    {
        var atLeast = new IncompleteBeta(
            Math.Max(cohort.Defaults, 1),
            cohort.Obligors - cohort.Defaults + 1
        );
        double Fewer(double z) =>
            Normal.PDF(0, 1, z)
            * atLeast
                .At(
                    Special.NormalSurvival(-mu - (sigma * z)),
                    Special.NormalSurvival(mu + (sigma * z))
                )
                .Upper;
        double fewer =
            cohort.Defaults == 0
                ? 0
                : Enumerable
                    .Range(-MostScore, 2 * MostScore)
                    .Sum(z => Quadrature.Of(Fewer, z, z + 1, RankScale));
        return fewer + (Math.Exp(LogProbitNormal(cohort, mu, sigma)) / 2);
    }

    // Both shapes can be huge. Each beta function then has a small argument, whose large parts
    // cancel on paper.
    private static double LogBetaBinomial(Cohort cohort, double a, double b)
    {
        static double LogRising(double x, double count) =>
            count == 0 ? 0 : -IncompleteBeta.LogBeta(x, count) - Math.Log(count);
        return LogRising(a, cohort.Defaults)
            + LogRising(b, cohort.Obligors - cohort.Defaults)
            - LogRising(a + b, cohort.Obligors);
    }

    // log(P(Z > z)^count), through Mills's ratio where the probability would underflow.
    private static double LogChance(double count, double z)
    {
        const double FarTail = 5;
        if (count == 0)
        {
            return 0;
        }

        return count
            * (
                z > FarTail
                    ? Math.Log(Special.MillsRatio(z)) - (z * z / 2) - Special.HalfLogTwoPi
                    : Math.Log(Special.NormalSurvival(z))
            );
    }

    // By bisection on the slope of a concave function.
    private static double Peak(Func<double, double> function)
    {
        const double Range = 1024;
        const double Resolution = 1e-5;
        double peak = -Range;
        for (double stride = Range; stride > Resolution; stride /= 2)
        {
            peak += function(peak + stride + Resolution) > function(peak + stride) ? stride : 0;
        }

        return peak;
    }

    private static double LogProbitNormal(Cohort cohort, double mu, double sigma) =>
        LogProbitNormal([new ShiftedCohort(cohort, mu)], sigma);

    // The integrand is log-concave, so the trapezoid rule can start at its peak, with a step from
    // its width there.
    private static double LogProbitNormal(ShiftedCohort[] year, double sigma)
    {
        const double Probe = 1e-3;
        const double LongestStep = 0.1;
        const double NegligibleTerm = 1e-17;
        double Log(double z)
        {
            double log = 0;
            foreach ((Cohort cohort, double mu) in year)
            {
                log +=
                    LogChance(cohort.Defaults, -mu - (sigma * z))
                    + LogChance(cohort.Obligors - cohort.Defaults, mu + (sigma * z));
            }

            return log - (z * z / 2);
        }

        double peak = Peak(Log);
        double top = Log(peak);
        double bend = (2 * top) - Log(peak - Probe) - Log(peak + Probe);
        double width = Probe / Math.Sqrt(Math.Max(bend, Probe * Probe));
        double step = Math.Min(width / 2, LongestStep / sigma);
        double sum = 1;
        foreach (int side in (int[])[-1, 1])
        {
            double term = 1;
            for (int i = 1; term > NegligibleTerm; i++)
            {
                term = Math.Exp(Log(peak + (side * i * step)) - top);
                sum += term;
            }
        }

        return year.Sum(row => CountFit.LogChoose(row.Cohort.Obligors, row.Cohort.Defaults))
            + top
            + Math.Log(sum * step)
            - Special.HalfLogTwoPi;
    }

    private sealed record ShiftedCohort(Cohort Cohort, double Mu);
}

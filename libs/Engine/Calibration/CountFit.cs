using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Calibration;

internal sealed record YearCount(int Year, double Count, double Exposure = 1);

/// <summary>
/// A count fitted by maximum likelihood. Its mean is the rate times the exposure.
/// </summary>
/// <param name="Family">poisson, negativeBinomial or binomial.</param>
/// <param name="Shape">
/// The size of a negative binomial count, or the trials of a binomial one for an exposure of 1.
/// </param>
/// <param name="Remark">
/// Why it is the Poisson law in the place of the family that was asked for.
/// </param>
internal sealed record CountFit(
    string Family,
    Estimate Rate,
    Estimate Shape,
    double LogLikelihood,
    int Parameters,
    string? Remark = null
)
{
    // Beyond this many times the mean count, a size or a number of trials is the Poisson limit.
    private const double PoissonLimit = 1e4;

    // The search stays within this factor of the Poisson rate, and above this size.
    private const double RateRange = 1e3;
    private const double LeastSize = 1e-6;

    // The likelihood of many trials is so flat that only a step of this factor shows its slope.
    private const double NextTrials = 1.0001;

    public double Aic => 2 * (Parameters - LogLikelihood);

    /// <summary>
    /// Of the gamma multiplier that makes a Poisson count this one. It is 0 in the Poisson limit.
    /// </summary>
    public Estimate MixingVariance { get; init; }

    /// <param name="years">With some claim.</param>
    public static CountFit Poisson(IReadOnlyList<YearCount> years)
    {
        double claims = years.Sum(year => year.Count);
        double exposure = years.Sum(year => year.Exposure);
        double rate = claims / exposure;
        double logLikelihood = years.Sum(year =>
            (year.Count * Math.Log(rate * year.Exposure))
            - (rate * year.Exposure)
            - Special.LogGamma(year.Count + 1)
        );
        return new CountFit(
            "poisson",
            new Estimate(rate, Math.Sqrt(claims) / exposure),
            default,
            logLikelihood,
            1
        );
    }

    /// <summary>Null if the search does not converge.</summary>
    public static CountFit? NegativeBinomial(
        IReadOnlyList<YearCount> years,
        CancellationToken cancellation
    )
    {
        CountFit poisson = Poisson(years);
        double rate = poisson.Rate.Value;
        double excess = years.Sum(year =>
            Math.Pow(year.Count - (rate * year.Exposure), 2) - year.Count
        );
        double size = years.Sum(year => Math.Pow(rate * year.Exposure, 2)) / excess;
        double most = PoissonLimit * Math.Max(years.Average(year => year.Count), 1);
        double noise = 1 / years.Average(year => year.Count);
        CountFit limit = poisson with
        {
            Parameters = 2,
            Remark =
                "the counts vary no more than Poisson counts, so the size is "
                + "infinite and the Poisson law is used",
            MixingVariance = VarianceError.Widened(default, noise, years.Count),
        };
        if (!(excess > 0 && size < most))
        {
            return limit;
        }

        Parameter[] parameters =
        [
            new("rate", rate, rate / RateRange, rate * RateRange),
            new("size", size, LeastSize, most),
        ];
        Maximum? found = Likelihood.Maximise(
            parameters,
            p => years.Sum(year => LogNegativeBinomial(year.Count, p[0] * year.Exposure, p[1])),
            cancellation
        );
        if (found is null || found.Bounded.Count > 0)
        {
            return found is null ? null : limit;
        }

        return new CountFit(
            "negativeBinomial",
            found.Of(p => p[0]),
            found.Of(p => p[1]),
            found.LogLikelihood,
            2
        )
        {
            MixingVariance = VarianceError.Widened(found.Of(p => 1 / p[1]), noise, years.Count),
        };
    }

    /// <param name="trials">
    /// For an exposure of 1. No year may have more claims than its trials.
    /// </param>
    public static CountFit Binomial(IReadOnlyList<YearCount> years, double trials)
    {
        double all = trials * years.Sum(year => year.Exposure);
        double p = years.Sum(year => year.Count) / all;
        double logLikelihood = years.Sum(year =>
            LogBinomial(year.Count, trials * year.Exposure, p)
        );
        return new CountFit(
            "binomial",
            new Estimate(trials * p, trials * Math.Sqrt(p * (1 - p) / all)),
            new Estimate(trials, 0),
            logLikelihood,
            1
        );
    }

    /// <summary>
    /// With the trials fitted too, for equal exposures of 1. Their error is half the range within
    /// which the likelihood falls by 1/2.
    /// </summary>
    public static CountFit Binomial(IReadOnlyList<YearCount> years)
    {
        double least = years.Max(year => year.Count);
        double most = Math.Min(PoissonLimit * least, Limits.MostExpectedCount);
        double At(double trials) => Binomial(years, trials).LogLikelihood;
        double mean = years.Average(year => year.Count);
        double best = FirstWhole(least, most, trials =>
            At(Math.Ceiling(NextTrials * trials)) <= At(trials)
        );
        if (years.Average(year => Math.Pow(year.Count - mean, 2)) >= mean || best >= most)
        {
            return Poisson(years) with
            {
                Parameters = 2,
                Remark =
                    "the counts vary no less than Poisson counts, so the trials are "
                    + "infinite and the Poisson law is used",
            };
        }

        double level = At(best) - 0.5;
        double high = FirstWhole(best, most, trials => At(trials) < level);
        double error =
            high >= most
                ? double.PositiveInfinity
                : (high - FirstWhole(least, best, trials => At(trials) >= level)) / 2;
        return Binomial(years, best) with { Shape = new Estimate(best, error), Parameters = 2 };
    }

    public static double LogBinomial(double count, double trials, double p) =>
        LogChoose(trials, count)
        + (count > 0 ? count * Math.Log(p) : 0)
        + (count < trials ? (trials - count) * Special.LogOnePlus(-p) : 0);

    public static double LogChoose(double trials, double count) =>
        -Math.Log(trials + 1) - IncompleteBeta.LogBeta(count + 1, trials - count + 1);

    public Frequency Law(double exposure) =>
        Family switch
        {
            "poisson" => new Poisson(Rate.Value * exposure),
            "binomial" => new Binomial(
                (long)Math.Round(Shape.Value * exposure),
                Rate.Value / Shape.Value
            ),
            _ => new NegativeBinomial(Shape.Value, Rate.Value * exposure / Shape.Value),
        };

    private static double LogNegativeBinomial(double count, double mean, double size) =>
        -Math.Log(size + count)
        - IncompleteBeta.LogBeta(size, count + 1)
        - (size * Special.LogOnePlus(mean / size))
        - (count * Special.LogOnePlus(size / mean));

    private static double FirstWhole(double least, double most, Func<double, bool> isMet) =>
        Math.Floor(Roots.Least(x => x >= least && isMet(Math.Floor(x)), most));
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Calibration;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Uncertainty;

namespace ShockPlatform.Pipeline.Fitting;

/// <summary>
/// Settles on a count for some years, and corrects it for the claims that were too small to be
/// recorded.
/// </summary>
internal static class CountChoice
{
    /// <summary>With fewer years, only a rate is fitted.</summary>
    public const int LeastYearsForSpread = 3;

    // A difference in AIC: odds of twenty to one.
    private const double ClearlyBetter = 6;

    /// <param name="trials">Of a binomial count for an exposure of 1, or null to fit them.</param>
    public static CountFit Of(
        IReadOnlyList<YearCount> years,
        FrequencyFamily[] families,
        double? trials,
        FitReport report
    )
    {
        if (years.All(year => year.Count == 0))
        {
            throw report.Refusal("there is too little data: no year has a claim.");
        }

        FrequencyFamily[] possible =
        [
            .. families.Where(family =>
                years.Count >= LeastYearsForSpread
                || family == FrequencyFamily.Poisson
                || (family == FrequencyFamily.Binomial && trials is not null)
            ),
        ];
        if (possible.Length == 0)
        {
            throw report.Refusal(
                $"there is too little data: this family needs {LeastYearsForSpread} "
                    + $"years, and there are {years.Count}. Use poisson."
            );
        }

        CountFit?[] fits = [.. possible.Select(family => Fit(years, family, trials, report))];

        CountFit best = fits.OfType<CountFit>()
            .Where(fit => families.Length == 1 || IsEligible(fit, fits, years))
            .MinBy(fit => fit.Aic)
            ?? throw report.Refusal("the fit of the frequency does not converge. Use poisson.");
        WarnOfBinomial(best, fits, hasTrials: trials is not null, report);
        foreach (
            (FrequencyFamily family, CountFit? fit) in possible
                .Zip(fits)
                .OrderBy(pair => pair.Second?.Aic ?? double.PositiveInfinity)
        )
        {
            report.Fit.Candidates.Add(Candidate(family, fit, ReferenceEquals(fit, best)));
        }

        if (best.Remark is not null)
        {
            report.Warn(
                WarningCode.FitOnBoundary,
                $"The fit of the frequency sits on a boundary: {best.Remark}."
            );
        }

        report.WarnOfFewYears(years.Count, "The frequency");
        return best;
    }

    /// <summary>
    /// Thinning keeps a negative binomial count's size and a binomial count's trials, and so does
    /// undoing it.
    /// </summary>
    /// <param name="groundUp">All claims for each recorded one.</param>
    public static Frequency MessageOf(CountFit fit, double exposure, double groundUp)
    {
        double mean = fit.Rate.Value * exposure * groundUp;
        return fit.Family switch
        {
            "poisson" => new() { Poisson = new() { Mean = mean } },
            "binomial" => new()
            {
                Binomial = new()
                {
                    Trials = (long)Math.Round(fit.Shape.Value * exposure),
                    Probability = groundUp * fit.Rate.Value / fit.Shape.Value,
                },
            },
            _ => new()
            {
                NegativeBinomial = new()
                {
                    Mean = mean,
                    Variance = mean * (1 + (mean / fit.Shape.Value)),
                },
            },
        };
    }

    public static void Report(
        CountFit fit,
        double exposure,
        Estimate groundUp,
        string prefix,
        FitReport report
    )
    {
        Estimate mean = Product(fit.Rate, groundUp, exposure);
        report.Add(FitReport.Under(prefix, "mean"), mean);
        if (groundUp.Value != 1)
        {
            report.Add(
                FitReport.Under(prefix, "recordedMean"),
                Product(fit.Rate, new Estimate(1, 0), exposure)
            );
        }

        if (fit.Family == "negativeBinomial")
        {
            double excess = mean.Value * mean.Value / fit.Shape.Value;
            double excessError = excess * fit.MixingVariance.RelativeError;
            report.Add(FitReport.Under(prefix, "size"), fit.Shape);
            report.Add(
                FitReport.Under(prefix, "variance"),
                new Estimate(
                    mean.Value + excess,
                    double.Hypot((mean.Value + (2 * excess)) * mean.RelativeError, excessError)
                )
            );
        }
        else if (fit.Family == "binomial")
        {
            report.Add(
                FitReport.Under(prefix, "trials"),
                new Estimate(Math.Round(fit.Shape.Value * exposure), fit.Shape.Error * exposure)
            );
            report.Add(
                FitReport.Under(prefix, "probability"),
                Product(
                    mean,
                    fit.Shape with
                    {
                        Value = 1,
                        Error = fit.Shape.RelativeError,
                    },
                    1 / (fit.Shape.Value * exposure)
                )
            );
        }
    }

    /// <summary>The same count under a draw of its parameters, which go under a prefix.</summary>
    /// <param name="families">Those that it was chosen from.</param>
    public static CountFit Drawn(
        CountFit fit,
        IReadOnlyList<YearCount> years,
        FrequencyFamily[] families,
        string prefix,
        ParameterDraw draw
    )
    {
        bool mayBeMixed =
            fit.Family != "binomial"
            && years.Count >= LeastYearsForSpread
            && families.Contains(FrequencyFamily.NegativeBinomial);
        CountFit drawn = CountDraws.Next(fit, years, mayBeMixed, ref draw.Stream);
        draw.Add(prefix, "recordedRate", drawn.Rate.Value);
        if (mayBeMixed)
        {
            draw.Add(prefix, "mixingVariance", drawn.MixingVariance.Value);
        }

        return drawn;
    }

    /// <summary>Of two independent estimates and a factor.</summary>
    public static Estimate Product(Estimate a, Estimate b, double factor = 1) =>
        new(
            a.Value * b.Value * factor,
            a.Value * b.Value * factor * double.Hypot(a.RelativeError, b.RelativeError)
        );

    // A binomial law allows no count beyond its trials. That takes clear evidence, and an end that
    // is more than the most seen.
    private static bool IsEligible(CountFit fit, CountFit?[] fits, IReadOnlyList<YearCount> years)
    {
        bool IsClearlyWorse(CountFit? other) =>
            other is null || other.Family == "binomial" || other.Aic > fit.Aic + ClearlyBetter;
        return fit.Family != "binomial"
            || (fits.All(IsClearlyWorse) && fit.Shape.Value > years.Max(year => year.Count));
    }

    private static void WarnOfBinomial(
        CountFit chosen,
        CountFit?[] fits,
        bool hasTrials,
        FitReport report
    )
    {
        if (chosen.Family == "binomial" && !hasTrials)
        {
            report.Warn(
                WarningCode.DoubtfulFit,
                "The fitted binomial count allows no more than "
                    + $"{chosen.Shape.Value:N0} claims a year, and the data say little of "
                    + "that end. Give the trials if they are known."
            );
        }
        else if (fits.Any(fit => fit?.Family == "binomial" && fit.Aic < chosen.Aic - ClearlyBetter))
        {
            report.Warn(
                WarningCode.DoubtfulFit,
                "The counts vary much less than Poisson counts, so the fitted model "
                    + "overstates their spread. If they have a greatest value, give "
                    + "family: binomial and its trials."
            );
        }
    }

    private static CountFit? Fit(
        IReadOnlyList<YearCount> years,
        FrequencyFamily family,
        double? trials,
        FitReport report
    ) =>
        family switch
        {
            FrequencyFamily.Poisson => CountFit.Poisson(years),
            FrequencyFamily.NegativeBinomial => CountFit.NegativeBinomial(
                years,
                report.Workers.Cancellation
            ),
            _ => trials is { } known ? CountFit.Binomial(years, known) : CountFit.Binomial(years),
        };

    private static FitCandidate Candidate(FrequencyFamily family, CountFit? fit, bool isChosen)
    {
        var candidate = new FitCandidate
        {
            Subject = "frequency",
            Family = System.Text.Json.JsonNamingPolicy.CamelCase.ConvertName(family.ToString()),
            Chosen = isChosen,
            Remark = fit switch
            {
                null => "it does not converge",
                { Remark: { } own } => own,
                _ when family == FrequencyFamily.Binomial && !isChosen =>
                    "it would cap the count, which takes clear evidence",
                _ => "",
            },
        };
        if (fit is not null)
        {
            candidate.LogLikelihood = fit.LogLikelihood;
            candidate.Aic = fit.Aic;
        }

        return candidate;
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Calibration;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Uncertainty;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.CreditThreshold;

/// <summary>
/// A PD for each rating and one asset correlation, by maximum likelihood. Given a year's factor Z,
/// an obligor of the Gaussian threshold model defaults with the probability Phi(mu + sigma Z),
/// where mu is its rating's.
/// </summary>
internal sealed class ThresholdCalibrator(
    DefaultHistoryCalibration message,
    IGrouping<string, Cohort>[] ratings
)
{
    // The search takes the square of their number in likelihoods for each step.
    private const int MostRatings = 30;

    // That of the integrals which give a year's rank.
    private const double RankError = 1e-6;

    // A fit that ends below it has run into independence.
    private const double NoCorrelation = 1e-4;

    private readonly IGrouping<string, Cohort>[] fitted = Array.FindAll(ratings, HasBothOutcomes);
    private readonly IGrouping<string, Cohort>[] others = Array.FindAll(ratings, rating =>
        !HasBothOutcomes(rating)
    );

    // The loans then keep their own PDs.
    private bool HasUnratedPortfolio =>
        message.Portfolio is not null && ratings is [{ Key: DefaultHistory.OnlyRating }];

    public static Fitter? Resolve(DefaultHistoryCalibration message, Field at, ModelScope scope)
    {
        message.Mixture = at["mixture"].Choice(message.Mixture, DefaultMixture.ProbitNormal);
        if (message.Mixture != DefaultMixture.ProbitNormal)
        {
            at["mixture"]
                .Report(
                    "must be probitNormal, which is that of model: creditThreshold. Leave it out."
                );
        }

        if (message.HasShape)
        {
            at["shape"].Report("only applies to model: multipleRiskFactor. Leave it out.");
        }

        IGrouping<string, Cohort>[]? ratings = DefaultHistory.Read(message, MostRatings, at, scope);
        if (message.Portfolio is not null)
        {
            scope.Tables.Read(message.Portfolio, at["portfolio"], table => table.Header);
        }

        return ratings is null ? null : new ThresholdCalibrator(message, ratings).Fit;
    }

    private static bool HasBothOutcomes(IEnumerable<Cohort> cohorts) =>
        cohorts.Any(cohort => cohort.Defaults > 0)
        && cohorts.Any(cohort => cohort.Defaults < cohort.Obligors);

    private static double CorrelationOf(double sigmaSquared) => sigmaSquared / (1 + sigmaSquared);

    private static double PdOf(double mu, double sigma) =>
        Special.NormalSurvival(-mu / Math.Sqrt(1 + (sigma * sigma)));

    private static double Defaults(IEnumerable<Cohort> cohorts) =>
        cohorts.Sum(cohort => cohort.Defaults) + CountDraws.PriorCount;

    private static double Survivors(IEnumerable<Cohort> cohorts) =>
        cohorts.Sum(cohort => cohort.Obligors - cohort.Defaults) + CountDraws.PriorCount;

    private string Name(string rating, string parameter) =>
        FitReport.Under(ratings.Length == 1 ? "" : rating, parameter);

    private Model Fit(FitReport report)
    {
        int[] years =
        [
            .. fitted.SelectMany(rating => rating).Select(cohort => cohort.Year).Distinct().Order(),
        ];
        if (years.Length < CountChoice.LeastYearsForSpread)
        {
            throw report.Refusal(
                $"there is too little data: it takes {CountChoice.LeastYearsForSpread} years, a "
                    + "default and a survivor."
            );
        }

        report.SetSize(ratings.Sum(rating => rating.Count()), years.Length);
        report.WarnOfFewYears(years.Length, "The asset correlation");
        Maximum found = DefaultMixtures.FitOneFactor(
            [.. fitted.Select(rating => rating.ToArray())],
            report.Workers.Cancellation
        )
            ?? throw report.Refusal(
                "the fit of the threshold model does not converge. Name one rating, or use "
                    + "another model."
            );
        double correlation = ReportCorrelation(found, report);
        var pds = new Dictionary<string, double>();
        foreach ((int r, IGrouping<string, Cohort> rating) in fitted.Index())
        {
            Estimate pd = found.Of(p => PdOf(p[r], p[^1]));
            pds[rating.Key] = pd.Value;
            report.Add(Name(rating.Key, "pd"), pd);
            report.BackTest(
                rating.Key,
                [.. rating.Select(cohort => Tested(cohort, found.Values[r], found.Values[^1]))]
            );
        }

        foreach (IGrouping<string, Cohort> rating in others)
        {
            pds[rating.Key] = StandInPd(rating, report);
        }

        report.Redraw = draw => Drawn(years, draw);
        if (HasUnratedPortfolio)
        {
            report.Warn(
                WarningCode.Assumed,
                "The history has no ratings, so it gives the portfolio only its asset "
                    + "correlation. The loans keep their own PDs, which count as exact."
            );
        }

        Model model = ModelOf(pds, correlation);
        return message.Portfolio is null ? report.Runnable(model) : model;
    }

    private static BackTestYear Tested(Cohort cohort, double mu, double sigma) =>
        FitReport.Year(
            cohort.Year,
            cohort.Defaults,
            cohort.Obligors * PdOf(mu, sigma),
            new Estimate(
                Math.Min(DefaultMixtures.RankInProbitNormal(cohort, mu, sigma), 1),
                RankError
            )
        );

    private static double ReportCorrelation(Maximum found, FitReport report)
    {
        Estimate correlation = found.Of(p => CorrelationOf(p[^1] * p[^1]));
        string remark =
            correlation.Value < NoCorrelation
                ? "it sits on the boundary of independent defaults, so the data show no correlation"
                : found.Remark ?? "";
        report.Add(
            "assetCorrelation",
            correlation.WithErrorAtLeast(remark.Length > 0 ? double.PositiveInfinity : 0)
        );
        report.Fit.Candidates.Add(
            new FitCandidate
            {
                Subject = "the defaults",
                Family = "probitNormal",
                Chosen = true,
                LogLikelihood = found.LogLikelihood,
                Aic = 2 * (found.Values.Length - found.LogLikelihood),
                Remark = remark,
            }
        );
        if (remark.Length > 0)
        {
            report.Warn(WarningCode.FitOnBoundary, $"The fit of the threshold model: {remark}.");
        }

        return correlation.Value;
    }

    // The likelihood would give 0 or 1. A portfolio's best ratings need a PD all the same.
    private double StandInPd(IGrouping<string, Cohort> rating, FitReport report)
    {
        double all = Defaults(rating) + Survivors(rating);
        double pd = Defaults(rating) / all;
        report.Add(Name(rating.Key, "pd"), new Estimate(pd, Math.Sqrt(pd * (1 - pd) / (all + 1))));
        string missing = rating.Any(cohort => cohort.Defaults > 0) ? "survivor" : "default";
        report.Warn(
            WarningCode.LittleData,
            $"{Fault.Quote(rating.Key)} has no {missing}, so it is counted as having half of one, "
                + $"which gives the PD {pd:G3}."
        );
        return pd;
    }

    private Model Drawn(int[] years, ParameterDraw draw)
    {
        YearCount[][] counts = [.. fitted.Select(rating => Counts(rating))];
        MixedRate[] drawn = CountInversion.Draw(
            counts,
            CountMixture.ProbitBinomial,
            YearLuck.Of(years.Length, ref draw.Stream),
            ref draw.Stream
        );
        var pds = fitted.Zip(drawn).ToDictionary(pair => pair.First.Key, pair => pair.Second.Rate);
        foreach (IGrouping<string, Cohort> rating in others)
        {
            pds[rating.Key] = Variates.Beta(ref draw.Stream, Defaults(rating), Survivors(rating));
        }

        foreach ((string rating, double pd) in HasUnratedPortfolio ? [] : pds)
        {
            draw.Add("", Name(rating, "pd"), pd);
        }

        double correlation = CorrelationOf(drawn[0].Variance);
        draw.Add("", "assetCorrelation", correlation);
        return ModelOf(pds, correlation);

        // A year in which a rating had no obligors has no exposure.
        YearCount[] Counts(IEnumerable<Cohort> cohorts)
        {
            var byYear = cohorts.ToDictionary(cohort => cohort.Year);
            return Array.ConvertAll(years, year =>
                byYear.GetValueOrDefault(year) is { } own
                    ? new YearCount(year, own.Defaults, own.Obligors)
                    : new YearCount(year, 0, 0)
            );
        }
    }

    private Model ModelOf(Dictionary<string, double> pds, double correlation)
    {
        var model = new CreditThresholdModel
        {
            AssetCorrelation = correlation,
            Portfolio = message.Portfolio?.Clone(),
        };
        if (message.Portfolio is null)
        {
            model.Units.AddRange(
                ratings.Select(rating => new ThresholdObligor
                {
                    Name = rating.Key,
                    Exposure = 1,
                    Count = (long)rating.Last().Obligors,
                    Pd = pds[rating.Key],
                })
            );
        }
        else if (!HasUnratedPortfolio)
        {
            model.Grades.AddRange(
                ratings.Select(rating => new RatingGrade
                {
                    Name = rating.Key,
                    Pd = pds[rating.Key],
                })
            );
        }

        return new Model { CreditThreshold = model };
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Calibration;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Uncertainty;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.CreditRiskPlus;

/// <summary>
/// Default probabilities and correlations by rating, and a credit model that has them.
/// </summary>
internal sealed class DefaultCalibrator(
    DefaultHistoryCalibration message,
    IGrouping<string, Cohort>[] ratings
)
{
    private const string Factor = "economy";
    private const int MostRatings = 200;

    // That of the sums and integrals which give a year's rank.
    private const double RankError = 1e-6;

    // A fit that ends below it has run into independence.
    private const double NoCorrelation = 1e-4;

    // Only a correlation between these gives the factor a shape.
    private const double LeastShapeCorrelation = 1e-6;
    private const double MostShapeCorrelation = 0.9;

    // A drawn rating stays within these, which every model takes.
    private const double MostDrawnPd = 0.999;
    private const double LeastDrawnVariance = 1e-3;

    public static Fitter? Resolve(DefaultHistoryCalibration message, Field at, ModelScope scope)
    {
        message.Mixture = at["mixture"].Choice(message.Mixture, DefaultMixture.Moments);
        message.Model = at["model"].Choice(message.Model, DefaultModel.CreditRiskPlus);
        if (message.HasShape)
        {
            at["shape"].Checked(message.Shape, new Bounds(0.01, 1e4));
        }

        if (message.Portfolio is not null)
        {
            at["portfolio"]
                .Report("only applies to model: creditThreshold. Set that, or leave it out.");
        }

        return DefaultHistory.Read(message, MostRatings, at, scope) is { } ratings
            ? new DefaultCalibrator(message, ratings).Fit
            : null;
    }

    private Model Fit(FitReport report)
    {
        Rating[] fitted =
        [
            .. ratings.Select(rating => Fit(rating.Key, [.. rating], report)).OfType<Rating>(),
        ];
        if (fitted.Length == 0)
        {
            throw report.Refusal(
                "there is too little data: a rating needs "
                    + $"{CountChoice.LeastYearsForSpread} years, a default and a survivor."
            );
        }

        report.SetSize(
            ratings.Sum(rating => rating.Count()),
            ratings.SelectMany(rating => rating).DistinctBy(cohort => cohort.Year).Count()
        );
        Model credit = CreditModel(fitted, report);
        Model? times = TimeModel(fitted, report);
        report.Redraw = draw => Drawn(fitted, credit, draw);
        return report.Runnable(
            message.Model == DefaultModel.CreditRiskPlus
                ? credit
                : times
                    ?? throw report.Refusal(
                        "no rating has a positive default correlation to give the "
                            + "factor its shape. Give the shape."
                    )
        );
    }

    // The ratings met the same years, so they share those years' luck, and their errors go
    // together.
    private Model Drawn(Rating[] fitted, Model credit, ParameterDraw draw)
    {
        int[] years =
        [
            .. fitted
                .SelectMany(rating => rating.Cohorts)
                .Select(cohort => cohort.Year)
                .Distinct()
                .Order(),
        ];
        var luck = years.Zip(YearLuck.Of(years.Length, ref draw.Stream)).ToDictionary();
        Rating[] drawn = [.. fitted.Select(rating => Drawn(rating, luck, draw))];
        return message.Model == DefaultModel.CreditRiskPlus
            ? Reweighted(credit, drawn)
            : TimeModel(drawn, draw.Scratch)
                ?? throw draw.Scratch.Refusal("no drawn correlation gives the factor a shape.");
    }

    private Rating Drawn(Rating rating, Dictionary<int, YearLuck> luck, ParameterDraw draw)
    {
        bool isProbit = message.Mixture == DefaultMixture.ProbitNormal;
        MixedRate drawn = CountInversion.Draw(
            [
                .. rating.Cohorts.Select(cohort => new YearCount(
                    cohort.Year,
                    cohort.Defaults,
                    cohort.Obligors
                )),
            ],
            isProbit ? CountMixture.ProbitBinomial : CountMixture.GammaBinomial,
            [.. rating.Cohorts.Select(cohort => luck[cohort.Year])],
            ref draw.Stream
        );
        double pd = Math.Min(drawn.Rate, MostDrawnPd);
        double variance = isProbit
            ? DefaultMixtures.FactorVariance(pd, drawn.Variance)
            : drawn.Variance;
        draw.Add("", Name(rating.Name, "pd"), pd);
        draw.Add("", Name(rating.Name, "factorVariance"), variance);
        if (message.Model == DefaultModel.MultipleRiskFactor)
        {
            variance = Math.Min(
                Math.Max(variance, LeastDrawnVariance),
                MostShapeCorrelation * MostDrawnPd * (1 - pd) / pd
            );
        }

        var moments = new DefaultMoments(pd, pd * pd * (1 + variance));
        return new Rating(rating.Name, rating.Cohorts, figure => new Estimate(figure(moments), 0));
    }

    // The largest of the ratings' drawn variances would be that of a rating with hardly a default.
    // So the fitted weights stay, and the factor gets the variance that gives all defaults together
    // their drawn one.
    private static Model Reweighted(Model credit, Rating[] drawn)
    {
        CreditRiskPlusModel model = credit.CreditRiskPlus.Clone();
        double deviation = 0;
        foreach ((Obligor unit, Rating rating) in model.Units.Zip(drawn))
        {
            unit.Rate = rating.Cohorts[^1].Obligors * rating.Moments.Pd;
            deviation += unit.Rate * Math.Sqrt(Math.Max(rating.Moments.FactorVariance, 0));
        }

        double variance = Math.Pow(
            deviation / model.Units.Sum(unit => unit.Rate * unit.Weights[Factor]),
            2
        );
        model.Factors[0].Variance = variance < LeastShapeCorrelation ? 0 : variance;
        return new Model { CreditRiskPlus = model };
    }

    private string Name(string rating, string parameter) =>
        FitReport.Under(ratings.Length == 1 ? "" : rating, parameter);

    private Rating? Fit(string name, Cohort[] cohorts, FitReport report)
    {
        var moments = DefaultMoments.Of(cohorts);
        if (cohorts.Length < CountChoice.LeastYearsForSpread || moments.Pd is 0 or 1)
        {
            report.Warn(
                WarningCode.LeftOut,
                $"{Fault.Quote(name)} is left out: it has "
                    + $"{cohorts.Sum(cohort => cohort.Defaults)} defaults among "
                    + $"{cohorts.Sum(cohort => cohort.Obligors):N0} obligors in {cohorts.Length} "
                    + "years, too little for an estimate."
            );
            return null;
        }

        report.WarnOfFewYears(cohorts.Length, $"The default correlation of {Fault.Quote(name)}");
        DefaultMoments[] partial =
        [
            .. Jackknife
                .Keepers(cohorts.Length)
                .Select(keeps => DefaultMoments.Of(cohorts.Where((_, t) => keeps(t)))),
        ];
        var rating = new Rating(name, cohorts, figure => Jackknife.Of(moments, partial, figure));
        report.Add(Name(name, "momentPd"), rating.Of(one => one.Pd));
        report.Add(Name(name, "momentJointPd"), rating.Of(one => one.JointPd));
        report.Add(
            Name(name, "momentCorrelation"),
            rating.Of(one => one.Correlation).WithErrorAtLeast(rating.CorrelationError)
        );
        rating = message.Mixture == DefaultMixture.Moments ? rating : Mixed(rating, report);
        if (rating.Moments.Correlation < 0)
        {
            report.Warn(
                WarningCode.FitOnBoundary,
                $"The moments give {Fault.Quote(name)} the negative default correlation "
                    + $"{rating.Moments.Correlation:G3}, which no factor model has. "
                    + "It is set to 0."
            );
        }

        report.Add(Name(name, "pd"), rating.Of(one => one.Pd));
        report.Add(
            Name(name, "correlation"),
            rating.NotNegative(one => one.Correlation).WithErrorAtLeast(rating.CorrelationError)
        );
        report.Add(Name(name, "factorVariance"), rating.FactorVariance);
        DefaultMoments found = rating.Moments;
        Func<Cohort, double> rank = rating.Rank
            ?? (cohort => DefaultMixtures.RankInBeta(cohort, found));
        report.BackTest(
            name,
            [
                .. cohorts.Select(cohort =>
                    FitReport.Year(
                        cohort.Year,
                        cohort.Defaults,
                        cohort.Obligors * found.Pd,
                        new Estimate(Math.Min(rank(cohort), 1), RankError)
                    )
                ),
            ]
        );
        return rating;
    }

    private Rating Mixed(Rating rating, FitReport report)
    {
        bool isBeta = message.Mixture == DefaultMixture.Beta;
        string family = isBeta ? "beta" : "probitNormal";
        CancellationToken cancellation = report.Workers.Cancellation;
        Maximum found = (
            isBeta
                ? DefaultMixtures.FitBeta(rating.Cohorts, rating.Moments, cancellation)
                : DefaultMixtures.FitProbitNormal(rating.Cohorts, rating.Moments, cancellation)
        )
            ?? throw report.Refusal(
                $"the {family} mixture of {Fault.Quote(rating.Name)} does "
                    + "not converge. Use mixture: moments."
            );
        Func<double[], DefaultMoments> momentsOf = isBeta
            ? DefaultMixtures.OfBeta
            : DefaultMixtures.OfProbitNormal;
        string remark = found.Remark switch
        {
            null => "",
            _ when momentsOf(found.Values).Correlation < NoCorrelation =>
                "it sits on the boundary of independent defaults, so the data show no correlation",
            var own => own,
        };
        report.Fit.Candidates.Add(
            new FitCandidate
            {
                Subject = rating.Name,
                Family = family,
                Chosen = true,
                LogLikelihood = found.LogLikelihood,
                Aic = 4 - (2 * found.LogLikelihood),
                Remark = remark,
            }
        );
        if (remark.Length > 0)
        {
            report.Warn(
                WarningCode.FitOnBoundary,
                $"The {family} mixture of {Fault.Quote(rating.Name)}: {remark}."
            );
        }

        AddParameters(rating.Name, found, hasErrors: remark.Length == 0, report);

        // On a boundary the likelihood gives no errors, and those of the moments stand in.
        return new Rating(rating.Name, rating.Cohorts, figure =>
            remark.Length > 0
                ? rating.Of(figure) with
                {
                    Value = figure(momentsOf(found.Values)),
                }
                : found.Of(p => figure(momentsOf(p)))
        )
        {
            Rank = isBeta
                ? null
                : cohort =>
                    DefaultMixtures.RankInProbitNormal(cohort, found.Values[0], found.Values[1]),
        };
    }

    private void AddParameters(string rating, Maximum found, bool hasErrors, FitReport report)
    {
        if (message.Mixture == DefaultMixture.Beta)
        {
            Add("a", DefaultMixtures.A);
            Add("b", DefaultMixtures.B);
            return;
        }

        Add("mu", p => p[0]);
        Add("sigma", p => p[1]);
        Add("assetCorrelation", p => p[1] * p[1] / (1 + (p[1] * p[1])));

        void Add(string name, Func<double[], double> figure) =>
            report.Add(
                Name(rating, name),
                hasErrors
                    ? found.Of(figure)
                    : new Estimate(figure(found.Values), double.PositiveInfinity)
            );
    }

    // One factor with the largest variance. A weight w gives a rating the variance w^2 times that,
    // and all move together.
    private Model CreditModel(Rating[] fitted, FitReport report)
    {
        double variance = Math.Max(fitted.Max(rating => rating.Moments.FactorVariance), 0);
        var model = new CreditRiskPlusModel
        {
            Factors =
            {
                new CreditFactor { Name = Factor, Variance = variance },
            },
        };
        foreach (Rating rating in fitted)
        {
            Estimate own = rating.FactorVariance;
            double weight = variance > 0 ? Math.Sqrt(own.Value / variance) : 1;
            model.Units.Add(
                new Obligor
                {
                    Name = rating.Name,
                    Exposure = 1,
                    Rate = rating.Cohorts[^1].Obligors * rating.Moments.Pd,
                    Weights = { [Factor] = weight },
                }
            );
            if (fitted.Length > 1)
            {
                report.Add(
                    Name(rating.Name, "weight"),
                    new Estimate(
                        weight,
                        variance > 0 ? Math.Sqrt((own.Value + own.Error) / variance) - weight : 0
                    )
                );
            }
        }

        return new Model { CreditRiskPlus = model };
    }

    private Model? TimeModel(Rating[] fitted, FitReport report)
    {
        Rating? richest = fitted
            .Where(rating =>
                rating.Moments.Correlation is > LeastShapeCorrelation and < MostShapeCorrelation
            )
            .MaxBy(rating => rating.Cohorts.Sum(cohort => cohort.Defaults));
        if (!message.HasShape && richest is null)
        {
            return null;
        }

        static double ShapeOf(DefaultMoments one) =>
            one.Correlation > 0 ? one.FactorShape : double.NaN;
        Estimate shape = message.HasShape ? new Estimate(message.Shape, 0) : richest!.Of(ShapeOf);
        report.Add("factorShape", shape);
        var model = new MultipleRiskFactorModel();
        model.Factors.Add(
            new DefaultFactor
            {
                Name = Factor,
                Shape = shape.Value,
                Timing = Timing.Staggered,
                Hits = { fitted.Select(rating => rating.Name) },
            }
        );
        foreach (Rating rating in fitted)
        {
            Estimate scale = rating.Of(one => one.Scale(shape.Value));
            report.Add(Name(rating.Name, "scale"), scale);
            model.Units.Add(new DefaultingUnit { Name = rating.Name, Scale = scale.Value });
        }

        return new Model { MultipleRiskFactor = model };
    }

    /// <param name="Of">
    /// Gives any function of the two default probabilities, with its standard error.
    /// </param>
    private sealed record Rating(
        string Name,
        Cohort[] Cohorts,
        Func<Func<DefaultMoments, double>, Estimate> Of
    )
    {
        public DefaultMoments Moments { get; } =
            new(Of(one => one.Pd).Value, Of(one => one.JointPd).Value);

        /// <summary>
        /// Of a year's defaults, unless the beta mixture with these moments gives it.
        /// </summary>
        public Func<Cohort, double>? Rank { get; init; }

        public Estimate FactorVariance =>
            VarianceError.Widened(
                NotNegative(one => one.FactorVariance),
                Cohorts.Average(cohort => 1 / (cohort.Obligors * Moments.Pd)),
                Cohorts.Length
            );

        /// <summary>The correlation is the factor's variance times the odds of a default.</summary>
        public double CorrelationError => FactorVariance.Error * Moments.Pd / (1 - Moments.Pd);

        public Estimate NotNegative(Func<DefaultMoments, double> figure) =>
            Of(figure) with
            {
                Value = Math.Max(figure(Moments), 0),
            };
    }
}

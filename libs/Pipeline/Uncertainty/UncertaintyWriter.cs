using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Measures;
using ShockPlatform.Engine.Uncertainty;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Variants;
using static ShockPlatform.Pipeline.Artifacts.Figures;

namespace ShockPlatform.Pipeline.Uncertainty;

/// <summary>
/// Adds to a fitted model's result what the draws of its parameters say of each figure.
/// </summary>
internal sealed class UncertaintyWriter
{
    private const int MostSources = 5;

    // A draw's own error, over the distance between the quartiles. At this the interval is 5% too
    // wide.
    private const double MostNoise = 0.23;

    // Of a predictive figure.
    private const double MostRelativeError = 0.1;

    private readonly Result result;
    private readonly SolvedDraw[] solved;
    private readonly string[] failures;
    private readonly double confidence;

    // Those that every draw has.
    private readonly string[] parameters;
    private readonly WidthShares shares;
    private readonly List<Figure> written = [];
    private readonly List<string> outside = [];
    private readonly List<string> noisy = [];

    public UncertaintyWriter(Result result, SolvedDraw[] draws, double confidence)
    {
        this.result = result;
        this.confidence = confidence;
        solved = Array.FindAll(draws, draw => draw.Failure.Length == 0);
        failures = [.. draws.Select(draw => draw.Failure).Where(failure => failure.Length > 0)];
        parameters =
        [
            .. solved
                .Take(1)
                .SelectMany(draw => draw.Parameters.Keys)
                .Where(name => solved.All(draw => draw.Parameters.ContainsKey(name)))
                .Order(StringComparer.Ordinal),
        ];
        shares = new WidthShares(
            parameters.Select(name => Array.ConvertAll(solved, draw => draw.Parameters[name]))
        );
    }

    private double Tail => (1 - confidence) / 2;

    /// <summary>Gives the figures that it added.</summary>
    public IReadOnlyList<Figure> Write(IEnumerable<NamedMeasure> capital)
    {
        var uncertainty = new Contracts.V1.Uncertainty
        {
            Confidence = confidence,
            Draws = solved.Length + failures.Length,
            FailedDraws = failures.Length,
        };
        result.Uncertainty = uncertainty;
        WarnOfFailures();
        if (failures.Length >= solved.Length)
        {
            return [];
        }

        var law = new PredictiveLaw(
            new QuantileCells(result.Total.Levels[^1].Level),
            [.. solved.Select(draw => draw.Quantiles.ToArray())]
        );
        uncertainty.Levels.AddRange(
            result.Total.Levels.Select((level, i) => LevelOf(level.Level, i, law))
        );
        uncertainty.Mean = OfMean("the mean", figures => figures.Total.Mean);
        uncertainty.Capital.AddRange(
            capital.Select(named => CapitalOf(named.Name, named.Measure, uncertainty))
        );
        uncertainty.Treaties.AddRange(
            result.Reinsurance?.Treaties.Select((treaty, t) => TreatyOf(treaty.Name, t)) ?? []
        );
        uncertainty.Prices.AddRange(PricesOf("", price => price.Premium));
        uncertainty.Parameters.AddRange(
            parameters.Select(name =>
                Ends(
                    name,
                    new DrawnFigure(
                        [.. solved.Select(draw => new Estimate(draw.Parameters[name], 0))],
                        failures.Length
                    )
                )
            )
        );
        WarnOfIntervals();
        WarnOfPredictive(uncertainty);
        return written;
    }

    private static string Listed(List<string> names)
    {
        const int MostNamed = 3;
        string rest = names.Count > MostNamed ? $" and {names.Count - MostNamed} more" : "";
        return string.Join(", ", names.Take(MostNamed)) + rest;
    }

    private LevelUncertainty LevelOf(double level, int place, PredictiveLaw law)
    {
        Interval valueAtRisk = Of($"VaR at {level}", figures =>
            figures.Total.Levels[place].ValueAtRisk
        );
        Interval shortfall = Of($"the expected shortfall at {level}", figures =>
            figures.Total.Levels[place].ExpectedShortfall
        );
        LevelFigures predictive = law.At(
            level,
            [.. solved.Select(draw => draw.Figures.Total.Levels[place].ExpectedShortfall.Value)]
        );
        return new LevelUncertainty
        {
            Level = level,
            ValueAtRiskLow = valueAtRisk.Low,
            ValueAtRiskHigh = valueAtRisk.High,
            ExpectedShortfallLow = shortfall.Low,
            ExpectedShortfallHigh = shortfall.High,
            PredictiveValueAtRisk = Written(predictive.ValueAtRisk),
            PredictiveExpectedShortfall = Written(predictive.ExpectedShortfall),
            ValueAtRiskSources = { valueAtRisk.Sources },
            ExpectedShortfallSources = { shortfall.Sources },
        };
    }

    private Interval CapitalOf(
        string name,
        CapitalMeasure measure,
        Contracts.V1.Uncertainty uncertainty
    )
    {
        // With an infinite mean to take off there is no such capital, and the draw counts as beyond
        // all others.
        Estimate Measured(Figure valueAtRisk, Figure shortfall, Figure mean) =>
            measure.Of(ToEstimate(valueAtRisk), ToEstimate(shortfall), ToEstimate(mean)) is var own
            && double.IsFinite(own.Value)
                ? own
                : Estimate.Infinite;

        Figure OfDraw(Result figures)
        {
            RiskMeasures at = figures.Total.Levels.Single(level => level.Level == measure.Level);
            return ToFigure(Measured(at.ValueAtRisk, at.ExpectedShortfall, figures.Total.Mean));
        }

        LevelUncertainty mixed = uncertainty.Levels.Single(level => level.Level == measure.Level);
        Interval interval = Of($"the capital {name}", OfDraw);
        interval.Name = name;
        interval.Predictive = Written(
            Measured(
                mixed.PredictiveValueAtRisk,
                mixed.PredictiveExpectedShortfall,
                uncertainty.Mean.Predictive
            )
        );
        return interval;
    }

    private TreatyUncertainty TreatyOf(string name, int place) =>
        new()
        {
            Name = name,
            ExpectedRecovery = OfMean($"the expected recovery of {Fault.Quote(name)}", figures =>
                figures.Reinsurance.Treaties[place].ExpectedRecovery
            ),
            PurePremium = Of($"the pure premium of {Fault.Quote(name)}", figures =>
                figures.Reinsurance.Treaties[place].PurePremium
            ),
            Prices =
            {
                PricesOf($" of {Fault.Quote(name)}", price => price.Treaties[place].Premium),
            },
        };

    private IEnumerable<Interval> PricesOf(string subject, Func<PriceFigures, Figure> premium)
    {
        foreach ((int place, PriceFigures price) in result.Prices.Index())
        {
            Interval interval = Of($"the price {Fault.Quote(price.Name)}{subject}", figures =>
                premium(figures.Prices[place])
            );
            interval.Name = price.Name;
            yield return interval;
        }
    }

    private Interval OfMean(string words, Func<Result, Figure> figure)
    {
        Interval interval = Of(words, figure);
        interval.Predictive = Written(
            new DrawnFigure(
                [.. solved.Select(draw => ToEstimate(figure(draw.Figures)))],
                failures.Length
            ).Mean
        );
        return interval;
    }

    /// <param name="words">What a warning calls it.</param>
    private Interval Of(string words, Func<Result, Figure> figure)
    {
        Estimate[] values = [.. solved.Select(draw => ToEstimate(figure(draw.Figures)))];
        var drawn = new DrawnFigure(values, failures.Length);
        Interval interval = Ends("", drawn);
        interval.Sources.AddRange(
            shares
                .Of([.. values.Select(value => value.Value)])
                .Take(MostSources)
                .Select(one => new WidthSource
                {
                    Parameter = parameters[one.Parameter],
                    Share = one.Share,
                })
        );
        Figure fitted = figure(result);
        if (
            fitted.Value + fitted.Error < interval.Low.Value - interval.Low.Error
            || fitted.Value - fitted.Error > interval.High.Value + interval.High.Error
        )
        {
            outside.Add(words);
        }

        if (double.IsFinite(drawn.Noise) && drawn.Noise > MostNoise)
        {
            noisy.Add(words);
        }

        return interval;
    }

    private Interval Ends(string name, DrawnFigure drawn) =>
        new()
        {
            Name = name,
            Low = Written(drawn.Quantile(Tail)),
            High = Written(drawn.Quantile(1 - Tail)),
        };

    private Figure Written(Estimate estimate)
    {
        Figure figure = ToFigure(estimate);
        written.Add(figure);
        return figure;
    }

    private void WarnOfFailures()
    {
        if (failures.Length == 0)
        {
            return;
        }

        string effect =
            failures.Length >= solved.Length
                ? "That leaves too few for intervals, so there are none."
                : "The intervals and the predictive figures come from the others, and are too "
                    + "narrow and too low if the failed draws were the extreme ones.";
        result.Warn(
            WarningCode.LeftOut,
            $"{failures.Length:N0} of {solved.Length + failures.Length:N0} draws of the "
                + $"parameters failed. {effect} The first failed because {failures[0]}"
        );
    }

    private void WarnOfIntervals()
    {
        if (outside.Count > 0)
        {
            result.Warn(
                WarningCode.DoubtfulFit,
                $"The fitted model's own figure lies outside the interval for {Listed(outside)}. "
                    + "The fit sits on a boundary, rests on very few data, or does not suit them."
            );
        }

        if (noisy.Count > 0)
        {
            result.Warn(
                WarningCode.TooFewTrials,
                $"The draws' own errors widen the interval for {Listed(noisy)}. If they are "
                    + "simulated, raise parameterUncertainty.trials."
            );
        }
    }

    private void WarnOfPredictive(Contracts.V1.Uncertainty uncertainty)
    {
        if (
            solved.Count(draw => double.IsInfinity(draw.Figures.Total.Mean.Value))
            is > 0
                and var infinite
        )
        {
            result.Warn(
                WarningCode.InfiniteMean,
                $"The data do not rule out an infinite mean: {infinite:N0} of {solved.Length:N0} "
                    + "draws have one. So the predictive mean and expected shortfall are "
                    + "infinite, and a capital that needs the mean counts as infinite in "
                    + "those draws."
            );
        }

        static bool IsRough(Figure figure) => ToEstimate(figure).RelativeError > MostRelativeError;
        if (
            uncertainty.Levels.FirstOrDefault(level =>
                IsRough(level.PredictiveValueAtRisk) || IsRough(level.PredictiveExpectedShortfall)
            ) is
            { } rough
        )
        {
            result.Warn(
                WarningCode.UnreliableError,
                $"At level {rough.Level} and beyond, the predictive figures rest on a few extreme "
                    + "draws. Raise parameterUncertainty.draws."
            );
        }
    }
}

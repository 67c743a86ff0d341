using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Layout;
using ShockPlatform.Reports.Words;

namespace ShockPlatform.Reports;

/// <summary>How far a calibration's data settle its figures, as tables.</summary>
internal static class UncertaintyPages
{
    private const int SourcesShown = 3;
    private const int ParametersShown = 30;

    public static void Write(Result result, Page page)
    {
        if (result.Uncertainty is not { } uncertainty)
        {
            return;
        }

        page.Heading($"Parameter uncertainty: {Display.Level(uncertainty.Confidence)} intervals");
        page.Line(
            $"From {Display.Count(uncertainty.Draws, "draw")} of the parameters, of which "
                + $"{uncertainty.FailedDraws:N0} failed."
        );
        if (uncertainty.Levels.Count == 0)
        {
            return;
        }

        Row[] rows = [.. RowsOf(result, uncertainty)];
        page.Show(
            new Table<Row>("Uncertainty", rows)
                .Text("Figure", row => row.Title)
                .Amount("fitted", row => row.Fitted)
                .Figure("low", row => row.Interval.Low)
                .Figure("high", row => row.Interval.High)
                .Figure("predictive", row => row.Interval.Predictive)
        );
        page.Paragraph(
            "Low and high bound the true model's figure. A predictive figure is that of the loss "
                + "mixed over the draws."
        );
        page.Show(
            new Table<Row>(
                "Sources of uncertainty",
                rows.Where(row => row.Interval.Sources.Count > 0)
            )
                .Text("Figure", row => row.Title)
                .Text("its width comes from", row => Sources(row.Interval))
        );
        page.Show(
            new Table<Interval>("Parameter intervals", uncertainty.Parameters)
            {
                Excerpt = new Excerpt(ParametersShown),
                HasMixedUnits = true,
            }
                .Text("Parameter", one => ParameterWords.Of(one.Name))
                .Amount("low", one => one.Low)
                .Amount("high", one => one.High)
        );
    }

    private static IEnumerable<Row> RowsOf(Result result, Uncertainty uncertainty)
    {
        yield return new Row("Mean", result.Total.ExactMean ?? result.Total.Mean, uncertainty.Mean);
        foreach (
            (RiskMeasures fitted, LevelUncertainty level) in result.Total.Levels.Zip(
                uncertainty.Levels
            )
        )
        {
            yield return new Row(
                $"VaR {Display.Level(level.Level)}",
                fitted.ValueAtRisk,
                ValueAtRiskOf(level)
            );
            yield return new Row(
                $"ES {Display.Level(level.Level)}",
                fitted.ExpectedShortfall,
                ShortfallOf(level)
            );
        }

        foreach (
            (CapitalFigures fitted, Interval interval) in result.Capital?.Figures.Zip(
                uncertainty.Capital
            ) ?? []
        )
        {
            yield return new Row(CapitalPages.Title(fitted), fitted.Capital, interval);
        }

        foreach ((PriceFigures fitted, Interval interval) in result.Prices.Zip(uncertainty.Prices))
        {
            yield return new Row($"Price {fitted.Name}", fitted.Premium, interval);
        }

        foreach ((int place, TreatyUncertainty treaty) in uncertainty.Treaties.Index())
        {
            TreatyFigures fitted = result.Reinsurance.Treaties[place];
            yield return new Row(
                $"{treaty.Name}: expected recovery",
                fitted.ExpectedRecovery,
                treaty.ExpectedRecovery
            );
            yield return new Row(
                $"{treaty.Name}: pure premium",
                fitted.PurePremium,
                treaty.PurePremium
            );
            foreach ((PriceFigures price, Interval interval) in result.Prices.Zip(treaty.Prices))
            {
                yield return new Row(
                    $"{treaty.Name}: price {price.Name}",
                    price.Treaties[place].Premium,
                    interval
                );
            }
        }
    }

    private static Interval ValueAtRiskOf(LevelUncertainty level) =>
        new()
        {
            Low = level.ValueAtRiskLow,
            High = level.ValueAtRiskHigh,
            Predictive = level.PredictiveValueAtRisk,
            Sources = { level.ValueAtRiskSources },
        };

    private static Interval ShortfallOf(LevelUncertainty level) =>
        new()
        {
            Low = level.ExpectedShortfallLow,
            High = level.ExpectedShortfallHigh,
            Predictive = level.PredictiveExpectedShortfall,
            Sources = { level.ExpectedShortfallSources },
        };

    private static string Sources(Interval interval) =>
        string.Join(
            ", ",
            interval
                .Sources.Take(SourcesShown)
                .Select(source =>
                    $"{ParameterWords.Of(source.Parameter)} ({100 * source.Share:0}%)"
                )
        );

    private sealed record Row(string Title, Figure Fitted, Interval Interval);
}

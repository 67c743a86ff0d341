using ShockPlatform.Contracts.V1;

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
        page.Table(
            ["Figure", "fitted", "low", "error", "high", "error", "predictive", "error"],
            rows.Select(Cells)
        );
        page.Line(
            "Low and high bound the true model's figure. A predictive figure is that of the loss "
                + "mixed over the draws."
        );
        page.Line();
        page.Table(
            ["Figure", "its width comes from"],
            rows.Where(row => row.Interval.Sources.Count > 0)
                .Select(row => (string[])[row.Title, Sources(row.Interval)]),
            textColumns: 2
        );
        page.Line();
        page.Table(
            ["Parameter", "low", "high"],
            uncertainty
                .Parameters.Take(ParametersShown)
                .Select(one =>
                    (string[])
                        [one.Name, Display.Beside(one.Low, one.High), Display.Amount(one.High)]
                )
        );
        if (uncertainty.Parameters.Count > ParametersShown)
        {
            page.Line(
                $"The result holds {uncertainty.Parameters.Count - ParametersShown:N0} more."
            );
        }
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

    private static string[] Cells(Row row)
    {
        string[] Pair(Figure? figure) =>
            [Display.Beside(figure, row.Fitted), figure is null ? "" : Display.Error(figure)];
        return
        [
            row.Title,
            Display.Amount(row.Fitted),
            .. Pair(row.Interval.Low),
            .. Pair(row.Interval.High),
            .. Pair(row.Interval.Predictive),
        ];
    }

    private static string Sources(Interval interval) =>
        string.Join(
            ", ",
            interval
                .Sources.Take(SourcesShown)
                .Select(source => $"{source.Parameter} {100 * source.Share:0}%")
        );

    private sealed record Row(string Title, Figure Fitted, Interval Interval);
}

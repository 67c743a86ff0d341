using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>Capital presets and stress scenarios as tables for a terminal.</summary>
internal static class CapitalPages
{
    private const int RowsShown = 10;

    public static string Title(CapitalPreset preset) =>
        preset switch
        {
            CapitalPreset.SolvencyIi => "Solvency II",
            CapitalPreset.SwissSolvencyTest => "Swiss Solvency Test",
            CapitalPreset.BaselEconomic => "Basel economic capital",
            _ => "Operational risk",
        };

    public static void Write(CapitalReport report, Page page)
    {
        page.Heading("Capital and diversification");
        page.Table(
            ["Preset", "Measure", "value", "error", "stand-alone sum", "diversification"],
            report.Figures.Select(preset =>
                (string[])
                    [
                        Title(preset.Preset),
                        $"{(preset.IsShortfall ? "ES" : "VaR")} {Display.Level(preset.Level)}{(preset.LessMean ? " less the mean" : "")}",
                        Display.Amount(preset.Capital),
                        Display.Error(preset.Capital),
                        Beside(preset.StandAloneSum, preset.Capital),
                        Beside(preset.DiversificationBenefit, preset.Capital),
                    ]
            ),
            textColumns: 2
        );
        if (report.Irb is { } irb)
        {
            page.Line(
                $"Basel IRB corporate capital at maturity {irb.Maturity}: "
                    + $"{Display.Amount(irb.Capital)} (risk-weighted assets "
                    + $"{Display.Amount(irb.RiskWeightedAssets)})"
            );
        }

        page.Line(report.Notice);
        foreach (CapitalFigures preset in report.Figures.Where(preset => preset.Parts.Count > 1))
        {
            Figure largest = preset.Parts[0].Allocated;
            page.Line();
            page.Table(
                [Title(preset.Preset), "allocated", "error", "stand-alone"],
                preset
                    .Parts.Take(RowsShown)
                    .Select(part =>
                        (string[])
                            [
                                part.Name,
                                Beside(part.Allocated, largest),
                                Display.Error(part.Allocated),
                                Beside(part.StandAlone, largest),
                            ]
                    )
            );
        }
    }

    public static void Write(ScenarioComparison comparison, Page page)
    {
        ScenarioFigures unchanged = comparison.Scenarios[0];
        page.Heading($"Scenarios, simulated on the same {comparison.Trials:N0} trials");
        page.Table(
            ["Figure", "Scenario", "value", "std. error", "change", "std. error", "relative"],
            Rows(unchanged)
                .Select((_, i) => i)
                .SelectMany(i =>
                    comparison.Scenarios.Select(scenario =>
                        Row(scenario.Name, Rows(scenario)[i], Rows(unchanged)[i].Value)
                    )
                ),
            textColumns: 2
        );
    }

    public static ScenarioRow[] Rows(ScenarioFigures scenario)
    {
        ScenarioRow[] exact = scenario.ExactMean is { } mean
            ? [new("Mean, exact", mean, null)]
            : [];
        return
        [
            .. exact,
            new("Mean", scenario.Mean, scenario.MeanChange),
            .. scenario.Levels.Select(level => new ScenarioRow(
                $"VaR {Display.Level(level.Level)}",
                level.ValueAtRisk,
                level.ValueAtRiskChange
            )),
            .. scenario.Levels.Select(level => new ScenarioRow(
                $"ES {Display.Level(level.Level)}",
                level.ExpectedShortfall,
                level.ExpectedShortfallChange
            )),
        ];
    }

    private static string[] Row(string scenario, ScenarioRow row, Figure unchanged) =>
        [
            row.Name,
            scenario,
            Beside(row.Value, unchanged),
            Display.Error(row.Value),
            Beside(row.Change, unchanged),
            row.Change is null ? "" : Display.Error(row.Change),
            row.Change is null ? "" : Display.Share(row.Change.Value, unchanged.Value),
        ];

    private static string Beside(Figure? figure, Figure reference) =>
        figure is null ? "" : Display.Amount(figure.Value, reference.Value);
}

/// <param name="Change">From the unchanged model.</param>
internal sealed record ScenarioRow(string Name, Figure Value, Figure? Change);

using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>Scenarios as tables.</summary>
internal static class ScenarioPages
{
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
            Display.Beside(row.Value, unchanged),
            Display.Error(row.Value),
            Display.Beside(row.Change, unchanged),
            row.Change is null ? "" : Display.Error(row.Change),
            row.Change is null ? "" : Display.Share(row.Change.Value, unchanged.Value),
        ];
}

/// <param name="Change">From the unchanged model.</param>
internal sealed record ScenarioRow(string Name, Figure Value, Figure? Change);

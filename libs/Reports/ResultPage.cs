using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>A result as tables for a terminal.</summary>
internal static class ResultPage
{
    private const int RowsShown = 10;

    public static void Write(Result result, TextPage page)
    {
        page.Line($"{(result.Name.Length > 0 ? result.Name : "Result")}: {Display.Count(result.UnitCount, "unit")}, {Method(result)}");
        page.Line();
        string error = result.Method == Contracts.V1.Method.Simulation ? "std. error" : "error";
        TotalLoss total = result.Total;
        page.Table(
            ["Total loss", "value", error],
            [Row("Mean", total.Mean), Row("Standard deviation", total.StandardDeviation), Row("Skewness", total.Skewness)]);
        page.Line();
        page.Table(["Level", "VaR", error, "Expected shortfall", error], total.Levels.Select(level => LevelRow(level, total.Levels[^1])));
        if (result.UnitCount > 1)
        {
            Contributions(page, "Unit", result.Units, result.UnitCount, total.Levels[^1], error);
        }

        foreach (Grouping grouping in result.Groupings)
        {
            Contributions(page, grouping.Column, grouping.Groups, grouping.GroupCount, total.Levels[^1], error);
        }

        if (result.Answers.Count > 0)
        {
            page.Line();
            page.Table(["Answer", "value", "error"], result.Answers.OrderBy(answer => answer.Key, StringComparer.Ordinal).Select(answer => Row(answer.Key, answer.Value)));
        }

        if (result.Capital is { } capital)
        {
            CapitalPages.Write(capital, page);
        }

        if (result.Scenarios is { } scenarios)
        {
            CapitalPages.Write(scenarios, page);
        }

        if (result.CrossCheck is { } check)
        {
            CrossCheck(page, check);
        }

        page.Line();
        page.Line($"Run     {(result.RunId.Length > 0 ? result.RunId : "not stored")}");
        page.Line($"Digest  {result.ResultDigest}");
    }

    private static string Method(Result result)
    {
        string? simulated = result.Simulation is { } simulation ? $"{simulation.Trials:N0} trials with seed {simulation.Seed}" : null;
        string? analytic = result.Analytic switch
        {
            null => null,
            { Points: 0 } => "analytic",
            { Exact: true, Step: var step } => $"analytic, exact on multiples of {step:G10}",
            { Step: var step } => $"analytic, on a grid of step {step:G4}",
        };
        return analytic is null ? $"simulated, {simulated}" : simulated is null ? analytic : $"{analytic}, checked by {simulated}";
    }

    private static string[] Row(string name, Figure figure) => [name, Display.Amount(figure), Display.Error(figure)];

    private static string[] LevelRow(RiskMeasures level, RiskMeasures top)
    {
        // Levels far apart each keep their own digits.
        double reference = Math.Min(top.ValueAtRisk.Value, 100 * level.ValueAtRisk.Value);
        return
        [
            Display.Level(level.Level),
            Display.Amount(level.ValueAtRisk.Value, reference),
            Display.Error(level.ValueAtRisk),
            Display.Amount(level.ExpectedShortfall.Value, reference),
            Display.Error(level.ExpectedShortfall),
        ];
    }

    private static void Contributions(TextPage page, string title, IReadOnlyList<Contribution> rows, long count, RiskMeasures top, string error)
    {
        double reference = rows.Select(row => row.Levels[^1].ExpectedShortfallContribution.Value).FirstOrDefault(double.IsFinite);
        page.Line();
        page.Line($"Contributions at {Display.Level(top.Level)}{(count > RowsShown ? $": the largest {RowsShown} of {count:N0} (--out DIR writes all)" : "")}");
        page.Table([title, "Mean", "to VaR", error, "to ES", error, "of ES"], rows.Take(RowsShown).Select(row => (string[])
        [
            row.Name.Length > 0 ? row.Name : "(empty)",
            Display.Amount(row.Mean.Value, reference),
            Display.Amount(row.Levels[^1].ValueAtRiskContribution.Value, reference),
            Display.Error(row.Levels[^1].ValueAtRiskContribution),
            Display.Amount(row.Levels[^1].ExpectedShortfallContribution.Value, reference),
            Display.Error(row.Levels[^1].ExpectedShortfallContribution),
            Display.Share(row.Levels[^1].ExpectedShortfallContribution.Value, top.ExpectedShortfall.Value),
        ]));
    }

    private static void CrossCheck(TextPage page, CrossCheck check)
    {
        page.Line();
        page.Line(check.Comparisons.Count == 0 ? "No figure could be compared." : check.Agrees ? $"The engines agree on the {Display.Count(check.Comparisons.Count, "figure")} compared." : "THE ENGINES DISAGREE.");
        page.Table(
            ["Figure", "analytic", "simulated", "std. error", "agree"],
            check.Comparisons.Where(row => !row.Agrees || row.Figure.StartsWith("total.", StringComparison.Ordinal)).Select(row => (string[])
            [
                row.Figure,
                Display.Amount(row.Analytic),
                Display.Amount(row.Simulated.Value, row.Analytic.Value),
                Display.Error(row.Simulated),
                row.Agrees ? "yes" : "NO",
            ]));
    }
}

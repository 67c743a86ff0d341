using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>
/// A result as headings and tables, for a terminal and, in parts, for the report.
/// </summary>
internal static class ResultPage
{
    private const int RowsShown = 10;

    public static void Write(Result result, Page page)
    {
        page.Line($"{(result.Name.Length > 0 ? result.Name : "Result")}: {Summary(result)}");
        if (result.Total is not null)
        {
            page.Line();
            WriteTotal(result, page);
            WriteContributions(result, page);
        }

        WriteAdditions(result, page);
        TablePages.Write(result.Tables, page);
        page.Line();
        WriteIdentity(result, page);
    }

    public static string Summary(Result result)
    {
        string? simulated = result.Simulation is { } simulation
            ? $"{simulation.Trials:N0} trials with seed {simulation.Seed}"
            : null;
        string? analytic = result.Analytic switch
        {
            null => null,
            { Years: > 0 and var years } =>
                $"exact for the table's {years:N0} years, with their sampling error",
            { Points: 0 } => "analytic",
            { Exact: true, Step: var step } => $"analytic, exact on multiples of {step:G10}",
            { Step: var step } => $"analytic, on a grid of step {step:G4}",
        };
        string method = (analytic, simulated) switch
        {
            (null, _) => $"simulated, {simulated}",
            (_, null) => analytic,
            _ => $"{analytic}, checked by {simulated}",
        };
        string? figures = result.Total is null
            ? null
            : $"{Display.Count(result.UnitCount, "unit")}, {method}";
        return result switch
        {
            { Fit: null } => $"{figures}",
            { Total: null } => FitPages.Summary(result.Fit),
            _ => $"{figures}, from {FitPages.Summary(result.Fit)}",
        };
    }

    public static void WriteTotal(Result result, Page page)
    {
        TotalLoss total = result.Total;
        page.Table(
            [
                result.Reinsurance is null ? "Total loss" : "Total loss, net",
                "value",
                ErrorTitle(result),
            ],
            [
                .. MeanRows(total),
                Row("Standard deviation", total.StandardDeviation),
                Row("Skewness", total.Skewness),
            ]
        );
        page.Line();
        page.Table(
            ["Level", "VaR", ErrorTitle(result), "Expected shortfall", ErrorTitle(result)],
            total.Levels.Select(level => LevelRow(level, total.Levels[^1]))
        );
    }

    /// <param name="illustrate">
    /// Is given each table's subject and rows, just before the table.
    /// </param>
    public static void WriteContributions(
        Result result,
        Page page,
        Action<string, IReadOnlyList<Contribution>>? illustrate = null
    )
    {
        RiskMeasures top = result.Total.Levels[^1];
        Grouping units = new()
        {
            Column = "unit",
            GroupCount = result.UnitCount,
            Groups = { result.Units.Take(RowsShown) },
        };
        foreach (
            Grouping grouping in result.UnitCount > 1
                ? result.Groupings.Prepend(units)
                : result.Groupings
        )
        {
            Contribution[] rows = [.. grouping.Groups.Take(RowsShown)];
            double reference = rows.Select(row =>
                    row.Levels[^1].ExpectedShortfallContribution.Value
                )
                .FirstOrDefault(double.IsFinite);
            page.Heading(
                $"Contributions at {Display.Level(top.Level)}, by "
                    + $"{grouping.Column}{(grouping.GroupCount > RowsShown ? $": the largest {RowsShown} of {grouping.GroupCount:N0}" : "")}"
            );
            illustrate?.Invoke($"Who carries the tail, by {grouping.Column}.", rows);
            page.Table(
                [
                    grouping.Column,
                    "mean",
                    "to VaR",
                    ErrorTitle(result),
                    "to ES",
                    ErrorTitle(result),
                    "of ES",
                ],
                rows.Select(row => ShareRow(row, reference, top))
            );
        }
    }

    /// <summary>The parts that only some jobs ask for.</summary>
    public static void WriteAdditions(Result result, Page page)
    {
        TreatyPages.Write(result, page);
        PricePages.Write(result, page);
        if (result.Answers.Count > 0)
        {
            page.Heading("Answers");
            page.Table(
                ["Question", "value", "error"],
                result
                    .Answers.OrderBy(answer => answer.Key, StringComparer.Ordinal)
                    .Select(answer => Row(answer.Key, answer.Value))
            );
        }

        if (result.Capital is { } capital)
        {
            CapitalPages.Write(capital, page);
        }

        CompanyPages.Write(result, page);
        CreditPages.Write(result, page);
        UncertaintyPages.Write(result, page);
        if (result.Scenarios is { } scenarios)
        {
            ScenarioPages.Write(scenarios, page);
        }

        if (result.CrossCheck is { } check)
        {
            CrossCheck(page, check);
        }

        if (result.Fit is { } fit)
        {
            FitPages.Write(fit, page, result.Total is not null);
        }
    }

    public static void WriteIdentity(Result result, Page page)
    {
        page.Line($"Run     {(result.RunId.Length > 0 ? result.RunId : "not stored")}");
        page.Line($"Digest  {result.ResultDigest}");
    }

    public static string[] Row(string name, Figure figure) =>
        [name, Display.Amount(figure), Display.Error(figure)];

    private static string[][] MeanRows(TotalLoss total) =>
        total.ExactMean is { } exact && exact.Value != total.Mean.Value
            ? [Row("Mean, exact", exact), Row("Mean of the trials", total.Mean)]
            : [Row("Mean", total.Mean)];

    private static string ErrorTitle(Result result) =>
        result.Method == Method.Simulation || result.Analytic?.Years > 0 ? "std. error" : "error";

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

    private static string[] ShareRow(Contribution row, double reference, RiskMeasures top) =>
        [
            row.Name.Length > 0 ? row.Name : "(empty)",
            Display.Amount(row.Mean.Value, reference),
            Display.Amount(row.Levels[^1].ValueAtRiskContribution.Value, reference),
            Display.Error(row.Levels[^1].ValueAtRiskContribution),
            Display.Amount(row.Levels[^1].ExpectedShortfallContribution.Value, reference),
            Display.Error(row.Levels[^1].ExpectedShortfallContribution),
            Display.Share(
                row.Levels[^1].ExpectedShortfallContribution.Value,
                top.ExpectedShortfall.Value
            ),
        ];

    private static void CrossCheck(Page page, CrossCheck check)
    {
        page.Heading(
            check switch
            {
                { Comparisons.Count: 0 } => "No figure of the two engines could be compared",
                { Agrees: true } => "The engines agree on the "
                    + $"{Display.Count(check.Comparisons.Count, "figure")} "
                    + "compared",
                _ => "THE ENGINES DISAGREE",
            }
        );
        page.Table(
            ["Figure", "analytic", "simulated", "std. error", "agree"],
            check
                .Comparisons.Where(row =>
                    !row.Agrees || row.Figure.StartsWith("total.", StringComparison.Ordinal)
                )
                .Select(row =>
                    (string[])
                        [
                            row.Figure,
                            Display.Amount(row.Analytic),
                            Display.Amount(row.Simulated.Value, row.Analytic.Value),
                            Display.Error(row.Simulated),
                            row.Agrees ? "yes" : "NO",
                        ]
                )
        );
    }
}

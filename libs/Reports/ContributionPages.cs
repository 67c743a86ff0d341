using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Layout;

namespace ShockPlatform.Reports;

/// <summary>Who carries the tail: the units, then each grouping.</summary>
internal static class ContributionPages
{
    private const string Units = "unit";

    public static Grouping UnitsOf(Result result) =>
        new()
        {
            Column = Units,
            GroupCount = result.UnitCount,
            Groups = { result.Units },
        };

    /// <summary>How many groups there are by a column, or how many units if it is empty.</summary>
    public static long CountOf(Result result, string column) =>
        column.Length == 0
            ? result.UnitCount
            : result.Groupings.FirstOrDefault(grouping => grouping.Column == column)?.GroupCount
                ?? 0;

    public static void Write(ReportedRun report, Page page)
    {
        Result result = report.Result;
        if (result.UnitCount <= 1 && result.Groupings.Count == 0)
        {
            return;
        }

        page.Section("Who carries the risk");
        page.Explain(
            "A contribution is a part's mean loss in the outcomes that make up VaR, or expected "
                + "shortfall (ES). The contributions add up to that figure."
        );
        if (result.UnitCount > 1)
        {
            Write(report, UnitsOf(result), "", page);
        }

        foreach (Grouping grouping in result.Groupings)
        {
            Write(report, grouping, grouping.Column, page);
        }
    }

    /// <param name="column">Empty for the units.</param>
    private static void Write(ReportedRun report, Grouping grouping, string column, Page page)
    {
        RiskMeasures[] levels = [.. report.Result.Total.Levels];
        string subject = Display.Words(grouping.Column);
        IEnumerable<Contribution> rows =
            report.Contributions is { } blocks && grouping.GroupCount > grouping.Groups.Count
                ? Whole(blocks, column)
                : grouping.Groups;
        Table<Contribution> table = new Table<Contribution>($"By {subject}", rows)
        {
            Excerpt = Excerpt.Largest with
            {
                Count = grouping.GroupCount,
                File = column.Length == 0 ? "contributions.csv" : "groups.csv",
            },
        }
            .Text(subject, row => Display.Label(row.Name))
            .Amount("mean", row => row.Mean);
        foreach (
            (int i, RiskMeasures level) in levels.Index().Skip(page.IsWhole ? 0 : levels.Length - 1)
        )
        {
            table
                .Figure($"to VaR {Display.Level(level.Level)}", row =>
                    row.Levels[i].ValueAtRiskContribution
                )
                .Figure($"to ES {Display.Level(level.Level)}", row =>
                    row.Levels[i].ExpectedShortfallContribution
                );
        }

        page.Heading($"Contributions by {subject}");
        page.Show(
            table.Share("share of ES", row =>
                row.Levels[^1].ExpectedShortfallContribution.Over(levels[^1].ExpectedShortfall)
            )
        );
    }

    private static IEnumerable<Contribution> Whole(
        IEnumerable<ContributionBlock> blocks,
        string column
    ) =>
        blocks
            .Where(block => block.Column == column)
            .SelectMany(block => block.Names.Select((name, row) => RowOf(block, name, row)))
            .OrderByDescending(row => row.Levels[^1].ExpectedShortfallContribution.Value);

    private static Contribution RowOf(ContributionBlock block, string name, int row)
    {
        Figure At(FigureColumn column) =>
            new() { Value = column.Values[row], Error = column.Errors[row] };
        return new Contribution
        {
            Name = name,
            Mean = At(block.Means),
            Levels =
            {
                block.Levels.Select(level => new LevelContribution
                {
                    Level = level.Level,
                    ValueAtRiskContribution = At(level.ValueAtRiskContributions),
                    ExpectedShortfallContribution = At(level.ExpectedShortfallContributions),
                }),
            },
        };
    }
}

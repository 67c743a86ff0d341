using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Html;
using ShockPlatform.Reports.Layout;

namespace ShockPlatform.Reports;

/// <summary>The few parts that carry most of the capital, for the first page.</summary>
internal static class DriverPages
{
    private const int DriversShown = 5;

    // More units than these say less than a grouping of them does.
    private const int FewUnits = 12;

    // Of the capital. Shares of VaR with a larger error rest on too few outcomes to lead a report.
    private const double MostError = 0.1;

    public static void Write(Result result, Page page)
    {
        if (Choose(result) is not { } grouping)
        {
            return;
        }

        var headline = Headline.Of(result);
        Figure capital = headline.CapitalOf(result);
        bool isSplit =
            capital.Value > 0
            && Largest(grouping, headline)
                .All(row => row.Figure!.Error <= MostError * capital.Value);
        if (isSplit)
        {
            Write(grouping, headline, new NamedFigure("the capital", capital), page);
        }
        else
        {
            Headline tail = headline with { IsShortfall = true, LessMean = false };
            Write(
                grouping,
                tail,
                new NamedFigure(tail.Measure, tail.CapitalOf(result.Total)),
                page
            );
        }
    }

    private static void Write(Grouping grouping, Headline measure, NamedFigure whole, Page page)
    {
        NamedFigure[] largest = Largest(grouping, measure);
        if (largest.Length == 0 || !double.IsNormal(whole.Figure!.Value))
        {
            return;
        }

        long others = grouping.GroupCount - largest.Length;
        Figure? rest = whole.Figure.Less(Derived.Sum([.. largest.Select(row => row.Figure!)]));
        NamedFigure[] rows =
            others > 0 ? [.. largest, new(Display.Count(others, "other"), rest)] : largest;
        string subject = Display.Words(grouping.Column);
        page.Heading($"What drives {whole.Name}, by {subject}");
        page.Illustrate(() => BarCharts.Bars($"Contribution to {whole.Name}", largest, ""));
        page.Show(
            new Table<NamedFigure>("Drivers", rows)
                .Text(subject, row => row.Name)
                .Figure("contribution", row => row.Figure)
                .Share("share", row => row.Figure.Over(whole.Figure))
        );
    }

    // One more is named, rather than called "1 other".
    private static NamedFigure[] Largest(Grouping grouping, Headline measure) =>
        [
            .. grouping
                .Groups.Select(row => new NamedFigure(
                    Display.Label(row.Name),
                    measure.CapitalOf(row)
                ))
                .Where(row => double.IsFinite(row.Figure?.Value ?? double.NaN))
                .OrderByDescending(row => row.Figure!.Value)
                .Take(grouping.GroupCount == DriversShown + 1 ? DriversShown + 1 : DriversShown),
        ];

    private static Grouping? Choose(Result result)
    {
        Grouping units = ContributionPages.UnitsOf(result);
        IEnumerable<Grouping> candidates =
        [
            .. result.Groupings.Where(grouping => grouping.Column == result.Capital?.StandAloneBy),
            .. result.Groupings.Where(grouping => grouping.Column == "part"),
            .. result.UnitCount <= FewUnits ? [units] : (Grouping[])[],
            .. result.Groupings,
            units,
        ];
        return candidates.FirstOrDefault(grouping => grouping.GroupCount > 1);
    }
}

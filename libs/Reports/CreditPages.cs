using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Html;
using ShockPlatform.Reports.Layout;

namespace ShockPlatform.Reports;

/// <summary>
/// A credit book's walk from an earlier book, its regulatory capital and its concentration.
/// </summary>
internal static class CreditPages
{
    public static void Write(Result result, Page page)
    {
        WriteWalk(result.Walk, page);
        if (result.Capital?.Irb is { } irb)
        {
            Write(irb, result, page);
        }

        if (result.Concentration is { } concentration)
        {
            Write(concentration, result, page);
        }
    }

    public static void WriteWalk(CapitalWalk? walk, Page page)
    {
        if (walk is null)
        {
            return;
        }

        page.Heading("Why capital changed");
        page.Paragraph(
            $"Capital is {Headline.MeasureOf(walk.Level, walk.IsShortfall, walk.LessMean)}. The "
                + "steps are applied in this order."
        );
        page.Illustrate(() => Waterfall(walk));
        WalkRow[] rows =
        [
            new("before", null, walk.Before),
            .. walk.Steps.Select(step => new WalkRow(Title(step.Cause), step, step.Capital)),
            new("after", null, walk.After),
        ];
        page.Show(
            new Table<WalkRow>("Walk", rows)
                .Text("Step", row => row.Name)
                .Text("moved most by", row => row.Step?.Movers.FirstOrDefault()?.Name ?? "")
                .Count("borrowers", row => row.Step?.Borrowers)
                .Figure("change", row => row.Step?.Change)
                .Figure("capital", row => row.Capital)
        );
        page.Show(
            new Table<WalkMover>("Walk by borrower", walk.Movers) { Excerpt = Excerpt.Largest }
                .Text("Borrower", mover => mover.Name)
                .Text("through", mover => string.Join(", ", mover.Causes.Select(Title)))
                .Figure("change of its share", mover => mover.Change)
        );
    }

    public static string Title(WalkCause cause) =>
        cause switch
        {
            WalkCause.Pd => "PD or rating",
            WalkCause.Lgd => "LGD",
            WalkCause.New => "new borrowers",
            WalkCause.Model => "model settings and sectors",
            WalkCause.Method => "method and sample",
            _ => Display.Name(cause),
        };

    private static Markup Waterfall(CapitalWalk walk) =>
        BarCharts.Waterfall(
            "Capital",
            [
                WaterfallStep.Total("Before", walk.Before),
                .. walk.Steps.Select(step => WaterfallStep.Change(Title(step.Cause), step.Change)),
                WaterfallStep.Total("After", walk.After),
            ],
            "From the earlier book's capital to this one's."
        );

    private static void Write(IrbCapital irb, Result result, Page page)
    {
        page.Heading("Basel IRB");
        page.Paragraph(
            $"Basel IRB capital is {Display.Known(irb.Capital)}, on risk-weighted assets of "
                + $"{Display.Known(irb.RiskWeightedAssets)}."
        );
        if (irb.Details is not { } details)
        {
            return;
        }

        page.Paragraph(
            $"A loan with no maturity of its own has {irb.Maturity} years. Floors raised "
                + $"{Display.Count(details.PdsFloored, "PD")} and "
                + $"{Display.Count(details.LgdsFloored, "LGD")}."
        );
        foreach (IrbGrouping grouping in details.Groupings)
        {
            string subject = Display.Words(grouping.Column);
            page.Show(
                new Table<IrbGroup>($"IRB by {subject}", grouping.Groups)
                {
                    Excerpt = Excerpt.Largest with
                    {
                        Count = ContributionPages.CountOf(result, grouping.Column),
                        File = "irb.csv",
                    },
                    Total = new IrbGroup(details.Total) { Name = "all" },
                }
                    .Text(subject, group =>
                        grouping.Column == "assetClass"
                            ? Display.Words(group.Name)
                            : Display.Label(group.Name)
                    )
                    .Amount("exposure", group => group.Exposure)
                    .Amount("expected loss", group => group.ExpectedLoss)
                    .Amount("capital", group => group.Capital)
                    .Amount("risk-weighted assets", group => group.RiskWeightedAssets)
                    .Share("risk weight", group => group.RiskWeight)
            );
        }
    }

    private static void Write(Concentration concentration, Result result, Page page)
    {
        NamedFigure[] effects =
        [
            new("with one factor and no large names", concentration.OneFactorCapital),
            new("sector effect", concentration.SectorEffect),
            new("name effect", concentration.NameEffect),
            new("as modelled", concentration.Total.Capital),
        ];
        page.Heading("Concentration");
        page.Show(
            new Table<NamedFigure>("Concentration", effects)
                .Text("Capital", row => row.Name)
                .Figure("value", row => row.Figure)
        );
        foreach (ConcentrationTable table in concentration.Tables)
        {
            string subject = table.Column.Length > 0 ? Display.Words(table.Column) : "obligor";
            double index = table.HerfindahlIndex.Value;
            page.Heading($"Concentration by {subject}");
            page.Paragraph(
                "The Herfindahl index is "
                    + $"{index:G3}{(index > 0 ? $", as for {1 / index:N1} equal exposures" : "")}."
            );
            page.Show(
                new Table<ConcentrationPart>($"Concentration by {subject}", table.Parts)
                {
                    Excerpt = Excerpt.Largest with
                    {
                        Count = ContributionPages.CountOf(result, table.Column),
                        File = "concentration.csv",
                    },
                    Total = new ConcentrationPart(concentration.Total) { Name = "all" },
                }
                    .Text(subject, part => Display.Label(part.Name))
                    .Amount("exposure", part => part.Exposure)
                    .Amount("expected loss", part => part.ExpectedLoss)
                    .Figure("capital", part => part.Capital)
                    .Share("capital / exposure", part => part.CapitalPerExposure)
            );
        }
    }

    private sealed record WalkRow(string Name, WalkStep? Step, Figure Capital);
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Html;
using ShockPlatform.Reports.Layout;

namespace ShockPlatform.Reports;

/// <summary>The capital measures, what diversification saves, and what goes with them.</summary>
internal static class CapitalPages
{
    private const int PartsDrawn = 8;

    public static string Title(CapitalFigures figures) =>
        figures.Name.Length > 0 ? figures.Name : Title(figures.Preset);

    public static string Title(CapitalPreset preset) =>
        preset switch
        {
            CapitalPreset.SolvencyIi => "Solvency II",
            CapitalPreset.SwissSolvencyTest => "Swiss Solvency Test",
            CapitalPreset.BaselEconomic => "Basel economic capital",
            _ => "Operational risk",
        };

    public static void Write(Result result, Page page)
    {
        if (result is { Capital: null, Dependence: null, Concentration: null, Walk: null })
        {
            return;
        }

        page.Section("Capital and diversification");
        if (result.Capital is { } capital)
        {
            Write(capital, ContributionPages.CountOf(result, capital.StandAloneBy), page);
        }

        CompanyPages.Write(result, page);
        CreditPages.Write(result, page);
    }

    private static void Write(CapitalReport report, long partCount, Page page)
    {
        page.Show(
            new Table<CapitalFigures>("Capital", report.Figures.SelectMany(WithLessMean))
                .Group("Capital", Title)
                .Text("measure", row =>
                    Headline.MeasureOf(row.Level, row.IsShortfall, row.LessMean)
                )
                .Figure("value", row => row.Capital)
                .Amount("stand-alone sum", row => HasParts(row) ? row.StandAloneSum : null)
                .Amount("diversification", row => HasParts(row) ? row.DiversificationBenefit : null)
        );
        page.Paragraph(report.Notice);
        string subject =
            report.StandAloneBy.Length > 0 ? Display.Words(report.StandAloneBy) : "unit";
        foreach (CapitalFigures measure in report.Figures.Where(HasParts))
        {
            page.Heading($"{Title(measure)}, by {subject}");
            page.Illustrate(() => Diversification(measure));
            page.Show(
                new Table<CapitalPart>($"Allocation, {Title(measure)}", measure.Parts)
                {
                    Excerpt = Excerpt.Largest with { Count = partCount, File = "capital.csv" },
                }
                    .Text(subject, part => Display.Label(part.Name))
                    .Amount("stand-alone", part => part.StandAlone)
                    .Figure("allocated", part => part.Allocated)
                    .Share("share", part => part.Allocated.Over(measure.Capital))
            );
        }
    }

    private static bool HasParts(CapitalFigures measure) => measure.Parts.Count > 1;

    private static IEnumerable<CapitalFigures> WithLessMean(CapitalFigures measure)
    {
        yield return measure;
        if (measure.CapitalLessMean is { } lessMean)
        {
            yield return new CapitalFigures
            {
                Preset = measure.Preset,
                Name = measure.Name,
                Level = measure.Level,
                IsShortfall = measure.IsShortfall,
                LessMean = true,
                Capital = lessMean,
            };
        }
    }

    private static Markup Diversification(CapitalFigures measure)
    {
        if (measure is not { StandAloneSum: { } sum, DiversificationBenefit: { } benefit })
        {
            return default;
        }

        CapitalPart[] drawn =
        [
            .. measure
                .Parts.Where(part => part.StandAlone is not null)
                .OrderByDescending(part => part.StandAlone.Value)
                .Take(PartsDrawn),
        ];
        List<WaterfallStep> steps =
        [
            .. drawn.Select(part =>
                WaterfallStep.Change(Display.Label(part.Name), part.StandAlone)
            ),
        ];
        if (
            measure.Parts.Count > drawn.Length
            && sum.Less(Derived.Sum([.. drawn.Select(part => part.StandAlone)])) is { } rest
        )
        {
            steps.Add(
                WaterfallStep.Change(
                    Display.Count(measure.Parts.Count - drawn.Length, "other"),
                    rest
                )
            );
        }

        steps.Add(WaterfallStep.Total("Stand-alone sum", sum));
        steps.Add(
            WaterfallStep.Change("Diversification", new Figure(benefit) { Value = -benefit.Value })
        );
        steps.Add(WaterfallStep.Total("Capital", measure.Capital));
        return BarCharts.Waterfall(
            "Capital",
            steps,
            "What each part would need alone, and what is saved because their worst years do not "
                + "all coincide."
        );
    }
}

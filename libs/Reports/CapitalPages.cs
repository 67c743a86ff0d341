using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>Capital measures as tables for a terminal.</summary>
internal static class CapitalPages
{
    private const int RowsShown = 10;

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

    public static void Write(CapitalReport report, Page page)
    {
        page.Heading("Capital and diversification");
        page.Table(
            ["Capital", "Measure", "value", "error", "stand-alone sum", "diversification"],
            report.Figures.SelectMany(Rows),
            textColumns: 2
        );
        CreditPages.WriteIrb(report.Irb, page);
        page.Line(report.Notice);
        foreach (CapitalFigures preset in report.Figures.Where(preset => preset.Parts.Count > 1))
        {
            Figure largest = preset.Parts[0].Allocated;
            page.Line();
            page.Table(
                [Title(preset), "allocated", "error", "stand-alone"],
                preset
                    .Parts.Take(RowsShown)
                    .Select(part =>
                        (string[])
                            [
                                part.Name,
                                Display.Beside(part.Allocated, largest),
                                Display.Error(part.Allocated),
                                Display.Beside(part.StandAlone, largest),
                            ]
                    )
            );
        }
    }

    private static IEnumerable<string[]> Rows(CapitalFigures figures)
    {
        string measure = $"{(figures.IsShortfall ? "ES" : "VaR")} {Display.Level(figures.Level)}";
        yield return
        [
            Title(figures),
            figures.LessMean ? $"{measure} less the mean" : measure,
            Display.Amount(figures.Capital),
            Display.Error(figures.Capital),
            Display.Beside(figures.StandAloneSum, figures.Capital),
            Display.Beside(figures.DiversificationBenefit, figures.Capital),
        ];
        if (figures.CapitalLessMean is { } lessMean)
        {
            yield return
            [
                "",
                $"{measure} less the mean",
                Display.Beside(lessMean, figures.Capital),
                Display.Error(lessMean),
                "",
                "",
            ];
        }
    }
}

using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>Capital presets as tables for a terminal.</summary>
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
                        $"{(preset.IsShortfall ? "ES" : "VaR")} "
                            + $"{Display.Level(preset.Level)}{(preset.LessMean ? " less the mean" : "")}",
                        Display.Amount(preset.Capital),
                        Display.Error(preset.Capital),
                        Display.Beside(preset.StandAloneSum, preset.Capital),
                        Display.Beside(preset.DiversificationBenefit, preset.Capital),
                    ]
            ),
            textColumns: 2
        );
        CreditPages.WriteIrb(report.Irb, page);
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
                                Display.Beside(part.Allocated, largest),
                                Display.Error(part.Allocated),
                                Display.Beside(part.StandAlone, largest),
                            ]
                    )
            );
        }
    }
}

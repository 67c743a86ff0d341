using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

internal static class CapitalCsv
{
    /// <summary>
    /// Each preset's allocation to every unit and every group, with the stand-alone figure of those
    /// that have one.
    /// </summary>
    public static void Write(
        CapitalReport report,
        IEnumerable<ContributionBlock> contributions,
        Stream output
    )
    {
        var header = new CsvBuffer();
        header
            .Text("preset")
            .Text("column")
            .Text("name")
            .Text("allocated")
            .Text("allocatedError")
            .Text("standAlone")
            .Text("standAloneError")
            .EndRow();
        output.Write(header.Written);
        foreach (CapitalFigures preset in report.Figures)
        {
            Dictionary<string, Figure?> alone = preset.Parts.ToDictionary(
                part => part.Name,
                part => (Figure?)part.StandAlone
            );
            foreach (ContributionBlock block in contributions)
            {
                output.Write(
                    Rows(preset, block, block.Column == report.StandAloneBy ? alone : []).Written
                );
            }
        }
    }

    public static void Write(ScenarioComparison comparison, Stream output)
    {
        var csv = new CsvBuffer();
        csv.Text("scenario")
            .Text("figure")
            .Text("value")
            .Text("error")
            .Text("change")
            .Text("changeError")
            .EndRow();
        foreach (ScenarioFigures scenario in comparison.Scenarios)
        {
            foreach ((string name, Figure value, Figure? change) in ScenarioPages.Rows(scenario))
            {
                Optional(Optional(csv.Text(scenario.Name).Text(name), value), change).EndRow();
            }
        }

        output.Write(csv.Written);
    }

    private static CsvBuffer Rows(
        CapitalFigures preset,
        ContributionBlock block,
        Dictionary<string, Figure?> alone
    )
    {
        LevelColumns level = block.Levels.Single(known => known.Level == preset.Level);
        FigureColumn shares = preset.IsShortfall
            ? level.ExpectedShortfallContributions
            : level.ValueAtRiskContributions;
        var csv = new CsvBuffer(100 * block.Names.Count);
        foreach ((int row, string name) in block.Names.Index())
        {
            csv.Text(CapitalPages.Title(preset)).Text(block.Column).Text(name);
            csv.Number(shares.Values[row] - (preset.LessMean ? block.Means.Values[row] : 0))
                .Error(shares.Errors[row]);
            Optional(csv, alone.GetValueOrDefault(name)).EndRow();
        }

        return csv;
    }

    private static CsvBuffer Optional(CsvBuffer csv, Figure? figure) =>
        figure is null ? csv.Text("").Text("") : csv.Number(figure.Value).Error(figure.Error);
}

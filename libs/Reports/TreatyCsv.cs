using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>treaties.csv: each treaty's figures, and then their errors.</summary>
internal static class TreatyCsv
{
    private static readonly string[] Fields =
    [
        "expectedRecovery",
        "standardDeviation",
        "attachmentProbability",
        "exhaustionProbability",
        "purePremium",
        "rateOnLine",
    ];

    public static void Write(ReinsuranceReport report, Stream stream)
    {
        var csv = new CsvBuffer();
        Array.ForEach(["name", .. Fields, .. Fields.Select(name => $"{name}Error")], name =>
            csv.Text(name)
        );
        csv.EndRow();
        foreach (TreatyFigures row in report.Treaties)
        {
            Figure?[] figures =
            [
                row.ExpectedRecovery,
                row.StandardDeviation,
                row.AttachmentProbability,
                row.ExhaustionProbability,
                row.PurePremium,
                row.RateOnLine,
            ];
            csv.Text(row.Name);
            Array.ForEach(figures, figure =>
                _ = figure is null ? csv.Text("") : csv.Number(figure.Value)
            );
            Array.ForEach(figures, figure =>
                _ = figure is null ? csv.Text("") : csv.Error(figure.Error)
            );
            csv.EndRow();
        }

        stream.Write(csv.Written);
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Measures;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>
/// The files that give a credit book's regulatory capital and concentration row by row.
/// </summary>
internal static class CreditExports
{
    public static Attachment Irb(CreditExposures book, IrbTerms terms) =>
        new("irb.csv", (stream, context) =>
        {
            LoanTape tape = book.Tape;
            using var csv = new CsvExport(
                stream,
                "obligor,facility,asset_class,exposure,pd,lgd,maturity,expected_loss,capital,risk_weighted_assets,risk_weight"
            );
            for (int i = 0; i < tape.Rows; i++)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                IrbRow row = terms.Row(book, i);
                double assets = BaselIrb.AssetsPerCapital * row.Capital;
                string names =
                    $"{CsvExport.Text(tape.Names[tape.ObligorOf(i)])},{CsvExport.Text(tape.Facilities?.Names[i] ?? "")},{AssetClasses.NameOf(row.AssetClass)}";
                csv.Row(
                    $"{names},{row.Exposure},{row.Pd},{row.Lgd:G15},{row.Maturity},{row.ExpectedLoss},{row.Capital},{assets},{Ratio(assets, row.Exposure)}"
                );
            }
        });

    public static Attachment Concentration(LoanTape tape, Job job) =>
        new("concentration.csv", (stream, context) =>
        {
            CapitalMeasure measure = LeadMeasure.Of(job);
            using var csv = new CsvExport(
                stream,
                "grouping,name,exposure,expected_loss,capital,capital_error,capital_per_exposure"
            );

            // The tape's groupings are the first of the model's.
            foreach (
                (ExposureTable table, Shares shares) in ExposureTable.All(tape).Zip(context.Shares)
            )
            {
                LevelShares at = shares.Levels[job.Levels.IndexOf(measure.Level)];
                string column = CsvExport.Text(table.Column);
                for (int j = 0; j < table.Names.Count; j++)
                {
                    Estimate capital = measure.Of(
                        at.ValueAtRisk[j],
                        at.ExpectedShortfall[j],
                        Estimate.FromFormula(shares.Means[j])
                    );
                    csv.Row(
                        $"{column},{CsvExport.Text(table.Names[j])},{table.Exposures[j]},{shares.Means[j]},{capital.Value},{capital.Error:G3},{Ratio(capital.Value, table.Exposures[j])}"
                    );
                }
            }
        });

    private static double? Ratio(double amount, double exposure) =>
        exposure > 0 ? amount / exposure : null;
}

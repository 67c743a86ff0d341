using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Queries;
using ShockPlatform.Pipeline.Resolving;
using ShockMessage = ShockPlatform.Contracts.V1.CommonShockModel;

namespace ShockPlatform.Pipeline.Models.CommonShock;

/// <summary>The exceedance curves of a common shock model, and the files that it writes.</summary>
/// <param name="returnPeriods">Rising.</param>
internal sealed class ShockExports(
    ShockModel model,
    NamedShocks shocks,
    double[] returnPeriods,
    OccurrenceQueries occurrences
)
{
    private const double MostSets = 1 << 20;

    private static readonly Bounds Periods = new(1, 1e7, "a number of periods");

    private readonly ExceedanceFacts curves = new(returnPeriods, occurrences, hasEvents: true);

    /// <summary>The checks that need no model. Gives the return periods, rising.</summary>
    public static double[] Check(ShockMessage message, Field at)
    {
        double[] periods = ExceedanceFacts.Check(message.ReturnPeriods, at["returnPeriods"]);
        if (message.HasExportPeriods)
        {
            at["exportPeriods"].Checked(message.ExportPeriods, Periods);
        }

        return periods;
    }

    public Dictionary<string, Answer> Facts() => curves.Facts().ToDictionary();

    public List<Attachment> Attachments(ShockMessage message, Field at)
    {
        List<Attachment> attachments = returnPeriods.Length > 0 ? [curves.Table] : [];
        if (message.HasExportPeriods)
        {
            ShockBook book = model.Book;
            double rows =
                message.ExportPeriods
                * book.Horizon
                * (
                    book.Events.RatesByLosses().Sum(group => group.Key * group.Value)
                    + book.Active.Sum(RowsPerYear)
                );
            if (rows > CsvExport.MostRows)
            {
                at["exportPeriods"]
                    .Report(
                        $"would give about {rows:N0} rows, past the limit of "
                            + $"{CsvExport.MostRows:N0}. Ask for fewer periods."
                    );
            }

            attachments.Add(
                new("plt.csv", (stream, context) =>
                    WritePeriods(stream, message.ExportPeriods, context)
                )
            );
        }

        if (message.ExportFatalRates)
        {
            if (!(FatalShocks.Sets(shocks.ByUnit) <= MostSets))
            {
                at["exportFatalRates"]
                    .Report(
                        $"would list more than {MostSets:N0} sets: a shock with "
                            + "independent triggers has 2^n for n units. "
                            + "Ask for single sets with the fatalRate query."
                    );
            }

            attachments.Add(new("fatal-rates.csv", WriteFatalRates));
        }

        return attachments;

        static double RowsPerYear(HitStream stream) =>
            stream.Rate * stream.Hits.Sum(hit => Math.Min(hit.Count * hit.Probability, 1));
    }

    // The periods are the simulation's first trials. A loan book's pools are no units of the job,
    // so it is one summary.
    private void WritePeriods(Stream stream, long periods, AnswerContext context)
    {
        using var csv = new CsvExport(
            stream,
            "Period,PeriodWeight,EventId,Year,Month,Day,Hour,Minute,SummaryId,SampleId,Loss,ImpactedExposure"
        );
        ShockTrials trials = model.Trials(context.Seed);
        for (long period = 1; period <= periods; period++)
        {
            IEnumerable<ShockLoss> losses = trials
                .List(period - 1, context.Cancellation)
                .Losses.Where(loss => loss.Loss > 0);
            foreach (
                var row in losses.GroupBy(loss =>
                    (loss.Event, loss.Shock, Summary: shocks.Unpooled is null ? loss.Unit + 1 : 1)
                )
            )
            {
                csv.Row(
                    $"{period},{1.0 / periods},{CsvExport.Text(shocks.ShockName(row.Key.Shock))},{period},1,1,0,0,{row.Key.Summary},1,{row.Sum(loss => loss.Loss)},0"
                );
            }
        }
    }

    private void WriteFatalRates(Stream stream, AnswerContext context)
    {
        using var csv = new CsvExport(stream, "units,size,rate");
        foreach (FatalShock shock in FatalShocks.List(shocks.ByUnit))
        {
            context.Cancellation.ThrowIfCancellationRequested();
            csv.Row(
                $"{CsvExport.Text(string.Join(" + ", shock.Units.Select(unit => shocks.UnitNames[unit])))},{shock.Units.Length},{shock.Rate}"
            );
        }
    }
}

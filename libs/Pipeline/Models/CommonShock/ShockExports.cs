using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Events;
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
    private const int MostReturnPeriods = 50;
    private const double MostSets = 1 << 20;

    private static readonly Bounds Periods = new(1, 1e7, "a number of periods");
    private static readonly string[] CurveNames = ["oep", "oepTvar", "aep", "aepTvar"];

    // A step's answers and attachments share one computation.
    private readonly ConditionalWeakTable<AnswerContext, Estimate[][]> points = [];

    /// <summary>The checks that need no model. Gives the return periods, rising.</summary>
    public static double[] Check(ShockMessage message, Field at)
    {
        double[] periods =
        [
            .. message
                .ReturnPeriods.Select(
                    (period, i) => at["returnPeriods"][i].Checked(period, Bounds.ReturnPeriod)
                )
                .Where(double.IsFinite)
                .Order(),
        ];
        if (
            periods.Length > MostReturnPeriods
            || periods.DistinctBy(period => 1 - (1 / period)).Count() < periods.Length
        )
        {
            at["returnPeriods"]
                .Report($"must be different from each other, and at most {MostReturnPeriods}.");
        }

        if (message.HasExportPeriods)
        {
            at["exportPeriods"].Checked(message.ExportPeriods, Periods);
        }

        return periods;
    }

    public Dictionary<string, Answer> Facts() =>
        CurveNames
            .SelectMany(
                (name, curve) =>
                    returnPeriods.Select(
                        (period, i) =>
                            KeyValuePair.Create<string, Answer>($"{name}@{period}", context =>
                                Points(context)[curve][i]
                            )
                    )
            )
            .ToDictionary();

    public List<Attachment> Attachments(ShockMessage message, Field at)
    {
        List<Attachment> attachments =
            returnPeriods.Length > 0 ? [new("ept.csv", WriteCurves)] : [];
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

    // By curve, in the order of Oasis's EPType, and then by return period.
    private Estimate[][] Points(AnswerContext context) => points.GetValue(context, _ =>
        {
            ExceedanceCurves curves = occurrences.Curves(context);
            CurvePoint[] aggregate = curves.Aggregate(returnPeriods);
            CurvePoint[] occurrence = Array.ConvertAll(returnPeriods, curves.Occurrence);
            return
            [
                Checked(occurrence, at => at.Loss),
                Checked(occurrence, at => at.TailMean),
                Checked(aggregate, at => at.Loss),
                Checked(aggregate, at => at.TailMean),
            ];

            Estimate[] Checked(CurvePoint[] curve, Func<CurvePoint, Estimate> figure) =>
                [
                    .. curve.Zip(returnPeriods, (point, period) =>
                        occurrences.Checked(
                            figure(point),
                            period,
                            $"The loss at the return period {period}",
                            context
                        )
                    ),
                ];
        });

    // EPCalc 2 is full uncertainty, and the total is summary 1.
    private void WriteCurves(Stream stream, AnswerContext context)
    {
        using var csv = new CsvExport(stream, "SummaryId,EPCalc,EPType,ReturnPeriod,Loss");
        foreach ((int type, Estimate[] curve) in Points(context).Index())
        {
            for (int i = curve.Length - 1; i >= 0; i--)
            {
                csv.Row($"1,2,{type + 1},{returnPeriods[i]},{curve[i].Value}");
            }
        }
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

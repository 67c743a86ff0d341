using System.Runtime.CompilerServices;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Pipeline.Faults;
using ShockMessage = ShockPlatform.Contracts.V1.CommonShockModel;

namespace ShockPlatform.Pipeline.Resolving.Shocks;

/// <summary>The exceedance curves of a common shock model, and the files that it writes.</summary>
/// <param name="returnPeriods">Rising.</param>
internal sealed class ShockExports(IShockModel model, NamedShocks shocks, double[] returnPeriods)
{
    private const int MostReturnPeriods = 50;
    private const double MostSets = 1 << 20;

    private static readonly Bounds Periods = new(1, 1e7, "a number of periods");
    private static readonly string[] CurveNames = ["oep", "oepTvar", "aep", "aepTvar"];

    // A step's answers and attachments share one computation.
    private readonly ConditionalWeakTable<AnswerContext, ExceedanceCurves> curves = [];
    private readonly ConditionalWeakTable<AnswerContext, Estimate[][]> points = [];

    public static Bounds ReturnPeriod { get; } = new(1.0001, 1e9, "a number of years");

    /// <summary>The checks that need no model. Gives the return periods, rising.</summary>
    public static double[] Check(ShockMessage message, Field at)
    {
        double[] periods = [.. message.ReturnPeriods.Select((period, i) => at["returnPeriods"][i].Checked(period, ReturnPeriod)).Where(double.IsFinite).Order()];
        if (periods.Length > MostReturnPeriods || periods.DistinctBy(period => 1 - (1 / period)).Count() < periods.Length)
        {
            at["returnPeriods"].Report($"must be different from each other, and at most {MostReturnPeriods}.");
        }

        if (message.HasExportPeriods)
        {
            at["exportPeriods"].Checked(message.ExportPeriods, Periods);
        }

        return periods;
    }

    public Dictionary<string, Answer> Facts() => CurveNames
        .SelectMany((name, curve) => returnPeriods.Select((period, i) => KeyValuePair.Create<string, Answer>($"{name}@{period}", context => Points(context)[curve][i])))
        .ToDictionary();

    public Estimate OccurrenceLoss(double returnPeriod, string path, AnswerContext context)
        => Checked(Curves(context).OccurrenceLoss(returnPeriod), returnPeriod, path, context);

    public List<Attachment> Attachments(ShockMessage message, Field at)
    {
        List<Attachment> attachments = returnPeriods.Length > 0 ? [new("ept.csv", WriteCurves)] : [];
        if (message.HasExportPeriods)
        {
            ShockBook book = model.Book;
            double rows = message.ExportPeriods * book.Horizon * (book.Events.RatesByLosses().Sum(group => group.Key * group.Value) + book.Active.Sum(RowsPerYear));
            if (rows > CsvExport.MostRows)
            {
                at["exportPeriods"].Report($"would give about {rows:N0} rows, past the limit of {CsvExport.MostRows:N0}. Ask for fewer periods.");
            }

            attachments.Add(new("plt.csv", (stream, context) => WritePeriods(stream, message.ExportPeriods, context)));
        }

        if (message.ExportFatalRates)
        {
            if (!(FatalShocks.Sets(shocks.ByUnit) <= MostSets))
            {
                at["exportFatalRates"].Report($"would list more than {MostSets:N0} sets: a shock with independent triggers has 2^n for n units. Ask for single sets with the fatalRate query.");
            }

            attachments.Add(new("fatal-rates.csv", WriteFatalRates));
        }

        return attachments;

        static double RowsPerYear(HitStream stream) => stream.Rate * stream.Hits.Sum(hit => Math.Min(hit.Count * hit.Probability, 1));
    }

    private ExceedanceCurves Curves(AnswerContext context) => curves.GetValue(context, _ => new ExceedanceCurves(model, context.Analytic.Tolerance, context.Seed, context.Workers));

    // By curve, in the order of Oasis's EPType, and then by return period.
    private Estimate[][] Points(AnswerContext context) => points.GetValue(context, _ =>
    {
        CurvePoint[] aggregate = Curves(context).Aggregate(returnPeriods);
        CurvePoint[] occurrence = Array.ConvertAll(returnPeriods, Curves(context).Occurrence);
        IEnumerable<Estimate>[] all = [occurrence.Select(at => at.Loss), occurrence.Select(at => at.TailMean), aggregate.Select(at => at.Loss), aggregate.Select(at => at.TailMean)];
        return [.. all.Select(curve => curve.Select((point, i) => Checked(point, returnPeriods[i], $"The loss at the return period {returnPeriods[i]}", context)).ToArray())];
    });

    private Estimate Checked(Estimate figure, double returnPeriod, string what, AnswerContext context)
    {
        int years = Curves(context).YearsSimulated;
        if (years > 0)
        {
            context.Warnings.Add($"Losses at return periods that have no analytic law are estimated from {years:N0} simulated years, and their errors are standard errors.");
        }

        if (years > 0 ? years < 100 * returnPeriod : !(figure.RelativeError <= context.Analytic.Tolerance))
        {
            context.Warnings.Add(years > 0
                ? $"{what} rests on fewer than 100 years, and is unreliable."
                : $"{what} does not meet the tolerance {context.Analytic.Tolerance} on every curve. See its stated errors.");
        }

        return figure;
    }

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

    // The periods are the simulation's first trials. A loan book's pools are no units of the job, so it is one summary.
    private void WritePeriods(Stream stream, long periods, AnswerContext context)
    {
        using var csv = new CsvExport(stream, "Period,PeriodWeight,EventId,Year,Month,Day,Hour,Minute,SummaryId,SampleId,Loss,ImpactedExposure");
        EventSampler sampler = model.Events(context.Seed);
        for (long period = 1; period <= periods; period++)
        {
            IEnumerable<EventLoss> losses = sampler.List(period - 1, context.Workers.Cancellation).Where(loss => loss.Loss > 0);
            foreach (var row in losses.GroupBy(loss => (loss.Event, loss.Shock, Summary: shocks.Unpooled is null ? loss.Unit + 1 : 1)))
            {
                csv.Row($"{period},{1.0 / periods},{CsvExport.Text(shocks.ShockName(row.Key.Shock))},{period},1,1,0,0,{row.Key.Summary},1,{row.Sum(loss => loss.Loss)},0");
            }
        }
    }

    private void WriteFatalRates(Stream stream, AnswerContext context)
    {
        using var csv = new CsvExport(stream, "units,size,rate");
        foreach (FatalShock shock in FatalShocks.List(shocks.ByUnit))
        {
            context.Workers.Cancellation.ThrowIfCancellationRequested();
            csv.Row($"{CsvExport.Text(string.Join(" + ", shock.Units.Select(unit => shocks.UnitNames[unit])))},{shock.Units.Length},{shock.Rate}");
        }
    }
}

using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Events;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Queries;

/// <summary>
/// Any model's exceedance curves at some return periods, as answers such as oep@100 and as ept.csv.
/// </summary>
internal sealed class ExceedanceFacts
{
    private const string FileName = "ept.csv";
    private const int MostReturnPeriods = 50;

    // In the order of Oasis's EPType.
    private static readonly Curve[] Curves =
    [
        new("oep", Type: 1, IsOfEvents: true, point => point.Loss),
        new("oepTvar", Type: 2, IsOfEvents: true, point => point.TailMean),
        new("aep", Type: 3, IsOfEvents: false, point => point.Loss),
        new("aepTvar", Type: 4, IsOfEvents: false, point => point.TailMean),
    ];

    private readonly double[] returnPeriods;
    private readonly OccurrenceQueries occurrences;
    private readonly Curve[] given;

    // A step's answers and attachments share one computation.
    private readonly ConditionalWeakTable<AnswerContext, Estimate[][]> points = [];

    /// <param name="returnPeriods">Rising.</param>
    public ExceedanceFacts(double[] returnPeriods, OccurrenceQueries occurrences, bool hasEvents)
    {
        this.returnPeriods = returnPeriods;
        this.occurrences = occurrences;
        given = [.. Curves.Where(curve => hasEvents || !curve.IsOfEvents)];
    }

    public Attachment Table => new(FileName, Write);

    /// <summary>The return periods of a job's list, rising.</summary>
    public static double[] Check(IEnumerable<double> written, Field at)
    {
        double[] periods =
        [
            .. written
                .Select((period, i) => at[i].Checked(period, Bounds.ReturnPeriod))
                .Where(double.IsFinite)
                .Order(),
        ];
        if (
            periods.Length > MostReturnPeriods
            || periods.DistinctBy(period => 1 - (1 / period)).Count() < periods.Length
        )
        {
            at.Report($"must be different from each other, and at most {MostReturnPeriods}.");
        }

        return periods;
    }

    /// <summary>
    /// The model with these curves, in place of any that it had. One with no events gets only the
    /// aggregate curves.
    /// </summary>
    /// <param name="occurrences">Of the same model over one year.</param>
    public static NamedModel AddTo(
        NamedModel named,
        IEnumerable<double> returnPeriods,
        OccurrenceQueries occurrences
    )
    {
        double[] rising = [.. returnPeriods.Order()];
        if (rising.Length == 0)
        {
            return named;
        }

        var curves = new ExceedanceFacts(rising, occurrences, named.Model.Events.Value is not null);
        return named with
        {
            Facts = named
                .Facts.Where(fact => !IsOnACurve(fact.Key))
                .Concat(curves.Facts())
                .ToDictionary(),
            Attachments =
            [
                curves.Table,
                .. named.Attachments.Where(attachment => attachment.Name != FileName),
            ],
        };
    }

    public IEnumerable<KeyValuePair<string, Answer>> Facts() =>
        from curve in given.Index()
        from period in returnPeriods.Index()
        select KeyValuePair.Create<string, Answer>($"{curve.Item.Name}@{period.Item}", context =>
            Points(context)[curve.Index][period.Index]
        );

    private static bool IsOnACurve(string fact) =>
        Curves.Any(curve => fact.StartsWith($"{curve.Name}@", StringComparison.Ordinal));

    // By curve, and then by return period.
    private Estimate[][] Points(AnswerContext context) => points.GetValue(context, Compute);

    private Estimate[][] Compute(AnswerContext context)
    {
        ExceedanceCurves curves = occurrences.Curves(context);
        CurvePoint[] aggregate = curves.Aggregate(returnPeriods);
        CurvePoint[] occurrence = given[0].IsOfEvents
            ? Array.ConvertAll(returnPeriods, curves.Occurrence)
            : [];
        return Array.ConvertAll(given, curve =>
            Checked(curve, curve.IsOfEvents ? occurrence : aggregate)
        );

        Estimate[] Checked(Curve curve, CurvePoint[] found) =>
            [
                .. found.Zip(returnPeriods, (point, period) =>
                    occurrences.Checked(
                        curve.Figure(point),
                        period,
                        $"The loss at the return period {period}",
                        context
                    )
                ),
            ];
    }

    // EPCalc 2 is full uncertainty, and the total is summary 1.
    private void Write(Stream stream, AnswerContext context)
    {
        using var csv = new CsvExport(stream, "SummaryId,EPCalc,EPType,ReturnPeriod,Loss");
        foreach ((Curve curve, Estimate[] losses) in given.Zip(Points(context)))
        {
            for (int i = losses.Length - 1; i >= 0; i--)
            {
                csv.Row($"1,2,{curve.Type},{returnPeriods[i]},{losses[i].Value}");
            }
        }
    }

    private sealed record Curve(
        string Name,
        int Type,
        bool IsOfEvents,
        Func<CurvePoint, Estimate> Figure
    );
}

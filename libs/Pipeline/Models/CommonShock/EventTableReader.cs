using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.CommonShock;

/// <summary>One row of an event loss table.</summary>
/// <param name="Event">Its place among the ids of all tables.</param>
/// <param name="Correlated">The part of the loss's deviation that is correlated.</param>
internal readonly record struct TableRow(
    int Event,
    int Line,
    double Rate,
    EventRow Loss,
    double Correlated
);

/// <summary>Reads one event loss table.</summary>
/// <param name="sharesLosses">
/// The exposure of a certain loss counts too, as a part of its event's.
/// </param>
internal sealed class EventTableReader(
    EventTable message,
    int unit,
    EventIds ids,
    bool sharesLosses,
    Field at,
    ModelScope scope
)
{
    // Oasis's sample type for the mean of the samples.
    private const int SampledMean = 2;

    private bool hasAskedForExposure;

    /// <summary>The file's name, once it is open.</summary>
    public string File { get; private set; } = "";

    /// <summary>Null if the header has faults.</summary>
    public List<TableRow>? Read()
    {
        var rates = EventRates.Resolve(message, at, scope);
        return scope.Tables.Read(message.Events ??= new Table(), at["events"], table =>
            rates is null ? null : ReadEvents(table, rates)
        );
    }

    private List<TableRow>? ReadEvents(TableReader table, EventRates rates)
    {
        File = table.FileName;
        FaultMark since = at.Mark();
        if (EventLayout.Of(table, message, rates.IsGiven || ids.Count > 0, at) is not { } layout)
        {
            return null;
        }

        if (!message.HasSampleType && layout.SampleType?.Has(SampledMean, table) == true)
        {
            message.SampleType = SampledMean;
        }

        var rows = new List<TableRow>(layout.SampleType is null ? table.LineCount : 0);
        while (table.MoveNext())
        {
            scope.Cancellation.ThrowIfCancellationRequested();
            if (!IsWanted(table, layout))
            {
                table.Drop("of another sample type or summary");
            }
            else if (ReadRow(table, layout, rates) is { } row)
            {
                rows.Add(row);
            }
        }

        table.Finish();
        CheckChoices(layout);
        RefuseRepeats(table, layout, rows);
        rates.Warn(table, layout);
        if (rows.Count == 0 && since.IsClean)
        {
            table.ReportHeader("", "has a header but no events to read. Add at least one row.");
        }

        return rows;
    }

    // A code that the job leaves open must be the same throughout.
    private bool IsWanted(TableReader table, EventLayout layout)
    {
        return Matches(layout.SampleType, message.HasSampleType ? message.SampleType : null)
            & Matches(layout.Summary, message.HasSummaryId ? message.SummaryId : null);

        bool Matches(CodeFilter? filter, int? asked) =>
            filter?.Read(table) is not { } code
            || (asked is null ? filter.Seen.Count == 1 : code == asked);
    }

    private void CheckChoices(EventLayout layout)
    {
        if (
            layout.Summary is { Seen.Count: > 0 } summaries
            && (
                message.HasSummaryId
                    ? !summaries.Seen.Contains(message.SummaryId)
                    : summaries.Seen.Count > 1
            )
        )
        {
            at["summaryId"]
                .Report(
                    $"must be one of the table's summaries: {summaries.Choices}. List the table "
                        + "once for each that is wanted."
                );
        }

        if (layout.SampleType is not { Seen.Count: > 0 } samples)
        {
            return;
        }

        if (!message.HasSampleType)
        {
            message.SampleType = samples.Seen.Count == 1 ? samples.Seen.Min : SampledMean;
        }

        if (!samples.Seen.Contains(message.SampleType))
        {
            at["sampleType"].Report($"must be one of the table's sample types: {samples.Choices}.");
        }
    }

    private TableRow? ReadRow(TableReader table, EventLayout layout, EventRates rates)
    {
        double mean = table.Number(layout.Mean, Bounds.Amount);
        double own = Part(layout.Deviation);
        double correlated = Part(layout.CorrelatedDeviation);
        if (table.Text(layout.Id).IsEmpty || RowNames.IsTotal(table.Text(layout.Id)))
        {
            table.Report(
                table.Line,
                table.Header[layout.Id],
                "is empty, or marks a line of totals. Give each row its event's id."
            );
            return null;
        }

        double deviation = own + correlated;
        var loss = new EventRow(
            unit,
            0,
            mean,
            deviation,
            Exposure(table, layout, isUncertain: deviation > 0) ?? mean
        );
        return new TableRow(
            ids.IndexOrAdd(table.Text(layout.Id)),
            table.Line,
            rates.Read(table, layout, mean),
            loss,
            correlated
        );

        double Part(int? column) => column is null ? 0 : table.Number(column.Value, Bounds.Amount);
    }

    private double? Exposure(TableReader table, EventLayout layout, bool isUncertain)
    {
        if (layout.Exposure is { } column)
        {
            bool counts = isUncertain || (sharesLosses && !table.Text(column).IsEmpty);
            return counts ? table.Number(column, Bounds.Amount) : null;
        }

        if (isUncertain && !hasAskedForExposure)
        {
            hasAskedForExposure = true;
            table.ReportHeader(
                "exposure",
                "no column has this name, and a beta law needs the greatest possible "
                    + $"loss. Name the one to use in {at["events"]["columns"]["exposure"].Path}."
            );
        }

        return null;
    }

    private void RefuseRepeats(TableReader table, EventLayout layout, List<TableRow> rows)
    {
        var lines = new int[ids.Count];
        rows.RemoveAll(IsRepeated);

        bool IsRepeated(TableRow row)
        {
            int first = lines[row.Event];
            if (first == 0)
            {
                lines[row.Event] = row.Line;
                return false;
            }

            table.Report(
                row.Line,
                table.Header[layout.Id],
                $"{Fault.Quote(ids[row.Event])} is repeated from line {first}. Give each event "
                    + $"one row.{table.RepeatAdvice(first, row.Line)}"
            );
            return true;
        }
    }
}

using System.Runtime.CompilerServices;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Models.YearLosses;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.YearLosses;

/// <param name="EventDoubt">What was assumed to tell the events apart, if anything was.</param>
internal sealed record NamedYears(YearTable Table, TextColumn UnitNames, string? EventDoubt);

/// <summary>Reads a year loss table, and allocates nothing for a row.</summary>
internal sealed class YearTableReader(
    TableReader table,
    YearLayout layout,
    YearLossModel message,
    Field at
)
{
    private static readonly Bounds YearNumber = new(0, 1e9, "a year's number");

    private readonly YearSamples samples = new(table, layout, message, at);
    private readonly YearCount years = new(table, layout, message, at);
    private readonly YearUnits units = new();

    // Only for a table with sample ids.
    private readonly List<int> sampleOfRow = [];
    private readonly YearRows rows = new(table.LineCount);
    private YearAt latest = new(-1, 0);

    private EventRule Rule =>
        layout switch
        {
            { Event: null } => EventRule.Row,
            { Sample: null, SampleType: null } => EventRule.Id,
            _ => EventRule.IdAndUnit,
        };

    /// <summary>Null after a fault.</summary>
    public static NamedYears? Read(
        TableReader table,
        YearLossModel message,
        Field at,
        Workers workers
    )
    {
        FaultMark since = at.Mark();
        return YearLayout.Of(table) is { } layout && since.IsClean
            ? new YearTableReader(table, layout, message, at).Read(since, workers)
            : null;
    }

    /// <summary>
    /// Ids only tell the few events of one year apart, and 64 bits of a hash do that.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong EventKey(ReadOnlySpan<char> id)
    {
        const ulong FnvPrime = 0x100000001B3;
        ulong hash = RandomStream.Stride;
        foreach (char c in Ids.Bare(id))
        {
            hash = (hash ^ c) * FnvPrime;
        }

        return hash;
    }

    private NamedYears? Read(FaultMark since, Workers workers)
    {
        ReadRows(workers.Cancellation);
        table.Finish();
        samples.Finish();
        if (rows.Count == 0 && since.IsClean)
        {
            table.ReportHeader("", "has a header but no losses to read. Add at least one row.");
        }

        if (since.HasFaults || years.Periods(samples.Count) is not { } periods || !Holds(periods))
        {
            return null;
        }

        for (int i = 0; i < sampleOfRow.Count; i++)
        {
            rows.Years[i] += periods * sampleOfRow[i];
        }

        TextColumn names = units.Sort(rows);
        var sorter = new YearSorter(rows, Rule, layout.Dates is not null);
        YearTable sorted = sorter.Sort(periods * samples.Count, names.Count, workers);
        return new NamedYears(sorted, names, EventDoubt(sorter.Repeats));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadRows(CancellationToken cancellation)
    {
        while (table.MoveNext())
        {
            cancellation.ThrowIfCancellationRequested();
            if (samples.Read() is not { } sample)
            {
                continue;
            }

            years.ReadWeight();
            rows.Add(
                ReadYear(),
                layout.Unit is { } unit ? units.Read(table, unit) : 0,
                layout.Event is { } id ? ReadEvent(id) : 0,
                layout.Dates?.Read() ?? 0,
                table.Number(layout.Loss, Bounds.Amount)
            );
            if (layout.Sample is not null)
            {
                sampleOfRow.Add(sample);
            }
        }
    }

    // From 0.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ReadYear()
    {
        if (table.Whole(layout.Year, YearNumber) is not { } written)
        {
            return 0;
        }

        int year = written - message.FirstYear;
        if (year < 0)
        {
            RefuseEarly(written);
        }
        else if (year > latest.Year)
        {
            latest = new YearAt(year, table.Line);
        }

        return year;
    }

    private void RefuseEarly(int written) =>
        table.Report(
            table.Line,
            table.Header[layout.Year],
            $"{written} is before the first year, {message.FirstYear}. Set {at["firstYear"].Path} "
                + "to the number that the table's years start from."
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong ReadEvent(int column)
    {
        ReadOnlySpan<char> id = table.Text(column);
        if (id.IsEmpty && table.SignedAmount(layout.Loss) > 0)
        {
            table.Report(
                table.Line,
                table.Header[column],
                "is empty. Give each loss its event's id."
            );
        }

        return EventKey(id);
    }

    private bool Holds(int periods)
    {
        if (latest.Year >= periods)
        {
            table.Report(
                latest.Line,
                table.Header[layout.Year],
                $"{latest.Year + message.FirstYear} is beyond the last year, "
                    + $"{periods - 1L + message.FirstYear}. Raise {at["years"].Path}, or set "
                    + $"{at["firstYear"].Path} if the years do not start from {message.FirstYear}."
            );
        }

        return latest.Year < periods;
    }

    private string? EventDoubt(int repeats) =>
        Rule switch
        {
            EventRule.Row =>
                $"{table.FileName} has no column of events, so each row counts as one event. If a "
                    + "row is a whole year's loss, only the aggregate curves and treaties per "
                    + "year have a meaning.",
            _ when repeats == 0 => null,
            EventRule.Id =>
                $"{repeats:N0} rows of {table.FileName} have the year, event, date and unit of "
                    + "another, and count as further losses of the same event. If the event "
                    + "occurred again, give it another date or id.",
            _ => $"{repeats:N0} rows of {table.FileName} have the period, sample, event, date and "
                + "summary of another, and count as further occurrences of that event.",
        };

    private readonly record struct YearAt(int Year, int Line);
}

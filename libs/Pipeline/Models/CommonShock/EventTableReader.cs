using System.Runtime.InteropServices;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.CommonShock;

/// <summary>One row of an event loss table.</summary>
/// <param name="Event">Its place among the ids of all tables.</param>
internal readonly record struct TableRow(int Event, int Line, double Rate, EventRow Loss);

/// <summary>
/// Reads one event loss table, in the usual vendor layouts or as an Oasis moment event loss table
/// (MELT).
/// </summary>
internal sealed class EventTableReader(
    EventTable message,
    int unit,
    TextColumn ids,
    Field at,
    ModelScope scope
)
{
    private const int MostNamed = 10;

    // Oasis's sample type for the mean of the samples.
    private const int SampledMean = 2;

    private readonly List<string> capped = [];
    private long cappedCount;

    /// <summary>The file's name, once it is open.</summary>
    public string File { get; private set; } = "";

    /// <summary>Null if the header has faults.</summary>
    public List<TableRow>? Read()
    {
        Dictionary<string, double>? rates = message.Rates is null
            ? null
            : scope.Tables.Read(message.Rates, at["rates"], ReadRates);
        if (message.HasRate)
        {
            at["rate"].Checked(message.Rate, Bounds.YearlyRate);
        }

        List<TableRow>? rows = scope.Tables.Read(
            message.Events ??= new Table(),
            at["events"],
            table => message.Rates is not null && rates is null ? null : ReadEvents(table, rates)
        );
        if (cappedCount > 0)
        {
            at.Source.Warn(
                WarningCode.Approximated,
                $"For the unit {Fault.Quote(message.Unit)}, no beta law on the exposure "
                    + "has the mean and deviation of event "
                    + $"{string.Join(", event ", capped)}{(cappedCount > MostNamed ? $" and {cappedCount - MostNamed:N0} more" : "")}. "
                    + "The mean is kept, with the greatest deviation that the exposure allows."
            );
        }

        return rows;
    }

    private static int? Id(TableReader table) =>
        table.RequiredColumn("id", "EventID", "event", "event number");

    private static bool IsBlank(ReadOnlySpan<char> text) =>
        text.IsEmpty || text.Equals("nan", StringComparison.OrdinalIgnoreCase);

    private static bool LooksLikeDeviation(string header) =>
        Spelling.Bare(header) is ['s', 'd', ..] || Spelling.Bare(header).Contains("dev");

    // A table often has several of these, so the first that it has is taken.
    private static string FirstOf(TableReader table, params string[] headers) =>
        headers.FirstOrDefault(header => table.Matches(header).Length > 0) ?? headers[0];

    private Dictionary<string, double>? ReadRates(TableReader table)
    {
        table.CheckRoles(["id", "rate"]);
        if (
            (Id(table), table.RequiredColumn("rate", "EventRate", "annual rate", "frequency"))
            is not
            (int id, int rate)
        )
        {
            return null;
        }

        var rates = new Dictionary<string, double>();
        while (table.MoveNext())
        {
            scope.Cancellation.ThrowIfCancellationRequested();
            if (!rates.TryAdd(table.Text(id).ToString(), table.Number(rate, Bounds.YearlyRate)))
            {
                table.Report(
                    table.Line,
                    table.Header[id],
                    $"{Fault.Quote(table.Text(id))} is repeated. Give each event one rate."
                );
            }
        }

        table.Finish();
        return rates;
    }

    private Layout? ReadHeader(TableReader table)
    {
        table.CheckRoles([
            "id",
            "rate",
            "mean",
            "sdevi",
            "sdevc",
            "sdev",
            "exposure",
            "sampleType",
            "summaryId",
        ]);
        bool hasRates = message.RateSourceCase != EventTable.RateSourceOneofCase.None;
        string[] rateNames = ["EventRate", "annual rate", "frequency"];
        int? id = Id(table);
        int? rate = hasRates
            ? table.Column("rate", rateNames)
            : table.RequiredColumn("rate", rateNames);
        int? mean = table.RequiredColumn("mean", "PERSPVALUE", "loss", "MeanLoss");
        int?[] parts =
        [
            table.Column("sdevi", "STDDEVI", "sdi"),
            table.Column("sdevc", "STDDEVC", "sdc"),
        ];
        int[] deviations =
        [
            .. parts
                .Append(
                    parts is [null, null]
                        ? table.Column("sdev", "SDLoss", "STDDEV", "sd", "standard deviation")
                        : null
                )
                .OfType<int>(),
        ];
        int? exposure = table.Column(
            "exposure",
            FirstOf(table, "EXPVALUE", "exp", "MaxLoss", "exposure value")
        );
        if (
            deviations.Length > 0
            && parts is not [null, null]
            && message.Events.Columns.ContainsKey("sdev")
        )
        {
            at["events"]
                ["columns"]["sdev"]
                .Report(
                    "is the whole deviation, and the table has its parts as "
                        + "well. Keep one or the other."
                );
        }

        Filter?[] filters =
        [
            Filter.Of(table, "sampleType", message.HasSampleType, at),
            Filter.Of(table, "summaryId", message.HasSummaryId, at),
        ];
        return id is null || mean is null || (rate is null && !hasRates)
            ? null
            : new Layout(id.Value, rate, mean.Value, deviations, exposure, filters[0], filters[1]);
    }

    private List<TableRow>? ReadEvents(TableReader table, Dictionary<string, double>? rates)
    {
        File = table.FileName;
        FaultMark since = at.Mark();
        if (ReadHeader(table) is not { } layout)
        {
            return null;
        }

        if (
            layout.Deviations.Length == 0
            && table.UnusedColumns.FirstOrDefault(LooksLikeDeviation) is { } unused
        )
        {
            at.Source.Warn(
                WarningCode.Assumed,
                $"The events of {Fault.Quote(message.Unit)} have no secondary "
                    + $"uncertainty. If {Fault.Quote(unused)} holds a deviation, name it in "
                    + $"{at["events"]["columns"]["sdev"].Path}."
            );
        }

        // Which sample type is wanted may be known only at the end, so each is gathered apart, with
        // ids of its own.
        var bySample = new Dictionary<int, Sample>();
        while (table.MoveNext())
        {
            scope.Cancellation.ThrowIfCancellationRequested();
            int sample = layout.SampleType?.Read(table) ?? 0;
            int summary = layout.Summary?.Read(table) ?? 0;
            bool isWanted =
                (!message.HasSampleType || sample == message.SampleType)
                && (!message.HasSummaryId || summary == message.SummaryId);
            if (isWanted && (message.HasSummaryId || layout.Summary?.Seen.Count is null or 1))
            {
                ref Sample? own = ref CollectionsMarshal.GetValueRefOrAddDefault(
                    bySample,
                    sample,
                    out _
                );
                own ??= layout.SampleType is null
                    ? new Sample(ids, new(table.LineCount))
                    : new Sample(new TextColumn(), []);
                ReadRow(table, layout, rates, own);
            }
        }

        table.Finish();
        List<TableRow> rows = Choose(layout, bySample)?.Among(ids) ?? [];
        if (rows.Count == 0 && since.IsClean)
        {
            table.ReportHeader("", "has a header but no events to read. Add at least one row.");
        }

        CapDeviations(rows);
        return rows;
    }

    private Sample? Choose(Layout layout, Dictionary<int, Sample> bySample)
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
                    $"must be one of the table's summaries: {summaries.Choices}. "
                        + "List the table once for each that is wanted."
                );
        }

        if (layout.SampleType is not { Seen.Count: > 0 } samples)
        {
            return bySample.GetValueOrDefault(0);
        }

        if (!message.HasSampleType)
        {
            message.SampleType = samples.Seen.Count == 1 ? samples.Seen.Min : SampledMean;
        }

        if (!samples.Seen.Contains(message.SampleType))
        {
            at["sampleType"].Report($"must be one of the table's sample types: {samples.Choices}.");
        }

        return bySample.GetValueOrDefault(message.SampleType);
    }

    private void ReadRow(
        TableReader table,
        Layout layout,
        Dictionary<string, double>? rates,
        Sample sample
    )
    {
        double mean = table.Number(layout.Mean, Bounds.Amount);
        double deviation = 0;
        foreach (int column in layout.Deviations)
        {
            deviation += table.Number(column, Bounds.Amount);
        }

        if (table.Text(layout.Id).IsEmpty || RowNames.IsTotal(table.Text(layout.Id)))
        {
            table.Report(
                table.Line,
                table.Header[layout.Id],
                "is empty, or marks a line of totals. Give each row its event's id."
            );
            return;
        }

        if (deviation > 0 && layout.Exposure is null && !layout.HasAskedForExposure)
        {
            layout.HasAskedForExposure = true;
            table.ReportHeader(
                "exposure",
                "no column has this name, and a beta law needs the greatest possible "
                    + $"loss. Name the one to use in {at["events"]["columns"]["exposure"].Path}."
            );
        }

        double exposure =
            layout.Exposure is { } greatest && deviation > 0
                ? table.Number(greatest, Bounds.Amount)
                : mean;
        sample.Rows.Add(
            new TableRow(
                sample.Ids.IndexOrAdd(table.Text(layout.Id)),
                table.Line,
                RateOf(table, layout, rates),
                new EventRow(unit, 0, mean, deviation, exposure)
            )
        );
    }

    private double RateOf(TableReader table, Layout layout, Dictionary<string, double>? rates)
    {
        bool hasOwn = layout.Rate is { } column && !IsBlank(table.Text(column));
        bool hasOther = message.RateSourceCase != EventTable.RateSourceOneofCase.None;
        if (hasOwn && !hasOther)
        {
            return table.Number(layout.Rate!.Value, Bounds.YearlyRate);
        }

        if (hasOther && !hasOwn)
        {
            return rates is null ? message.Rate : Listed();
        }

        if (!layout.HasAskedForRates)
        {
            layout.HasAskedForRates = true;
            table.Report(
                table.Line,
                table.Header[layout.Rate!.Value],
                hasOwn
                    ? $"holds a rate, and {at.Path} gives rates as well. Keep one or the other."
                    : "holds no rate. Give a table of event ids and rates in "
                        + $"{at["rates"].Path}, or one rate for every event in {at["rate"].Path}."
            );
        }

        return double.NaN;

        double Listed()
        {
            if (
                !rates
                    .GetAlternateLookup<ReadOnlySpan<char>>()
                    .TryGetValue(table.Text(layout.Id), out double rate)
            )
            {
                table.Report(
                    table.Line,
                    table.Header[layout.Id],
                    $"{Fault.Quote(table.Text(layout.Id))} has no row in "
                        + $"{at["rates"].Path}. Add one, with the rate 0 if it never happens."
                );
            }

            return rate;
        }
    }

    private void CapDeviations(List<TableRow> rows)
    {
        foreach (ref TableRow row in CollectionsMarshal.AsSpan(rows))
        {
            if (row.Loss.IsUncertain && !row.Loss.IsBeta)
            {
                capped.AddRange(
                    cappedCount++ < MostNamed ? [Fault.Quote(ids[row.Event])[1..^1]] : []
                );
                row = row with { Loss = row.Loss with { Deviation = row.Loss.MostDeviation } };
            }
        }
    }

    private sealed record Sample(TextColumn Ids, List<TableRow> Rows)
    {
        public List<TableRow> Among(TextColumn all) =>
            all == Ids
                ? Rows
                : Rows.ConvertAll(row => row with { Event = all.IndexOrAdd(Ids[row.Event]) });
    }

    private sealed record Layout(
        int Id,
        int? Rate,
        int Mean,
        int[] Deviations,
        int? Exposure,
        Filter? SampleType,
        Filter? Summary
    )
    {
        // A fault that every row would repeat is reported once.
        public bool HasAskedForRates { get; set; }

        public bool HasAskedForExposure { get; set; }
    }

    /// <summary>A column of whole numbers by which rows are chosen.</summary>
    private sealed class Filter(int column)
    {
        private static readonly Bounds Code = new(0, int.MaxValue, "a whole number");

        public SortedSet<int> Seen { get; } = [];

        public string Choices => Spelling.List([.. Seen.Select(value => $"{value}")]);

        public static Filter? Of(TableReader table, string role, bool isAsked, Field at)
        {
            int? column = table.Column(role);
            if (column is null && isAsked)
            {
                at[role]
                    .Report(
                        "chooses among the rows of an Oasis MELT, and this table "
                            + "has no such column. Leave it out."
                    );
            }

            return column is null ? null : new Filter(column.Value);
        }

        public int Read(TableReader table)
        {
            int value = (int)table.Number(column, Code);
            Seen.Add(value);
            return value;
        }
    }
}

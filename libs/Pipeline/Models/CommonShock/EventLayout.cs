using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.CommonShock;

/// <summary>
/// The columns of an event loss table: in a vendor's layout, or as Oasis writes it (MELT, or the
/// older eltcalc).
/// </summary>
internal sealed class EventLayout
{
    private static readonly string[] DeviationHints =
    [
        "sd",
        "std",
        "dev",
        "stdev",
        "stddev",
        "deviation",
        "sigma",
        "variance",
        "cv",
        "cov",
        "uncertainty",
    ];

    private static readonly ColumnRole MeanRole = new(
        "mean",
        ValueKind.Amount,
        "the events' losses"
    )
    {
        Usual = ["PERSPVALUE", "loss", "MeanLoss"],
        Plain = ["expected loss", "event loss", "average loss", "modelled loss"],
        Hints = ["loss", "mean", "net", "gross"],
    };

    private static readonly ColumnRole IndependentRole = new(
        "sdevi",
        ValueKind.Term,
        "the independent part of the deviation"
    )
    {
        Usual = ["STDDEVI", "sdi"],
        Plain = Parts("i", "ind", "indep", "independent"),
        Hints = DeviationHints,
    };

    private static readonly ColumnRole CorrelatedRole = new(
        "sdevc",
        ValueKind.Term,
        "the correlated part of the deviation"
    )
    {
        Usual = ["STDDEVC", "sdc"],
        Plain = Parts("c", "cor", "corr", "correlated"),
        Hints = DeviationHints,
    };

    private static readonly ColumnRole WholeRole = new(
        "sdev",
        ValueKind.Term,
        "the deviation of an event's loss"
    )
    {
        Usual = ["SDLoss", "STDDEV", "sd", "standard deviation"],
        Plain = Parts("", "loss"),
        Hints = DeviationHints,
    };

    private static readonly ColumnRole ExposureRole = new(
        "exposure",
        ValueKind.Term,
        "the greatest possible loss"
    )
    {
        Plain = ["tiv", "insured", "sum insured", "exposed", "maximum loss"],
    };

    // Oasis writes these beside the figures that are read.
    private static readonly string[] OasisExtras =
    [
        "ChanceOfLoss",
        "FootprintExposure",
        "MeanImpactedExposure",
        "MaxImpactedExposure",
        "MaxLoss",
    ];

    private EventLayout() { }

    public static ColumnRole IdRole { get; } =
        new("id", ValueKind.Key)
        {
            Usual = ["EventID", "event", "event number"],
            Plain = ["EventIds", "event no", "event code"],
        };

    public static ColumnRole RateRole { get; } =
        new("rate", ValueKind.Quantity, "the events' rates")
        {
            Usual = ["EventRate", "annual rate", "frequency"],
            Plain = ["EventRates", "rates", "freq", "event frequency", "occurrence rate"],
            Hints = ["rate", "frequency"],
        };

    public int Id { get; private init; }

    public int? Rate { get; private init; }

    public int Mean { get; private init; }

    /// <summary>The independent part of the deviation, or else the whole of it.</summary>
    public int? Deviation { get; private init; }

    public int? CorrelatedDeviation { get; private init; }

    public int? Exposure { get; private init; }

    public CodeFilter? SampleType { get; private init; }

    public CodeFilter? Summary { get; private init; }

    /// <summary>Null after a fault.</summary>
    /// <param name="hasRates">Its events can get rates from elsewhere.</param>
    public static EventLayout? Of(TableReader table, EventTable message, bool hasRates, Field at)
    {
        TableColumns columns = table.Columns;
        columns.CheckRoles([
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
        table.Harmless.AddRange(OasisExtras);

        int? id = columns.Required(IdRole);
        int? rate = hasRates ? columns.Optional(RateRole) : columns.Required(RateRole);
        int? mean = columns.Required(MeanRole);
        int? independent = columns.Optional(IndependentRole);
        int? correlated = columns.Optional(CorrelatedRole);
        int? whole = (independent ?? correlated) is null ? Whole(columns) : null;
        if ((independent ?? correlated) is not null && columns.IsNamedByJob(WholeRole.Name))
        {
            at["events"]
                ["columns"]["sdev"]
                .Report(
                    "is the whole deviation, and the table has its parts as well. Keep one or "
                        + "the other."
                );
        }

        // A table often has several of these, so the first that it has is taken.
        string[] greatest = ["EXPVALUE", "exp", "MaxLoss", "exposure value"];
        int? exposure = columns.Optional(
            ExposureRole with
            {
                Usual = [.. greatest.Where(name => columns.Matches(name).Length > 0).Take(1)],
            }
        );
        columns.Sought.RemoveAll(role =>
            role.Name == "exposure"
            || (
                role.Name == "rate" && message.RateSourceCase != EventTable.RateSourceOneofCase.None
            )
        );
        columns.Sought.Add(CommonRoles.Sample);
        var summary = CodeFilter.Of(table, "summaryId", [], message.HasSummaryId, at);
        var sampleType = CodeFilter.Of(
            table,
            "sampleType",
            summary is null ? [] : ["type"],
            message.HasSampleType,
            at
        );
        return id is null || mean is null || (rate is null && !hasRates)
            ? null
            : new EventLayout
            {
                Id = id.Value,
                Rate = rate,
                Mean = mean.Value,
                Deviation = independent ?? whole,
                CorrelatedDeviation = correlated,
                Exposure = exposure,
                SampleType = sampleType,
                Summary = summary,
            };
    }

    private static int? Whole(TableColumns columns)
    {
        columns.Sought.RemoveAll(role => role.Name is "sdevi" or "sdevc");
        return columns.Optional(WholeRole);
    }

    private static string[] Parts(params string[] marks) =>
        [
            .. from name in (string[])["sd", "sdev", "std", "stdev", "stddev", "standard deviation"]
            from mark in marks
            from both in (string[])[name + mark, mark + name]
            select both,
        ];
}

/// <summary>A column of whole numbers by which rows are chosen.</summary>
internal sealed class CodeFilter(int column)
{
    private static readonly Bounds Code = new(0, int.MaxValue, "a whole number");

    public SortedSet<int> Seen { get; } = [];

    public string Choices => Spelling.List([.. Seen.Select(value => $"{value}")]);

    public static CodeFilter? Of(
        TableReader table,
        string role,
        string[] plain,
        bool isAsked,
        Field at
    )
    {
        int? column = table.Columns.Optional(new ColumnRole(role, ValueKind.Key) { Plain = plain });
        table.Columns.Sought.RemoveAll(sought => sought.Name == role);
        if (column is null && isAsked)
        {
            at[role]
                .Report(
                    "chooses among the rows of an Oasis MELT, and this table has no such column. "
                        + "Leave it out."
                );
        }

        return column is null ? null : new CodeFilter(column.Value);
    }

    public int Read(TableReader table)
    {
        int value = (int)table.Number(column, Code);
        Seen.Add(value);
        return value;
    }

    /// <summary>Whether any row has this code.</summary>
    public bool Has(int code, TableReader table) =>
        table.AnyRow(column, cell => Ids.Bare(cell).SequenceEqual($"{code}"));
}

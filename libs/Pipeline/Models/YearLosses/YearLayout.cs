using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.YearLosses;

/// <summary>
/// The columns of a year loss table: in a vendor's layout, or as Oasis writes it (SPLT, MPLT, or
/// the older pltcalc).
/// </summary>
internal sealed record YearLayout(int Year, int Loss)
{
    private static readonly ColumnRole YearRole = new("year", ValueKind.Key)
    {
        Usual = ["YearId", "SimYear", "simulation year", "year number", "trial", "iteration"],
        Plain = ["year no", "yr", "model year", "trial id", "simulation", "sim", "sim id"],
    };

    private static readonly ColumnRole LossRole = CommonRoles.Loss with
    {
        Usual = ["MeanLoss", "mean", "PERSPVALUE", "loss amount", "gross loss"],
        Plain =
        [
            "amount",
            "losses",
            "event loss",
            "year loss",
            "modelled loss",
            "ground up loss",
            "net loss",
        ],
    };

    private static readonly ColumnRole EventRole = new("event", ValueKind.Key, "the events' ids")
    {
        Usual = ["EventID", "event number"],
        Plain = ["event no", "event code", "occurrence", "occurrence id", "storm id"],
        Hints = ["event", "occurrence", "storm"],
        NeedsHint = true,
    };

    private static readonly ColumnRole UnitRole = new("unit", ValueKind.Label, "the units")
    {
        Usual = ["SummaryId"],
        Plain =
        [
            "region",
            "line",
            "lob",
            "line of business",
            "portfolio",
            "segment",
            "business unit",
            "peril",
        ],
        Hints = ["unit", "region", "line", "lob", "portfolio", "segment", "peril"],
        NeedsHint = true,
    };

    private static readonly ColumnRole WeightRole = new(
        "weight",
        ValueKind.Fraction,
        "the years' probabilities"
    )
    {
        Usual = ["PeriodWeight", "year weight"],
        Plain = ["probability", "prob"],
        Hints = ["weight", "probability", "prob", "rate", "frequency"],
        NeedsHint = true,
    };

    private static readonly ColumnRole SampleRole = new(
        "sample",
        ValueKind.Key,
        "the samples of each year"
    )
    {
        Usual = ["SampleId", "sidx"],
        Hints = ["sample"],
        NeedsHint = true,
    };

    private static readonly ColumnRole SampleTypeRole = new("sampleType", ValueKind.Key)
    {
        NeedsHint = true,
    };

    private static readonly ColumnRole DeviationRole = new(
        "",
        ValueKind.Term,
        "the losses' deviations, which a table of years leaves out"
    )
    {
        Hints = ["sd", "sdev", "std", "stdev", "stddev", "deviation"],
        NeedsHint = true,
        Advice = _ => "export sampled losses instead",
    };

    private static readonly ColumnRole QuantileRole = new(
        "",
        ValueKind.Label,
        "quantiles of each event's loss, which must not be added up"
    )
    {
        Hints = ["quantile"],
        NeedsHint = true,
        IsFatal = true,
        Advice = at => $"export sampled losses instead, or pick one in {at["where"].Path}",
    };

    // A table with one of these has its calendar year under "year".
    private static readonly string[] Periods = ["Period", "PeriodId", "PeriodNo"];

    // Oasis writes these beside the figures that are read.
    private static readonly string[] OasisExtras =
    [
        "ImpactedExposure",
        "ChanceOfLoss",
        "FootprintExposure",
        "MeanImpactedExposure",
        "MaxImpactedExposure",
        "MaxLoss",
        "exposure_value",
    ];

    public int? Event { get; private init; }

    public int? Unit { get; private init; }

    public int? Weight { get; private init; }

    public int? Sample { get; private init; }

    /// <summary>Of a table of mean losses.</summary>
    public int? SampleType { get; private init; }

    public YearDates? Dates { get; private init; }

    /// <summary>Null after a fault.</summary>
    public static YearLayout? Of(TableReader table)
    {
        TableColumns columns = table.Columns;
        columns.CheckRoles([
            "year",
            "loss",
            "event",
            "unit",
            "weight",
            "sample",
            "sampleType",
            .. YearDates.RoleNames,
        ]);
        table.Harmless.AddRange(OasisExtras);
        int? year =
            !columns.IsNamedByJob(YearRole.Name)
            && Periods.SelectMany(columns.Matches).ToArray() is [int period]
                ? columns.Take(period, YearRole)
                : columns.Required(YearRole);
        int? loss = columns.Required(LossRole);
        if (year is null || loss is null)
        {
            return null;
        }

        // pltcalc calls its sample type just "type".
        string[] type = columns.Matches("PeriodNo").Length > 0 ? ["type"] : [];
        var layout = new YearLayout(year.Value, loss.Value)
        {
            Event = columns.Optional(EventRole),
            Sample = columns.Optional(SampleRole),
            SampleType = columns.Optional(SampleTypeRole with { Usual = type }),
            Dates = YearDates.Of(table),
            Weight = columns.Optional(WeightRole),
            Unit = columns.Optional(UnitRole),
        };
        columns.Sought.Add(QuantileRole);
        if (layout.SampleType is null)
        {
            columns.Sought.Add(DeviationRole);
        }

        return layout;
    }
}

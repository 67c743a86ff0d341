namespace ShockPlatform.Pipeline.Tables;

/// <summary>The columns that several kinds of table have.</summary>
internal static class CommonRoles
{
    public static ColumnRole Currency { get; } =
        new("currency", ValueKind.Currency, "the amounts' currencies")
        {
            Plain = ["ccy", "cur", "curr", "currency code", "ccy code", "iso currency"],
            Hints = ["currency", "ccy"],
        };

    public static ColumnRole Loss { get; } =
        new("loss", ValueKind.Amount, "the losses")
        {
            Usual = ["amount", "claim", "size", "loss amount", "claim amount", "gross loss"],
            Plain =
            [
                "incurred",
                "incurred loss",
                "incurred claims",
                "ultimate",
                "ultimate loss",
                "paid",
                "paid loss",
                "losses",
                "claim size",
                "claim cost",
                "cost",
                "severity",
            ],
            Hints =
            [
                "loss",
                "amount",
                "incurred",
                "ultimate",
                "paid",
                "reserve",
                "outstanding",
                "net",
                "gross",
                "alae",
                "expense",
                "indemnity",
            ],
        };

    public static ColumnRole LossId { get; } =
        new("id", ValueKind.Key, "ids whose rows are one loss")
        {
            Hints =
            [
                "claim",
                "event",
                "loss",
                "incident",
                "occurrence",
                "case",
                "id",
                "ref",
                "reference",
                "no",
                "nr",
                "number",
            ],
        };

    public static ColumnRole Rating { get; } =
        new("rating", ValueKind.Label, "the ratings")
        {
            Usual = ["grade", "rating class"],
            Plain = ["credit rating", "internal rating", "rating grade"],
            Hints = ["rating", "grade", "class"],
        };

    public static ColumnRole Line { get; } =
        new("line", ValueKind.Label, "the lines of business")
        {
            Usual = ["line of business", "business line"],
            Plain = ["lob", "class of business"],
            Hints = ["line", "lob", "class", "segment", "product", "branch"],
        };

    public static ColumnRole Count { get; } =
        new("count", ValueKind.Quantity, "the numbers of claims")
        {
            Usual = ["claims", "number", "claim count"],
            Plain =
            [
                "number of claims",
                "no of claims",
                "claim number",
                "claim counts",
                "num claims",
                "n claims",
                "n",
                "counts",
                "events",
            ],
            Hints = ["count", "claims"],
        };

    /// <summary>A listing has one row for each loss.</summary>
    public static ColumnRole RowWeight { get; } =
        new("", ValueKind.Quantity, "how many losses each row stands for")
        {
            Hints = ["count", "weight", "probability", "prob", "frequency", "freq"],
            NeedsHint = true,
            Advice = _ => "give each loss a row of its own",
        };

    /// <summary>A long table holds several versions of its data, one below the other.</summary>
    public static ColumnRole Version { get; } =
        new("", ValueKind.Label, "several versions of the data, or rows that do not count")
        {
            Hints =
            [
                "persp",
                "basis",
                "scenario",
                "status",
                "version",
                "valuation",
                "asof",
                "snapshot",
                "development",
                "view",
                "measure",
            ],
            NeedsHint = true,
            Advice = at => $"pick the rows in {at["where"].Path}",
        };

    public static ColumnRole Multiplier { get; } =
        new("", ValueKind.Term, "an exchange rate, a share or another multiplier of the amounts")
        {
            Hints =
            [
                "fx",
                "exchange",
                "multiplier",
                "participation",
                "share",
                "inflation",
                "units",
            ],
            NeedsHint = true,
            Advice = at =>
                $"apply it in the file, or use {at["exchangeRates"].Path} or {at["scales"].Path}",
        };

    /// <summary>
    /// Each of its rows is one of many simulated outcomes of one event, or a statistic of them.
    /// </summary>
    public static ColumnRole Sample { get; } =
        new("", ValueKind.Label, "the samples of a catastrophe model, which are no claims")
        {
            Hints = ["sampleid", "sidx", "sampletype"],
            NeedsHint = true,
            IsFatal = true,
            Advice = at =>
                $"read the table as model.yearLosses, or pick one sample in {at["where"].Path}",
        };
}

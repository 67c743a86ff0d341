using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Tables;

/// <summary>What a column's cells hold.</summary>
internal enum ValueKind
{
    /// <summary>A loss or an exposure: money that is added up, and must not be negative.</summary>
    Amount,

    /// <summary>Money that describes an amount, such as its limit or its deviation.</summary>
    Term,

    /// <summary>A count, a rate or a volume.</summary>
    Quantity,
    Fraction,
    Date,
    Year,
    Flag,

    /// <summary>One of a few names, such as a line of business.</summary>
    Label,

    /// <summary>A name or an id.</summary>
    Key,
    Currency,
}

/// <summary>A part that a column can play, and the ways to tell the column that does.</summary>
/// <param name="Name">Ours, which is its key under <c>columns</c>.</param>
/// <param name="Meaning">As it follows "if it holds".</param>
internal sealed record ColumnRole(string Name, ValueKind Kind, string Meaning = "")
{
    // These words leave a header's meaning as it is. A shorter hint must be a whole word.
    private const int LeastLettersInWord = 5;
    private static readonly string[] Fillers =
    [
        "of",
        "the",
        "total",
        "gross",
        "amount",
        "amt",
        "value",
        "annual",
    ];

    /// <summary>
    /// Headers that stand for it as its name does. Two of them in one table are a fault.
    /// </summary>
    public string[] Usual { get; init; } = [];

    /// <summary>
    /// Headers that stand for it in a table with no usual one, if their values fit.
    /// </summary>
    public string[] Plain { get; init; } = [];

    /// <summary>Words which suggest that an unused column may play this part.</summary>
    public string[] Hints { get; init; } = [];

    /// <summary>For a label: its values must be among these.</summary>
    public IReadOnlyCollection<string>? Choices { get; init; }

    /// <summary>No header settles it, so only the job can name the column.</summary>
    public bool MustBeNamed { get; init; }

    /// <summary>Values alone say nothing of it.</summary>
    public bool NeedsHint { get; init; }

    /// <summary>
    /// For what a table cannot use: what to do, as it follows "if it holds that,".
    /// </summary>
    public Func<Field, string>? Advice { get; init; }

    /// <summary>The figures would mean nothing, so the table is refused.</summary>
    public bool IsFatal { get; init; }

    public bool IsMoney => Kind is ValueKind.Amount or ValueKind.Term;

    public bool IsNumeric => IsMoney || Kind is ValueKind.Quantity or ValueKind.Fraction;

    public bool IsPlainlyNamedBy(string header)
    {
        string[] words = HeaderNames.Words(header);
        string whole = string.Concat(words);
        string core = string.Concat(words.Where(word => !Fillers.Contains(word)));
        bool suitsUnit = HeaderUnit.Of(header).Magnitude <= 1 || Kind != ValueKind.Fraction;
        return suitsUnit
            && Usual
                .Concat(Plain)
                .Append(Name)
                .Select(Spelling.Bare)
                .Any(name => name.Length > 0 && (name == whole || name == core));
    }

    public bool IsHintedBy(string header) => Mentions(header, Hints) || IsPlainlyNamedBy(header);

    public static bool Mentions(string header, string[] hints)
    {
        string[] words = HeaderNames.Words(header);
        string whole = string.Concat(words);
        return hints.Any(hint =>
            hint.Length < LeastLettersInWord
                ? words.Contains(hint)
                : whole.Contains(hint, StringComparison.Ordinal)
        );
    }

    /// <summary>Whether a column with such values could play this part.</summary>
    public bool Fits(ColumnShape shape) =>
        Kind switch
        {
            ValueKind.Fraction => shape.HasNumbers && shape.Least >= 0 && shape.Greatest <= 1,
            ValueKind.Date or ValueKind.Year => shape.HasDates || shape.HasYears,
            ValueKind.Flag => shape.HasFlags,
            ValueKind.Label when Choices is not null => shape.Values.Any(value =>
                Choices.Contains(value, StringComparer.OrdinalIgnoreCase)
            ),
            ValueKind.Label => shape.HasLabels,
            ValueKind.Key => shape.HasCodes,
            ValueKind.Currency => shape.HasCurrencies,
            _ => shape.HasNumbers,
        };
}

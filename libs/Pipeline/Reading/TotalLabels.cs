namespace ShockPlatform.Pipeline.Reading;

internal enum TotalLabel
{
    None,

    /// <summary>Such as "Retail Total", which may as well be a name.</summary>
    Partial,
    Plain,
}

/// <summary>The labels that spreadsheets and people give to rows of totals.</summary>
internal static class TotalLabels
{
    private const int LowerCaseBit = 0x20;

    private static readonly string[] Words =
    [
        "total",
        "totals",
        "grand total",
        "subtotal",
        "sum",
        "summe",
        "gesamt",
        "gesamtsumme",
        "totale",
        "totaal",
    ];

    public static TotalLabel Of(ReadOnlySpan<char> text)
    {
        // Asked of every row, so most are turned away by their first letter and their last.
        text = text.TrimEnd(':');
        if (
            text.Length < 3
            || (
                (text[0] | LowerCaseBit) is not ('t' or 'g' or 's')
                && (text[^1] | LowerCaseBit) is not ('l' or 's' or 'm' or 'e' or 't')
            )
        )
        {
            return TotalLabel.None;
        }

        if (IsWord(text))
        {
            return TotalLabel.Plain;
        }

        int first = text.IndexOf(' ');
        return first > 0 && (IsWord(text[..first]) || IsWord(text[(text.LastIndexOf(' ') + 1)..]))
            ? TotalLabel.Partial
            : TotalLabel.None;
    }

    private static bool IsWord(ReadOnlySpan<char> text)
    {
        foreach (string word in Words)
        {
            if (text.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }
}

using System.Text.RegularExpressions;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>What a spreadsheet's number format adds to the meaning of a number.</summary>
/// <param name="PowerToPercent">
/// The number times this power of ten is a percentage. Null if it is shown as none.
/// </param>
/// <param name="Currency">Empty if it shows none.</param>
internal sealed partial record CellFormat(int? PowerToPercent, string Currency)
{
    public static CellFormat Plain { get; } = new(null, "");

    public static CellFormat Of(string format)
    {
        // The first section is for positive numbers. After _ or * stands a character that only
        // takes up room.
        string shown = Padding().Replace(format.Split(';')[0], "");
        string literals = string.Concat(Literal().Matches(shown).Select(part => part.Value));
        string codes = Literal().Replace(shown, "");
        return new CellFormat(PowerOf(codes, literals), CurrencyOf(shown));
    }

    // Only a bare percent sign makes the spreadsheet show a hundred times the number.
    private static int? PowerOf(string codes, string literals)
    {
        if (codes.Contains('%'))
        {
            return 2;
        }

        if (literals.Contains('%'))
        {
            return 0;
        }

        return literals.Replace("\\", "").Contains("bp", StringComparison.OrdinalIgnoreCase)
            ? -2
            : null;
    }

    private static string CurrencyOf(string shown)
    {
        if (Tagged().Match(shown) is { Success: true } tag)
        {
            return tag.Groups[1].Value.Trim();
        }

        return Named().Match(Bracket().Replace(shown, "").Replace("\\", "")).Value;
    }

    [GeneratedRegex("[_*].")]
    private static partial Regex Padding();

    [GeneratedRegex(@"""[^""]*""|\\.|\[[^\]]*\]")]
    private static partial Regex Literal();

    [GeneratedRegex(@"\[[^\]]*\]")]
    private static partial Regex Bracket();

    // Such as [$€-2]. With nothing before the dash it only names a language.
    [GeneratedRegex(@"\[\$([^\]-]+)")]
    private static partial Regex Tagged();

    [GeneratedRegex($@"[A-Z]{{0,2}}\p{{Sc}}|{Currencies.Common}|(?<=\W)(kr|zł|Kč|Fr)\b")]
    private static partial Regex Named();
}

using System.Text.RegularExpressions;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>
/// What the end of a header says of its numbers, as in "EAD (EUR m)" or "PD in bps".
/// </summary>
/// <param name="Name">The header without it.</param>
/// <param name="Magnitude">
/// Such as 1,000 for thousands, or 0.0001 for basis points. A percent is not one.
/// </param>
/// <param name="Currency">Empty if it names none.</param>
internal sealed partial record HeaderUnit(string Name, double Magnitude, string Currency)
{
    private const int LongestHeader = 200;

    private const string Money = $@"(?<currency>(US)?\p{{Sc}}|{Currencies.Common})";
    private const string Words =
        @"(?<size>thousands?|tsd\.?|'?000'?s?|millions?|mio\.?|mln|mm|mn|billions?|bn|mrd\.?)";
    private const string Letter = "(?<size>[km])";
    private const string Fine = @"(?<size>bps?|basis[ _]?points|per[ _]?mille|‰)";
    private const string Gap = @"[\s_]*";

    public static HeaderUnit Of(string header)
    {
        bool mayHaveOne = header.Length < LongestHeader && !header.All(char.IsLetterOrDigit);
        if (!mayHaveOne || Ending().Match(header) is not { Success: true, Index: > 0 } match)
        {
            return new HeaderUnit(header, 1, "");
        }

        return new HeaderUnit(
            header[..match.Index],
            MagnitudeOf(match.Groups["size"].Value.ToLowerInvariant()),
            Currencies.CodeOf(match.Groups["currency"].Value)
        );
    }

    private static double MagnitudeOf(string size) =>
        size switch
        {
            "" => 1,
            ['b', 'p' or 'a', ..] => 1e-4,
            ['p' or '‰', ..] => 1e-3,
            ['b', ..] or ['m', 'r', ..] => 1e9,
            ['m', ..] => 1e6,
            _ => 1e3,
        };

    // A lone letter is a unit only in brackets or beside a currency. TEUR is a thousand euros.
    [GeneratedRegex(
        $@"[\s_,(\[]+(in[\s_]+)?(%|percent|pct|{Fine}|{Money}({Gap}({Words}|{Letter}))?"
            + $@"|({Words}|{Letter}|(?<size>t)){Gap}(of\s+)?{Money}|{Words}|(?<=[(\[](in )?){Letter})[)\]]?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Ending();
}

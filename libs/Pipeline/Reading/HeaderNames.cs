using System.Text.RegularExpressions;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>Column names as people write them, such as "EAD (EUR)" and "PD in %".</summary>
internal static partial class HeaderNames
{
    private const int LongestHeader = 200;

    /// <summary>
    /// The columns with this name: those spelt exactly so, else those that differ in case and
    /// punctuation, else those with a unit after it.
    /// </summary>
    public static int[] Matches(IReadOnlyList<string> header, string name)
    {
        string bare = Spelling.Bare(name);
        Func<string, bool>[] rules =
        [
            cell => cell == name,
            cell => bare.Length > 0 && Spelling.Bare(cell) == bare,
            cell => bare.Length > 0 && Spelling.Bare(WithoutUnit(cell)) == bare,
        ];
        return rules
            .Select(rule =>
                (int[])[.. Enumerable.Range(0, header.Count).Where(column => rule(header[column]))]
            )
            .FirstOrDefault(found => found.Length > 0)
            ?? [];
    }

    /// <summary>
    /// Only a currency or a percent counts as a unit. "PD (stressed)" is another column than PD,
    /// and "EAD (m)" needs a scale.
    /// </summary>
    public static string WithoutUnit(string cell) =>
        cell.Length < LongestHeader && cell.Any(c => !char.IsLetterOrDigit(c))
            ? Unit().Replace(cell, "")
            : cell;

    public static bool SaysPercent(string cell) =>
        cell.Contains('%')
        || Spelling.Bare(cell) is var bare
            && (
                bare.EndsWith("percent", StringComparison.Ordinal)
                || bare.EndsWith("pct", StringComparison.Ordinal)
            );

    [GeneratedRegex(
        $@"[\s_(\[]+(in\s+)?(%|percent|pct|\p{{Sc}}|{NumberText.CurrencyCodes})[)\]]?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Unit();
}

using System.Text.RegularExpressions;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>Column names as people write them, such as "EAD (EUR)" and "PD in %".</summary>
internal static partial class HeaderNames
{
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
    /// Takes off a currency or a percent. "PD (stressed)" is another column than PD, and "EAD (m)"
    /// yields to any column that needs no scale.
    /// </summary>
    public static string WithoutUnit(string cell) =>
        HeaderUnit.Of(cell) is { Magnitude: 1 } unit ? unit.Name : cell;

    /// <summary>In lower case and without the unit: gross and sd for "GrossSD (EUR)".</summary>
    public static string[] Words(string cell) =>
        [.. Word().Matches(HeaderUnit.Of(cell).Name).Select(word => word.Value.ToLowerInvariant())];

    public static bool SaysPercent(string cell) =>
        cell.Contains('%')
        || Spelling.Bare(cell) is var bare
            && (
                bare.EndsWith("percent", StringComparison.Ordinal)
                || bare.EndsWith("pct", StringComparison.Ordinal)
            );

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{L}+|[0-9]+")]
    private static partial Regex Word();
}

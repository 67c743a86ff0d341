using System.Text.RegularExpressions;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Layout;

namespace ShockPlatform.Reports;

/// <summary>Figures and users' text, as a person reads them.</summary>
internal static partial class Display
{
    private const int ItemsNamed = 8;

    /// <summary>Control characters would move the cursor or recolour the terminal.</summary>
    public static string Text(string text) =>
        string.Concat(
            text.Select(c => char.IsControl(c) || c is >= '\u202A' and <= '\u202E' ? ' ' : c)
        );

    /// <summary>To the digits that are known.</summary>
    public static string Known(Figure figure) => KnownDigits.Of(figure).Value.ToString();

    /// <summary>A number that a job or a table gave.</summary>
    public static string Given(double value) => Known(Derived.Given(value));

    public static string Level(double level) => $"{100 * level:0.##########}%";

    /// <summary>A level, with every digit that it was given with.</summary>
    public static Rounded Percentage(double level)
    {
        string[] parts = Level(level).TrimEnd('%').Split('.');
        return new Rounded(
            level,
            parts is [_, var decimals] ? -decimals.Length : 0,
            Notation.Percent
        );
    }

    /// <summary>The n of "1 in n", for the outcomes beyond a level.</summary>
    public static Rounded Odds(double level)
    {
        double odds = 1 / (1 - level);
        return new Rounded(odds, odds < 10 && Math.Round(odds, 2) % 1 != 0 ? -2 : 0);
    }

    public static string Label(string name) => name.Length > 0 ? name : "(empty)";

    public static string Sentence(string words) =>
        words.Length == 0 ? "" : char.ToUpperInvariant(words[0]) + words[1..];

    /// <summary>
    /// A key of the job as words. Any other text, such as a user's, is left as it is.
    /// </summary>
    public static string Words(string key) =>
        CamelCase().IsMatch(key)
            ? string.Join(
                ' ',
                WordStart().Split(key).Select(word => Spelt(word.ToLowerInvariant()))
            )
            : key;

    /// <summary>One item of a list that a key names in the plural.</summary>
    public static string Singular(string words) =>
        words switch
        {
            [.. var stem, 'i', 'e', 's'] => $"{stem}y",
            [.., not 's', 's'] => words[..^1],
            _ => words,
        };

    /// <summary>The text with only the start of each SHA-256 and each run's id in it.</summary>
    public static string Abridged(string text) => IdOrDigest().Replace(text, "${start}");

    /// <summary>A list for a sentence. A long one is cut short.</summary>
    public static string Some(IReadOnlyCollection<string> items) => Some(items, items.Count);

    public static string Some(IEnumerable<string> items, int count) =>
        string.Join(", ", items.Take(ItemsNamed))
        + (count > ItemsNamed ? $" and {count - ItemsNamed:N0} more" : "");

    public static string Name<T>(T value)
        where T : Enum =>
        string.Concat(
                value.ToString().Select((c, i) => i > 0 && char.IsUpper(c) ? $" {c}" : $"{c}")
            )
            .ToLowerInvariant();

    public static string Time(Google.Protobuf.WellKnownTypes.Timestamp? time) =>
        $"{time?.ToDateTime():yyyy-MM-dd HH:mm:ss}";

    public static string Count(long count, string noun) =>
        $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    private static string Spelt(string word) =>
        word switch
        {
            "pd" or "lgd" or "fgm" or "mbbefd" => word.ToUpperInvariant(),
            "poisson"
            or "gaussian"
            or "student"
            or "pareto"
            or "weibull"
            or "lomax"
            or "burr"
            or "gumbel"
            or "clayton"
            or "frank"
            or "plackett"
            or "kendall"
            or "wang"
            or "delaporte"
            or "herfindahl"
            or "sarmanov"
            or "bernoulli" => Sentence(word),
            _ => word,
        };

    [GeneratedRegex(@"\A[A-Za-z][a-z]+([A-Z][a-z]+)*[A-Z]?\z")]
    private static partial Regex CamelCase();

    [GeneratedRegex("(?<=[a-z])(?=[A-Z])")]
    private static partial Regex WordStart();

    [GeneratedRegex(
        @"\b((?<start>[0-9a-f]{12})[0-9a-f]{52}|(?<start>[0-9a-f]{8})(-[0-9a-f]{4}){3}-[0-9a-f]{12})\b"
    )]
    private static partial Regex IdOrDigest();
}

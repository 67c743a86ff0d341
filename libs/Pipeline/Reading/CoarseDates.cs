using System.Globalization;
using System.Text.RegularExpressions;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>Dates with no day: 2009, 2009-01, Jan 2009, 2009Q3 and the like.</summary>
internal static partial class CoarseDates
{
    private const int MonthsInYear = 12;
    private const string Year = "(?<year>[1-9][0-9]{3})";
    private const string Part = "(?<kind>[QHM]) ?(?<part>[0-9]{1,2})";

    private static readonly string[] WithMonthName =
    [
        "MMM yyyy",
        "MMMM yyyy",
        "MMM yy",
        "yyyy MMM",
    ];

    /// <summary>Null if the text is no such date.</summary>
    public static DateSpan? Read(string text)
    {
        if (Numbered().Match(text) is not { Success: true, Groups: var groups })
        {
            return text.Any(char.IsAsciiLetter) ? Named(text) : null;
        }

        int year = int.Parse(groups["year"].Value, CultureInfo.InvariantCulture);
        if (!groups["part"].Success)
        {
            return Months(year, 1, MonthsInYear);
        }

        int length = groups["kind"].Value.ToUpperInvariant() switch
        {
            "H" => MonthsInYear / 2,
            "Q" => MonthsInYear / 4,
            _ => 1,
        };
        int last = length * int.Parse(groups["part"].Value, CultureInfo.InvariantCulture);
        return last is > 0 and <= MonthsInYear ? Months(year, last - length + 1, last) : null;
    }

    private static DateSpan? Named(string text) =>
        DateOnly.TryParseExact(
            text.Replace('-', ' '),
            WithMonthName,
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out DateOnly first
        )
            ? Months(first.Year, first.Month, first.Month)
            : null;

    private static DateSpan Months(int year, int first, int last) =>
        new(
            new DateOnly(year, first, 1),
            new DateOnly(year, last, DateTime.DaysInMonth(year, last))
        );

    [GeneratedRegex(
        $@"^(([ACFU]Y ?)?{Year}([.,]0)?|{Year}([-/.](?<part>[0-9]{{1,2}})|(?<part>[0-9]{{2}})|[-/ _]?{Part})"
            + $@"|((?<part>[0-9]{{1,2}})[-/.]|({Part}|(?<part>[1-4])(?<kind>[QH]))[-/ _]?){Year})$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Numbered();
}

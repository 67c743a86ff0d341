using System.Globalization;
using System.Text.RegularExpressions;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>
/// The days that a date may stand for: one, or those of a month, a quarter or a year.
/// </summary>
internal readonly record struct DateSpan(DateOnly First, DateOnly Last);

/// <summary>Reads a table's dates. A time of day after the date is passed over.</summary>
internal sealed partial class DateCells(TableRows rows, Table table, Field at)
{
    private const int SerialDigits = 5;
    private const int CompactDigits = 8;

    private static readonly string[] YearFirst =
    [
        "yyyy-M-d",
        "yyyy/M/d",
        "yyyy.M.d",
        "yyyyMMdd",
        "yyyy年M月d日",
    ];

    private static readonly string[] WithMonthName =
    [
        .. from month in (string[])["MMM", "MMMM"]
        from year in (string[])["yyyy", "yy"]
        from form in (string[])[$"d {month} {year}", $"{month} d {year}", $"d{month}{year}"]
        select form,
    ];

    private bool hasSearched;

    /// <summary>
    /// Whether the text is a date in some form. A bare number is not taken for one, unless it has
    /// the digits of a day.
    /// </summary>
    public static bool IsDate(string text) =>
        text.Any(char.IsAsciiDigit)
        && (
            text.Length == CompactDigits
            || !double.TryParse(text, CultureInfo.InvariantCulture, out _)
        )
        && (CoarseDates.Read(text) is not null || Readings(Time().Replace(text, "")) != default);

    /// <summary>Null after a fault.</summary>
    public DateSpan? Read(int column)
    {
        string text = Time().Replace(rows[column].ToString(), "");
        return CoarseDates.Read(text)
            ?? (Day(column, text) is { } day ? new DateSpan(day, day) : null);
    }

    private DateOnly? Day(int column, string text)
    {
        (DateOnly? dayFirst, DateOnly? monthFirst) = Readings(text);
        if (dayFirst == monthFirst)
        {
            return dayFirst
                ?? Refuse(
                    column,
                    $"{(text.Length == 0 ? "is empty" : $"{Fault.Quote(text)} is not a date")}. "
                        + "Write it as 2020-12-31."
                );
        }

        if (table.DateOrder == DateOrder.Unspecified && !hasSearched)
        {
            hasSearched = true;
            table.DateOrder = OrderOf(column);
            if (table.DateOrder == DateOrder.Unspecified)
            {
                Refuse(
                    column,
                    $"{Fault.Quote(text)} could have the day or the month first, "
                        + $"and no other date settles it. Set {at["dateOrder"].Path} to "
                        + "dayFirst or monthFirst."
                );
            }
        }

        return table.DateOrder switch
        {
            DateOrder.Unspecified => null,
            _ => (table.DateOrder == DateOrder.DayFirst ? dayFirst : monthFirst)
                ?? Refuse(
                    column,
                    $"{Fault.Quote(text)} does not fit this table's order, which has the "
                        + $"{(table.DateOrder == DateOrder.DayFirst ? "day" : "month")} first. "
                        + "Use one order throughout."
                ),
        };
    }

    // The same twice for a date that does not depend on the order. Years of two digits run from
    // 1950 to 2049.
    private static DateReadings Readings(string text)
    {
        if (Numeric().Match(text) is { Success: true, Groups: var parts })
        {
            DateOnly? dayFirst = Parse($"{parts[1]} {parts[3]} {parts[4]}", ["d M yyyy", "d M yy"]);
            return new DateReadings(
                dayFirst,
                Parse($"{parts[1]} {parts[3]} {parts[4]}", ["M d yyyy", "M d yy"])
            );
        }

        // A spreadsheet's serial day, from 1927 on, so that it cannot be taken for a year.
        if (
            text.Length == SerialDigits
            && int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int serial)
        )
        {
            var day = DateOnly.FromDateTime(DateTime.FromOADate(serial));
            return new DateReadings(day, day);
        }

        DateOnly? date = Parse(text, YearFirst)
            ?? Parse(
                Filler()
                    .Replace(text, " ")
                    .Trim()
                    .Replace("Sept ", "Sep ", StringComparison.OrdinalIgnoreCase),
                WithMonthName
            );
        return new DateReadings(date, date);
    }

    private readonly record struct DateReadings(DateOnly? DayFirst, DateOnly? MonthFirst);

    private static DateOnly? Parse(string text, string[] forms) =>
        DateOnly.TryParseExact(
            text,
            forms,
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out DateOnly date
        )
            ? date
            : null;

    // No country writes the month first between dots.
    private DateOrder OrderOf(int column)
    {
        using TableRows ahead = rows.Again();
        while (ahead.MoveNext())
        {
            if (
                Readings(Time().Replace(ahead[column].ToString(), "")) is var (dayFirst, monthFirst)
                && dayFirst is null != monthFirst is null
            )
            {
                return dayFirst is null ? DateOrder.MonthFirst : DateOrder.DayFirst;
            }
        }

        return Numeric().Match(Time().Replace(rows[column].ToString(), "")).Groups[2].Value == "."
            ? DateOrder.DayFirst
            : DateOrder.Unspecified;
    }

    private DateOnly? Refuse(int column, string message)
    {
        rows.Report(rows.Line, rows.Header[column], message);
        return null;
    }

    [GeneratedRegex(@"^([0-9]{1,2})([./-]) ?([0-9]{1,2})\2 ?([0-9]{2}|[0-9]{4})$")]
    private static partial Regex Numeric();

    [GeneratedRegex(@"(T|,? +)[0-9]{1,2}:[0-9]{2}.*$")]
    private static partial Regex Time();

    // Punctuation, a weekday, and the th of 4th.
    [GeneratedRegex(
        @"(^(Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*|(?<=[0-9])(st|nd|rd|th)|[ ,./-])+",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Filler();
}

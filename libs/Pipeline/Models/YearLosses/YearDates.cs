using System.Runtime.CompilerServices;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.YearLosses;

/// <summary>
/// Reads when a row's event happened: from a date, a day of the year, or a month and a day.
/// </summary>
internal sealed class YearDates(TableReader table)
{
    // Every year is given a 29 February, since only the order of the dates matters much.
    private const double DaysInYear = 366;
    private const double HoursInDay = 24;
    private const double MinutesInHour = 60;
    private const double Noon = 0.5;
    private const int MostKnownDates = 100_000;

    private static readonly int[] DaysBeforeMonth =
    [
        0,
        31,
        60,
        91,
        121,
        152,
        182,
        213,
        244,
        274,
        305,
        335,
    ];

    private static readonly Bounds DayOfMonth = new(1, 31, "a day of the month");
    private static readonly Bounds Month = new(1, 12, "a month");
    private static readonly Bounds Hour = new(0, HoursInDay, "an hour");
    private static readonly Bounds Minute = new(0, MinutesInHour, "a minute");
    private static readonly Bounds CalendarYear = new(0, 1e8, "a year");

    private static readonly ColumnRole DateRole = new("date", ValueKind.Date, "the events' dates")
    {
        Usual = ["EventDate"],
        Plain = ["LossDate", "occurrence date", "date of loss", "start date"],
        Hints = ["date"],
    };

    private static readonly ColumnRole DayRole = new(
        "day",
        ValueKind.Key,
        "the events' days or their order"
    )
    {
        Usual = ["occ_day", "day of year", "DayId", "event day"],
        Plain = ["doy", "julian day"],
        Hints = ["day", "time", "sequence", "seq", "order"],
        NeedsHint = true,
    };

    // Reading a date is slow, and most tables have few different ones.
    private readonly Dictionary<string, double>.AlternateLookup<ReadOnlySpan<char>> known =
        new Dictionary<string, double>(StringComparer.Ordinal).GetAlternateLookup<
            ReadOnlySpan<char>
        >();

    private int? date;
    private int? calendarYear;
    private int? month;
    private int? day;
    private int? hour;
    private int? minute;

    public static Bounds DayOfYear { get; } = new(0, DaysInYear, "a day of the year");

    public static string[] RoleNames => ["date", "calendarYear", "month", "day", "hour", "minute"];

    /// <summary>Null if the table has no dates.</summary>
    public static YearDates? Of(TableReader table)
    {
        TableColumns columns = table.Columns;
        var dates = new YearDates(table);
        if (!columns.IsNamedByJob(DayRole.Name) || columns.IsNamedByJob(DateRole.Name))
        {
            dates.date = columns.Optional(DateRole);
        }

        if (dates.date is null)
        {
            dates.FindParts();
        }

        if ((dates.date ?? dates.month ?? dates.day) is null)
        {
            return null;
        }

        columns.Sought.RemoveAll(role => RoleNames.Contains(role.Name));
        return dates;
    }

    /// <summary>The noon of a day, in years. Days may be counted from 0 or from 1.</summary>
    public static double OfDay(double day) => (day + Noon) / (DaysInYear + 1);

    /// <summary>The current row's date, in years from some 1 January. NaN after a fault.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Read()
    {
        if (date is { } column)
        {
            return known.TryGetValue(table.Text(column), out double time) ? time : ReadDate(column);
        }

        double hours = Part(hour, Hour) + (Part(minute, Minute) / MinutesInHour);
        double afterNoon = hour is null ? 0 : (hours / HoursInDay) - Noon;
        return Part(calendarYear, CalendarYear) + OfDay(WholeDays() + afterNoon);
    }

    private void FindParts()
    {
        TableColumns columns = table.Columns;
        day = columns.Optional(DayRole);
        month = Find("month", "occ_month");
        if ((day ?? month) is null)
        {
            return;
        }

        hour = Find("hour", "occ_hour");
        minute = Find("minute", "occ_minute");
        bool isYearFree = columns.Matches("year").All(column => columns.Roles[column] is null);
        calendarYear = Find("calendarYear", isYearFree ? ["year", "occ_year"] : ["occ_year"]);

        int? Find(string name, params string[] usual) =>
            columns.Optional(
                new ColumnRole(name, ValueKind.Key) { Usual = usual, NeedsHint = true }
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double WholeDays()
    {
        if (month is not { } column)
        {
            return Part(day, DayOfYear);
        }

        return table.Whole(column, Month) is { } number
            ? DaysBeforeMonth[number - 1] + Math.Max(Part(day, DayOfMonth) - 1, 0)
            : double.NaN;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Part(int? column, Bounds bounds) =>
        column is null ? 0 : table.Quick(column.Value, bounds);

    private double ReadDate(int column)
    {
        if (table.Date(column) is not { First: var first })
        {
            return double.NaN;
        }

        double time =
            first.Year + ((DaysBeforeMonth[first.Month - 1] + first.Day - Noon) / DaysInYear);
        if (known.Dictionary.Count < MostKnownDates)
        {
            known[table.Text(column)] = time;
        }

        return time;
    }
}

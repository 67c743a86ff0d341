using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Fitting;

/// <summary>
/// Reads the year of each row of a table of observations, and checks the period that they span.
/// </summary>
internal sealed class RowDates
{
    private const int DaysInMonth = 31;
    private const int DaysInYear = 365;

    // A stretch with no row is suspect if so many rows would be expected in it.
    private const double RowsMissed = 10;
    private const int LeastGap = 5;
    private const int MostEmptyYears = 25;

    // Databases and spreadsheets write these years for "no date": up to the first, the second, and
    // from the third on.
    private const int LastEarlyStandIn = 1904;
    private const int UnixYear = 1970;
    private const int FirstLateStandIn = 2099;

    private static readonly string[] Happenings =
    [
        "accident",
        "loss",
        "occurrence",
        "event",
        "incident",
        "claim",
    ];
    private static readonly string[] Hints =
    [
        "date",
        "year",
        "period",
        "quarter",
        "month",
        "time",
        "day",
        "yr",
        "dt",
    ];

    private static readonly ColumnRole Year = new("year", ValueKind.Year, "the rows' years")
    {
        Usual = ["accident year", "loss year"],
        Plain =
        [
            "ay",
            "yr",
            "calendar year",
            .. Happenings.SelectMany(word => (string[])[$"{word} year", $"year {word}"]),
        ],
        Hints = Hints,
    };

    private static readonly ColumnRole Date = new("date", ValueKind.Date, "the rows' dates")
    {
        Usual = ["loss date", "date of loss", "event date", "occurrence date"],
        Plain =
        [
            "dol",
            "doa",
            "date occurred",
            .. from word in Happenings
            from unit in (string[])["date", "dt", "month", "quarter"]
            from both in (string[])[word + unit, unit + word]
            select both,
        ],
        Hints = Hints,
    };

    private readonly TableReader table;
    private readonly Dating dating;
    private readonly int? yearColumn;
    private readonly int? dateColumn;
    private readonly SortedDictionary<int, YearRows> years = [];
    private DateOnly first = DateOnly.MaxValue;
    private DateOnly last = DateOnly.MinValue;

    // A year column comes before a date column, unless the job names the date or only the date has
    // a usual name.
    public RowDates(TableReader table, Dating dating)
    {
        this.table = table;
        this.dating = dating;
        TableColumns columns = table.Columns;
        bool namesDate = columns.IsNamedByJob(Date.Name);
        if (namesDate && columns.IsNamedByJob(Year.Name))
        {
            table.ReportHeader("date", "and year are both named under columns. Name one of them.");
        }

        bool hasUsualDate = Date
            .Usual.Append(Date.Name)
            .Any(name => columns.Matches(name).Length > 0);
        yearColumn = namesDate
            ? null
            : columns.Optional(hasUsualDate ? Year with { Plain = [] } : Year);
        if (yearColumn is null)
        {
            dateColumn =
                dating.IsRequired || dating.Period is not null
                    ? columns.Required(Date)
                    : columns.Optional(Date);
        }

        columns.Sought.RemoveAll(role =>
            role.Name == Year.Name || (role.Name == Date.Name && !dating.CountsYears)
        );
    }

    public static Bounds AnyYear { get; } = new(1, 9999, "a year");

    public bool IsPresent => (yearColumn ?? dateColumn) is not null;

    /// <summary>From the first row's year to the last one's.</summary>
    public Years Span => new(years.Keys.First(), years.Keys.Last());

    /// <summary>0 if there is none.</summary>
    public int Read()
    {
        int year = yearColumn is { } column ? ReadYear(column) : ReadDate();
        if (!years.TryGetValue(year, out YearRows? rows))
        {
            rows = years[year] = new YearRows(year, table.Line);
        }

        rows.Count++;
        return year;
    }

    /// <summary>Call after the last row.</summary>
    public void Check(int rows)
    {
        if (dating.FillsYears)
        {
            CheckGap();
        }

        foreach (string part in dating.CountsYears && dateColumn is not null ? PartYears(rows) : [])
        {
            dating.At.Source.Warn(
                WarningCode.PartYear,
                $"{table.FileName} {part}, but that year counts as a whole one, which "
                    + $"makes rates too low. Set {dating.At.Path} to the whole years."
            );
        }
    }

    private static bool IsStandIn(int year) =>
        year is <= LastEarlyStandIn or UnixYear or >= FirstLateStandIn;

    private int ReadYear(int column) =>
        NumberText.TryRead(table.Text(column), out _, out _)
        || !DateCells.IsDate(table.Text(column).ToString())
            ? (int)table.WholeNumber(column, AnyYear)
            : table.Date(column)?.First.Year ?? 0;

    private int ReadDate()
    {
        if (dateColumn is not { } column || table.Date(column) is not { } date)
        {
            return 0;
        }

        first = date.First < first ? date.First : first;
        last = date.Last > last ? date.Last : last;
        return date.First.Year;
    }

    // Rows that stand far from the others stretch an open period over years in which nothing was
    // observed.
    private void CheckGap()
    {
        ObservedPeriod stated = dating.Period ?? new();
        YearRows[] within =
        [
            .. years.Values.Where(rows =>
                (!stated.HasFirstYear || rows.Year >= stated.FirstYear)
                && (!stated.HasLastYear || rows.Year <= stated.LastYear)
            ),
        ];
        int middle = MedianPlace(within);
        for (int i = 1; i < within.Length; i++)
        {
            bool isEarly = i <= middle;
            if (!(isEarly ? stated.HasFirstYear : stated.HasLastYear))
            {
                Judge(
                    isEarly ? within[..i] : within[i..],
                    isEarly ? within[i..] : within[..i],
                    within[i].Year - within[i - 1].Year - 1
                );
            }
        }
    }

    private static int MedianPlace(YearRows[] years)
    {
        long half = years.Sum(rows => rows.Count) / 2;
        return Array.FindIndex(years, rows => (half -= rows.Count) < 0);
    }

    private void Judge(YearRows[] strays, YearRows[] others, int emptyYears)
    {
        double rate = (double)others.Sum(rows => rows.Count) / others.Length;
        bool isLong =
            emptyYears >= LeastGap
            && rate * emptyYears >= RowsMissed
            && emptyYears > 2 * LongestGap(others);
        bool standsIn =
            emptyYears > 0
            && strays.All(rows => IsStandIn(rows.Year))
            && !others.All(rows => IsStandIn(rows.Year));
        string header = table.Header[(yearColumn ?? dateColumn)!.Value];
        YearRows stray = strays.MinBy(rows => Math.Abs(rows.Year - others[0].Year))!;
        if (standsIn && (isLong || emptyYears > MostEmptyYears))
        {
            table.Report(
                stray.FirstLine,
                header,
                $"the year {stray.Year} looks like a stand-in for a missing date, and would add "
                    + $"{emptyYears:N0} years with no loss. "
                    + $"Give the true date, or set {dating.At.Path} to the years observed."
            );
        }
        else if (isLong)
        {
            dating.At.Source.Warn(
                WarningCode.Assumed,
                $"Line {stray.FirstLine} of {table.FileName} has the year {stray.Year}, which is "
                    + $"{emptyYears:N0} empty years from the other rows. "
                    + "Those count as years with no loss. Check the date, or set "
                    + $"{dating.At.Path} to the years observed."
            );
        }
    }

    // A second stand-in among them does not count.
    private static int LongestGap(YearRows[] years)
    {
        YearRows[] real = Array.FindAll(years, rows => !IsStandIn(rows.Year));
        return real.Zip(real.Skip(1), (earlier, later) => later.Year - earlier.Year - 1)
            .DefaultIfEmpty()
            .Max();
    }

    // A month or more in which ten rows would be expected, at an end of the period that the job
    // leaves open.
    private IEnumerable<string> PartYears(int rows)
    {
        double longest = Math.Max(
            DaysInMonth,
            RowsMissed * (last.DayNumber - first.DayNumber) / rows
        );
        if (dating.Period is not { HasFirstYear: true } && first.DayOfYear > longest)
        {
            yield return $"starts only on {first:yyyy-MM-dd}";
        }

        if (dating.Period is not { HasLastYear: true } && DaysInYear - last.DayOfYear > longest)
        {
            yield return $"ends on {last:yyyy-MM-dd}";
        }
    }

    private sealed record YearRows(int Year, int FirstLine)
    {
        public long Count { get; set; }
    }
}

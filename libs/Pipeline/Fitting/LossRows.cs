using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Fitting;

/// <summary>Calendar years, both included.</summary>
internal sealed record Years(int First, int Last)
{
    public int Count => Last - First + 1;

    public IEnumerable<int> All => Enumerable.Range(First, Count);

    /// <summary>The sum for each year, which is 0 for a year with no row.</summary>
    public KeyValuePair<int, double>[] Sum<T>(IEnumerable<Dated<T>> rows, Func<T, double> amount)
    {
        var sums = new double[Count];
        foreach (Dated<T> row in rows)
        {
            sums[row.Year - First] += amount(row.Value);
        }

        return [.. sums.Select((sum, i) => KeyValuePair.Create(First + i, sum))];
    }
}

internal readonly record struct Dated<T>(int Year, T Value);

/// <summary>The rows of a table of observations, within its period.</summary>
/// <param name="Period">Null if the rows have no dates.</param>
internal sealed record LossRows<T>(List<Dated<T>> Rows, Years? Period);

internal static class LossRows
{
    private const int MostRows = 5_000_000;
    private const int DaysInMonth = 31;
    private const int DaysInYear = 365;

    public static Bounds Whole { get; } =
        new(0, Engine.Core.Limits.MostExpectedCount, "a whole number");

    private static Bounds Year { get; } = new(1, 9999, "a year");

    /// <summary>Null after a fault.</summary>
    /// <param name="layout">
    /// Finds the other columns, and gives the reader of one row, or null after a fault.
    /// </param>
    public static LossRows<T>? Read<T>(
        Table? table,
        Field at,
        Dating dating,
        ModelScope scope,
        string[] roles,
        Func<TableReader, Func<T>?> layout
    )
    {
        if (table is null)
        {
            at.Report("is missing. Give a table, as in {file: losses.csv}.");
            return null;
        }

        FaultMark since = at.Mark();
        LossRows<T>? read = scope.Tables.Read(table, at, reader =>
        {
            reader.CheckRoles([.. roles, "date", "year"]);
            var dates = new Dates(reader, table, dating.IsRequired || dating.Period is not null);
            return layout(reader) is { } row
                ? ReadRows(reader, dates, row, dating, at, scope.Cancellation)
                : null;
        });
        return since.IsClean ? read : null;
    }

    public static int? LossColumn(TableReader table) =>
        table.RequiredColumn(
            "loss",
            "amount",
            "claim",
            "size",
            "loss amount",
            "claim amount",
            "gross loss"
        );

    public static double WholeNumber(this TableReader table, int column, Bounds bounds)
    {
        double value = table.Number(column, bounds);
        if (double.IsFinite(value) && !double.IsInteger(value))
        {
            table.Report(table.Line, table.Header[column], $"{value} is not a whole number.");
        }

        return value;
    }

    /// <summary>A row's label, which must not be empty.</summary>
    public static string Label(this TableReader table, int column)
    {
        string label = table.Text(column).Trim().ToString();
        if (label.Length == 0)
        {
            table.Report(table.Line, table.Header[column], "is empty. Give every row one.");
        }

        return label;
    }

    private static LossRows<T>? ReadRows<T>(
        TableReader table,
        Dates dates,
        Func<T> row,
        Dating dating,
        Field at,
        CancellationToken cancellation
    )
    {
        FaultMark since = at.Mark();
        var rows = new List<Dated<T>>();
        while (rows.Count <= MostRows && table.MoveNext())
        {
            cancellation.ThrowIfCancellationRequested();
            rows.Add(new Dated<T>(dates.Read(), row()));
        }

        table.Finish();
        if (since.IsClean && rows.Count is 0 or > MostRows)
        {
            table.ReportHeader(
                "",
                rows.Count == 0
                    ? "has a header but no rows. Add some."
                    : $"is past the limit of {MostRows:N0} rows."
            );
        }

        if (since.HasFaults || !dates.IsPresent)
        {
            return new LossRows<T>(rows, null);
        }

        Years period = PeriodOf(
            dating,
            new Years(rows.Min(one => one.Year), rows.Max(one => one.Year))
        );
        int allRows = rows.Count;
        int outside = rows.RemoveAll(one => one.Year < period.First || one.Year > period.Last);
        if (rows.Count == 0)
        {
            dating.At.Report(
                $"holds none of the rows of {table.FileName}. "
                    + "Give a first and a last year that some lie between."
            );
        }
        else if (outside > 0)
        {
            at.Source.Warn(
                WarningCode.LeftOut,
                $"{outside:N0} rows of {table.FileName} lie outside the period, and are left out."
            );
        }

        foreach (string part in dating.CountsYears ? dates.PartYears(allRows, dating.Period) : [])
        {
            at.Source.Warn(
                WarningCode.PartYear,
                $"{table.FileName} {part}, but that year counts as a whole one, which "
                    + $"makes rates too low. Set {dating.At.Path} to the whole years."
            );
        }

        return new LossRows<T>(rows, period);
    }

    private static Years PeriodOf(Dating dating, Years spanned)
    {
        int End(string key, bool? isGiven, int? year, int otherwise) =>
            isGiven == true && !double.IsNaN(dating.At[key].Checked(year!.Value, Year))
                ? year.Value
                : otherwise;
        return new Years(
            End("firstYear", dating.Period?.HasFirstYear, dating.Period?.FirstYear, spanned.First),
            End("lastYear", dating.Period?.HasLastYear, dating.Period?.LastYear, spanned.Last)
        );
    }

    // A year column comes before a date column, unless the job names the date.
    private sealed class Dates
    {
        private readonly TableReader table;
        private readonly int? yearColumn;
        private readonly int? dateColumn;
        private DateOnly first = DateOnly.MaxValue;
        private DateOnly last = DateOnly.MinValue;

        public Dates(TableReader table, Table message, bool isRequired)
        {
            this.table = table;
            bool namesDate = message.Columns.ContainsKey("date");
            if (namesDate && message.Columns.ContainsKey("year"))
            {
                table.ReportHeader(
                    "date",
                    "and year are both named under columns. Name one of them."
                );
            }

            yearColumn = namesDate ? null : table.Column("year", "accident year", "loss year");
            string[] aliases = ["loss date", "date of loss", "event date", "occurrence date"];
            if (yearColumn is null)
            {
                dateColumn = isRequired
                    ? table.RequiredColumn("date", aliases)
                    : table.Column("date", aliases);
            }
        }

        public bool IsPresent => (yearColumn ?? dateColumn) is not null;

        public int Read()
        {
            if (dateColumn is not { } column || table.Date(column) is not { } date)
            {
                return yearColumn is { } year ? (int)table.WholeNumber(year, Year) : 0;
            }

            first = date < first ? date : first;
            last = date > last ? date : last;
            return date.Year;
        }

        // A month or more in which ten rows would be expected, at an end of the period that the job
        // leaves open.
        public IEnumerable<string> PartYears(int rows, ObservedPeriod? stated)
        {
            double longest = Math.Max(
                DaysInMonth,
                10.0 * (last.DayNumber - first.DayNumber) / rows
            );
            if (
                dateColumn is not null
                && stated is not { HasFirstYear: true }
                && first.DayOfYear > longest
            )
            {
                yield return $"starts only on {first:yyyy-MM-dd}";
            }

            if (
                dateColumn is not null
                && stated is not { HasLastYear: true }
                && DaysInYear - last.DayOfYear > longest
            )
            {
                yield return $"ends on {last:yyyy-MM-dd}";
            }
        }
    }
}

/// <summary>How a table's rows are put in years.</summary>
/// <param name="At">The period's place in the job.</param>
/// <param name="CountsYears">The period's length comes from the years.</param>
internal sealed record Dating(
    ObservedPeriod? Period,
    Field At,
    bool IsRequired = true,
    bool CountsYears = true
);

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;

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

    public static Bounds Whole { get; } =
        new(0, Engine.Core.Limits.MostExpectedCount, "a whole number");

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
            reader.Columns.CheckRoles([.. roles, "date", "year"]);
            var dates = new RowDates(reader, dating);
            return layout(reader) is { } row
                ? ReadRows(reader, dates, row, dating, at, scope.Cancellation)
                : null;
        });
        return since.IsClean ? read : null;
    }

    public static int? LossColumn(TableReader table) => table.Columns.Required(CommonRoles.Loss);

    /// <summary>For a table with a row for each loss. True if some loss has several.</summary>
    /// <param name="line">The column of lines, if each line's losses are fitted apart.</param>
    public static bool AsListing(this TableReader table, int? line = null)
    {
        table.Columns.Sought.AddRange([CommonRoles.Sample, CommonRoles.RowWeight]);
        return table.SumRowsById(table.Columns.Playing("year"), line);
    }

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
        RowDates dates,
        Func<T> row,
        Dating dating,
        Field at,
        CancellationToken cancellation
    )
    {
        FaultMark since = at.Mark();
        var rows = new List<Dated<T>>();
        Years stated = PeriodOf(dating, new Years(int.MinValue, int.MaxValue));
        int outside = 0;
        while (rows.Count <= MostRows && table.MoveNext())
        {
            cancellation.ThrowIfCancellationRequested();
            var dated = new Dated<T>(dates.Read(), row());
            if (dated.Year >= stated.First && dated.Year <= stated.Last)
            {
                rows.Add(dated);
                continue;
            }

            outside++;
            table.Drop("outside the period");
        }

        table.Finish();
        if (since.IsClean)
        {
            CheckCount(table, rows.Count, outside, dating);
        }

        if (since.HasFaults || !dates.IsPresent)
        {
            return new LossRows<T>(rows, null);
        }

        if (outside > 0)
        {
            at.Source.Warn(
                WarningCode.LeftOut,
                $"{outside:N0} rows of {table.FileName} lie outside the period, and are left out."
            );
        }

        dates.Check(rows.Count + outside);
        return new LossRows<T>(rows, PeriodOf(dating, dates.Span));
    }

    private static void CheckCount(TableReader table, int rows, int outside, Dating dating)
    {
        if (rows == 0 && outside > 0)
        {
            dating.At.Report(
                $"holds none of the rows of {table.FileName}. Give a first and a last year that "
                    + "some lie between."
            );
        }
        else if (rows is 0 or > MostRows)
        {
            table.ReportHeader(
                "",
                rows == 0
                    ? "has a header but no rows. Add some."
                    : $"is past the limit of {MostRows:N0} rows."
            );
        }
    }

    private static Years PeriodOf(Dating dating, Years spanned)
    {
        int End(string key, bool? isGiven, int? year, int otherwise) =>
            isGiven == true && !double.IsNaN(dating.At[key].Checked(year!.Value, RowDates.AnyYear))
                ? year.Value
                : otherwise;
        return new Years(
            End("firstYear", dating.Period?.HasFirstYear, dating.Period?.FirstYear, spanned.First),
            End("lastYear", dating.Period?.HasLastYear, dating.Period?.LastYear, spanned.Last)
        );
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
)
{
    /// <summary>A year of the period with no row is one with no loss.</summary>
    public bool FillsYears { get; init; } = true;
}

using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>
/// How a job's tables were read, to be reconciled with the systems that they came from.
/// </summary>
internal static class TablePages
{
    // Beyond these, the columns that are not read are only named.
    private const int MostColumnsShown = 40;

    public static void Write(IEnumerable<TableReading> tables, Page page)
    {
        foreach (TableReading table in tables)
        {
            page.Heading($"How {table.Source} was read");
            page.Line(Rows(table));
            ColumnReading[] read = [.. table.Columns.Where(column => column.Use == ColumnUse.Read)];
            page.Table(
                ["Column", "read as", "scale", "total"],
                read.Take(MostColumnsShown).Select(Row),
                textColumns: 2
            );
            if (read.Length > MostColumnsShown)
            {
                page.Line($"The JSON result has the other {read.Length - MostColumnsShown:N0}.");
            }

            List("Not used", table, ColumnUse.Unused, page);
            List("Ignored", table, ColumnUse.Ignored, page);
        }
    }

    private static string Rows(TableReading table)
    {
        string dropped = string.Join(
            ", ",
            table.RowsDropped.Select(rows => $"{rows.Count:N0} {rows.Reason}")
        );
        string[] facts =
        [
            $"{Display.Count(table.RowsKept, "row")} kept, "
                + $"{(dropped.Length == 0 ? "none dropped" : $"dropped: {dropped}")}.",
            table.Currency.Length > 0 ? $"Amounts in {table.Currency}." : "",
            table.HasSharedEvents
                ? $"It shares {Display.Count(table.SharedEvents, "event")} with the other tables."
                : "",
        ];
        return string.Join(' ', facts.Where(fact => fact.Length > 0));
    }

    private static string[] Row(ColumnReading column) =>
        [
            column.Header,
            column.Role,
            column.HasScale ? $"{column.Scale:#,0.##########}" : "",
            column.HasTotal ? Total(column.Total) : "",
        ];

    // To the cent, as a ledger has it.
    private static string Total(double total) =>
        Math.Abs(total) >= 100 ? $"{total:#,0.##}" : $"{total:0.########}";

    private static void List(string title, TableReading table, ColumnUse use, Page page)
    {
        string[] headers =
        [
            .. table
                .Columns.Where(column => column.Use == use)
                .Select(column => column.Header.Length > 0 ? column.Header : "(no header)"),
        ];
        if (headers.Length > 0)
        {
            page.Line($"{title}: {string.Join(", ", headers)}.");
        }
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Layout;

namespace ShockPlatform.Reports;

/// <summary>
/// How a job's tables were read, to be reconciled with the systems that they came from.
/// </summary>
internal static class TablePages
{
    private const int MostColumnsShown = 40;

    /// <param name="inputs">Of the run, which name each data set with its version.</param>
    public static void Write(
        IReadOnlyList<TableReading> tables,
        Page page,
        IReadOnlyList<ArtifactReference>? inputs = null
    )
    {
        string NameOf(TableReading table) =>
            inputs
                ?.FirstOrDefault(input =>
                    input.Digest == table.Digest
                    && input.Name.StartsWith($"{table.Source}@", StringComparison.Ordinal)
                )
                ?.Name
            ?? table.Source;

        foreach (TableReading table in tables)
        {
            string name = NameOf(table);
            string place =
                tables.Count(other => NameOf(other) == name) > 1 ? $", for {table.Path}" : "";
            page.Heading($"How {name} was read{place}");
            page.Paragraph(Rows(table));
            page.Show(
                new Table<ColumnReading>(
                    $"Read {Path.GetFileName(name)}",
                    table.Columns.Where(column => column.Use == ColumnUse.Read)
                )
                {
                    Excerpt = new Excerpt(MostColumnsShown),
                }
                    .Text("Column", column => column.Header)
                    .Text("read as", column => RoleWords(column.Role))
                    .Number("multiplied by", column =>
                        column is { HasScale: true, Scale: not 1 }
                            ? KnownDigits.Of(Derived.Given(column.Scale)).Value
                            : null
                    )
                    .Number("total", column => column.HasTotal ? Total(column.Total) : null)
            );
            List("Not used", table, ColumnUse.Unused, page);
            List("Ignored", table, ColumnUse.Ignored, page);
        }
    }

    private static string RoleWords(string role) =>
        role switch
        {
            "sd" or "sdev" => "standard deviation",
            "sdevi" => "independent deviation",
            "sdevc" => "correlated deviation",
            "groupBy" => "a grouping",
            _ => Display.Words(role),
        };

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

    // To the cent, as a ledger has it.
    private static Rounded Total(double total) =>
        Math.Abs(total) >= 1000 && Math.Round(total, 2) % 1 != 0
            ? new Rounded(total, -2)
            : KnownDigits.Of(Derived.Given(total)).Value;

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
            page.Paragraph($"{title}: {string.Join(", ", headers)}.");
        }
    }
}

using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>The names of a table's rows: each its own, and none of them a line of totals.</summary>
internal sealed class RowNames
{
    // The first that the table has is taken, since a table often has both a name and an id.
    private static readonly string[] Headers = ["name", "obligor", "obligor name", "counterparty", "borrower", "id", "obligor id", "loan id", "loan", "number"];
    private static readonly string[] Totals = ["total", "totals", "grand total", "subtotal", "sum"];

    private readonly TableReader table;
    private readonly int? column;
    private readonly List<int> lines;

    public RowNames(TableReader table, bool isMapped, JobSource source)
    {
        this.table = table;
        string? header = Headers.FirstOrDefault(usual => table.Matches(usual).Length > 0);
        column = table.Column("name", header ?? "name");
        if (header is null && !isMapped)
        {
            source.Warnings.Add("The table has no name column, so its rows are named by their lines. Name one under columns, as in {name: Customer}.");
        }

        int capacity = table.LineCount;
        Names = new TextColumn(capacity);
        lines = new List<int>(capacity);
    }

    public TextColumn Names { get; }

    /// <summary>False for a line of totals, whose other cells are not worth checking.</summary>
    public bool ReadRow()
    {
        ReadOnlySpan<char> name = column is { } index ? table.Text(index) : $"line {table.Line}";
        if (IsTotal(name) || (column != 0 && name.IsEmpty == column.HasValue && IsTotal(table.Text(0))))
        {
            Report("looks like a line of totals, which would count the rows above twice. Remove it, or rename it if it is a real row.");
            return false;
        }

        if (name.IsEmpty)
        {
            Report("is empty. Give each row a name of its own.");
        }
        else if (Names.IndexOrAdd(name) is var first && first < lines.Count)
        {
            Report($"{Fault.Quote(name)} is repeated from line {lines[first]}. Give each row a name of its own, or name a column of ids under columns.");
        }
        else
        {
            lines.Add(table.Line);
        }

        return true;
    }

    public static bool IsTotal(ReadOnlySpan<char> name)
    {
        if (name.Length is < 3 or > 12 || (name[0] | 0x20) is not ('t' or 'g' or 's'))
        {
            return false;
        }

        foreach (string total in Totals)
        {
            if (name.TrimEnd(':').Equals(total, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    private void Report(string message) => table.Report(table.Line, table.Header[column ?? 0], message);
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Tables;

/// <summary>The names of a table's rows, each of which must have its own.</summary>
internal sealed class RowNames
{
    // The first that the table has is taken, since a table often has both a name and an id.
    private static readonly string[] Headers =
    [
        "name",
        "obligor",
        "obligor name",
        "counterparty",
        "borrower",
        "id",
        "obligor id",
        "loan id",
        "loan",
        "number",
    ];

    public static readonly ColumnRole Name = new("name", ValueKind.Key)
    {
        Plain =
        [
            "facility",
            "facility id",
            "loan number",
            "loan no",
            "contract id",
            "account id",
            "account number",
            "deal id",
        ],
    };

    private static readonly ColumnRole Borrower = new(
        "",
        ValueKind.Key,
        "borrowers whose facilities default together"
    )
    {
        Hints =
        [
            "borrower",
            "obligor",
            "counterparty",
            "customer",
            "client",
            "debtor",
            "issuer",
            "parent",
            "company",
            "firm",
            "name",
        ],
        Advice = _ => "give each borrower one row, since each row defaults on its own",
    };

    private readonly TableReader table;
    private readonly int? column;
    private readonly string repeatAdvice;
    private readonly List<int> lines;

    /// <param name="takesBorrowers">
    /// The model can join a borrower's rows, if the job names their column.
    /// </param>
    public RowNames(TableReader table, JobSource source, bool takesBorrowers = false)
    {
        this.table = table;
        TableColumns columns = table.Columns;
        string? header = Headers.FirstOrDefault(usual => columns.Matches(usual).Length > 0);
        column = columns.Optional(Name with { Usual = [header ?? "name"] });
        columns.Sought.RemoveAll(role => role.Name == Name.Name);
        columns.Sought.Add(
            takesBorrowers
                ? Borrower with
                {
                    Advice = at => $"name it in {at["columns"]["borrower"].Path}",
                }
                : Borrower
        );
        repeatAdvice = takesBorrowers
            ? " If the rows are facilities of one borrower, name this column as borrower "
                + "under columns."
            : "";
        if (column is null && !columns.IsNamedByJob(Name.Name))
        {
            source.Warn(
                WarningCode.Assumed,
                "The table has no name column, so its rows are named by their lines. "
                    + "Name one under columns, as in {name: Customer}."
            );
        }

        int capacity = table.LineCount;
        Names = new TextColumn(capacity);
        lines = new List<int>(capacity);
    }

    public TextColumn Names { get; }

    /// <summary>The line of each name.</summary>
    public IReadOnlyList<int> Lines => lines;

    /// <summary>
    /// False for a row with no name, which is more likely a note than a row with one fault.
    /// </summary>
    public bool ReadRow()
    {
        ReadOnlySpan<char> name = column is { } index ? table.Text(index) : $"line {table.Line}";
        if (name.IsEmpty)
        {
            Report(
                table.Line,
                "is empty. Give each row a name of its own. "
                    + "If the line is a note or a total, list it in the table's skipLines."
            );
        }
        else
        {
            Names.Append(name);
            lines.Add(table.Line);
        }

        return !name.IsEmpty;
    }

    /// <summary>Call after the last row.</summary>
    public void Finish()
    {
        foreach (Repeat repeat in Names.Repeats())
        {
            Report(
                lines[repeat.Index],
                $"{Fault.Quote(Names[repeat.Index])} is repeated from line "
                    + $"{lines[repeat.First]}. Give each obligor one row, with a name of its own."
                    + repeatAdvice
                    + table.RepeatAdvice(lines[repeat.First], lines[repeat.Index])
            );
        }
    }

    public static bool IsTotal(ReadOnlySpan<char> name) => TotalLabels.Of(name) == TotalLabel.Plain;

    private void Report(int line, string message) =>
        table.Report(line, table.Header[column ?? 0], message);
}

using System.Runtime.CompilerServices;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>
/// Reads a table by our column names, and writes how it did so back into the job's
/// <see cref="Table"/>.
/// </summary>
internal sealed class TableReader : IDisposable
{
    private static readonly Bounds Scale = new(1e-12, 1e12, "a multiplier");

    private readonly Table table;
    private readonly Field at;
    private readonly Artifact file;
    private readonly TableRows rows;
    private readonly NumberCells numbers;
    private readonly DateCells dates;
    private readonly Dictionary<int, string> taken = [];
    private int[]? labelColumns;

    private TableReader(Table table, Field at, Artifact file, TableRows rows)
    {
        (this.table, this.at, this.file, this.rows) = (table, at, file, rows);
        numbers = new NumberCells(rows, table, at, () =>
            taken.Where(column => column.Value is not ("name" or "id")).Select(column => column.Key)
        );
        dates = new DateCells(rows, table, at);
    }

    public IReadOnlyList<string> Header => rows.Header;

    public IEnumerable<string> UnusedColumns =>
        Header.Where((_, column) => !taken.ContainsKey(column));

    public string FileName => file.Name;

    public int Line => rows.Line;

    /// <summary>About the number of rows, for sizing lists.</summary>
    public int LineCount => field > 0 ? field : field = file.Bytes.Span.Count((byte)'\n') + 1;

    /// <summary>Null after a fault.</summary>
    public static TableReader? Open(Table table, Field at, Artifact file) =>
        new TableLayout(table, at, file).Find() is { } open
            ? new TableReader(
                table,
                at,
                file,
                new TableRows(open, table, at, file.Name, at.Source.Faults)
            )
            : null;

    /// <summary>
    /// The index of the column that plays a role, by the job's mapping or else by its usual names;
    /// null if none does.
    /// </summary>
    /// <param name="ours">The role, which is also the first of the usual names.</param>
    /// <param name="aliases">If several columns match, that is a fault.</param>
    public int? Column(string ours, params string[] aliases)
    {
        int? column = table.Columns.TryGetValue(ours, out string? theirs)
            ? Only(theirs, at["columns"][ours])
            : Usual(ours, aliases);
        if (column is not { } found)
        {
            return null;
        }

        if (!taken.TryAdd(found, ours))
        {
            ReportHeader(
                Header[found],
                $"would serve both as {taken[found]} and as {ours}. "
                    + $"Give each its own column under {at["columns"].Path}."
            );
        }

        table.Columns[ours] = Header[found];
        return found;
    }

    /// <summary>As <see cref="Column"/>, with a fault if there is none.</summary>
    public int? RequiredColumn(string ours, params string[] aliases)
    {
        FaultMark since = at.Mark();
        int? column = Column(ours, aliases);
        if (column is null && since.IsClean)
        {
            ReportHeader(
                ours,
                "no column has this name. Name the one to use in "
                    + $"{at["columns"][ours].Path}. {Spelling.Advice(ours, [.. UnusedColumns])}"
            );
        }

        return column;
    }

    public int[] Matches(string name) => HeaderNames.Matches(Header, name);

    /// <summary>Refuses entries of the job's mapping that name no role.</summary>
    public void CheckRoles(IReadOnlyCollection<string> roles)
    {
        foreach (string ours in table.Columns.Keys.Except(roles))
        {
            at["columns"]
                [ours]
                .Report($"is not a column that this model reads. {Spelling.Advice(ours, roles)}");
        }
    }

    /// <summary>
    /// Moves to the next row that is not one of totals. Call it once the columns are chosen.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool MoveNext()
    {
        labelColumns ??= Prepare();
        while (rows.MoveNext())
        {
            if (!IsTotals(labelColumns))
            {
                return true;
            }
        }

        return false;
    }

    public ReadOnlySpan<char> Text(int column) => rows[column];

    /// <summary>The cell's number, or NaN after a fault.</summary>
    public double Number(int column, Bounds bounds) => numbers.Read(column, bounds);

    /// <summary>The cell's date, or null after a fault.</summary>
    public DateOnly? Date(int column) => dates.Read(column);

    public void Report(int line, string field, string message) => rows.Report(line, field, message);

    public void ReportHeader(string field, string message) =>
        Report(rows.HeaderLine, field, message);

    /// <summary>Call after the last row.</summary>
    public void Finish() => numbers.Finish();

    public void Dispose() => rows.Dispose();

    // Applies the job's scales, and gives the columns in which a row of totals would have its
    // label.
    private int[] Prepare()
    {
        foreach ((string name, double scale) in table.Scales)
        {
            if (
                Only(table.Columns.GetValueOrDefault(name, name), at["scales"][name]) is { } column
                && !double.IsNaN(at["scales"][name].Checked(scale, Scale))
            )
            {
                numbers.SetScale(column, scale);
            }
        }

        return
        [
            .. taken
                .Where(column => column.Value is "name" or "id" or "date")
                .Select(column => column.Key)
                .Prepend(0)
                .Distinct(),
        ];
    }

    // A firm may be called Total, so a row is only dropped when its numbers bear its label out.
    private bool IsTotals(int[] labels)
    {
        foreach (int column in labels)
        {
            if (TotalLabels.Of(rows[column]) is not TotalLabel.None and var label)
            {
                return DropIfTotals(column, label);
            }
        }

        return rows[0].IsEmpty
            && Enumerable.Range(0, Header.Count).FirstOrDefault(column => !rows[column].IsEmpty)
                is var first
            && TotalLabels.Of(rows[first]) == TotalLabel.Plain
            && DropIfTotals(first, TotalLabel.Partial);
    }

    private bool DropIfTotals(int column, TotalLabel label)
    {
        if (numbers.AddsUp() || (label == TotalLabel.Plain && numbers.HasGap()))
        {
            table.SkipLines.Add(Line);
            at.Source.Note(
                $"Lines of totals in {file.Name} are passed over. "
                    + "The resolved job lists them under skipLines."
            );
            return true;
        }

        if (label == TotalLabel.Plain)
        {
            Report(
                Line,
                Header[column],
                "looks like a line of totals, but does not add up the rows above. "
                    + $"If it is one, list it in {at["skipLines"].Path}; if not, rename it."
            );
        }

        return label == TotalLabel.Plain;
    }

    private int? Only(string theirs, Field setting)
    {
        int[] matches = Matches(theirs);
        if (matches.Length != 1)
        {
            string problem =
                matches.Length == 0
                    ? $"no column {Fault.Quote(theirs)}. {Spelling.Advice(theirs, Header)}"
                    : $"several columns {Fault.Quote(theirs)}. Rename all but one.";
            setting.Report($"{file.Name} has {problem}");
        }

        return matches is [int only] ? only : null;
    }

    private int? Usual(string ours, string[] aliases)
    {
        int[] matches =
        [
            .. aliases
                .Prepend(ours)
                .SelectMany(Matches)
                .Distinct()
                .Where(column => !IsMappedElsewhere(column)),
        ];
        if (matches.Length > 1)
        {
            ReportHeader(
                ours,
                "could be any of the columns "
                    + $"{Spelling.List([.. matches.Select(column => Header[column])])}. "
                    + $"Name the one to use in {at["columns"][ours].Path}."
            );
        }

        return matches is [int only] ? only : null;

        bool IsMappedElsewhere(int column) =>
            !taken.ContainsKey(column) && table.Columns.Values.Contains(Header[column]);
    }
}

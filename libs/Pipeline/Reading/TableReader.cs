using System.Runtime.CompilerServices;
using System.Text;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>Reads a table by our column names, and writes how it did so back into the job's <see cref="Table"/>.</summary>
internal sealed class TableReader : IDisposable
{
    private readonly Table table;
    private readonly Field at;
    private readonly Artifact file;
    private readonly CsvRows rows;
    private readonly Dictionary<int, string> taken = [];

    // The decimal mark is settled once a number shows one that cannot be a thousands separator.
    private char mark;
    private bool isMarkSettled;
    private Fault? markOrigin;

    private TableReader(Table table, Field at, Artifact file, CsvRows rows)
    {
        this.table = table;
        this.at = at;
        this.file = file;
        this.rows = rows;
        mark = table.DecimalMark switch
        {
            DecimalMark.Comma => ',',
            DecimalMark.Point => '.',
            _ => rows.Delimiter == ',' ? '.' : '\0',
        };
        isMarkSettled = mark != '\0';
    }

    public IReadOnlyList<string> Header => rows.Header;

    public IEnumerable<string> UnusedColumns => Header.Where((_, column) => !taken.ContainsKey(column));

    public string FileName => file.Name;

    public int Line => rows.Line;

    /// <summary>At least the number of rows, unless lines end in a lone carriage return.</summary>
    public int LineCount => file.Bytes.Span.Count((byte)'\n') + 1;

    /// <summary>Null after a fault.</summary>
    public static TableReader? Open(Table table, Field at, Artifact file)
    {
        Encoding? declared = table.Encoding.Length == 0 ? null : TextEncodings.Named(table.Encoding);
        if (declared is null && table.Encoding.Length > 0)
        {
            at["encoding"].Report($"{Fault.Quote(table.Encoding)} is not a known encoding. Give a name such as utf-8 or windows-1252.");
            return null;
        }

        if (table.Delimiter.Length > 1 || !table.Delimiter.All(CsvRows.IsDelimiter))
        {
            at["delimiter"].Report("should be one character, such as ',', ';' or \"\\t\".");
            return null;
        }

        string mend = $"Save it as UTF-8, or set {at["encoding"].Path}, for example to windows-1252.";
        if (TextEncodings.Detect(file, declared, mend, at.Source.Faults) is not { } encoding)
        {
            return null;
        }

        var rows = new CsvRows(file, encoding, table.Delimiter.Length == 1 ? table.Delimiter[0] : null, at.Source.Faults);
        table.Encoding = encoding.WebName;
        table.Delimiter = rows.Delimiter.ToString();
        return new TableReader(table, at, file, rows);
    }

    /// <summary>The index of the column that plays a role, by the job's mapping or else by its usual names; null if none does.</summary>
    /// <param name="ours">The role, which is also the first of the usual names.</param>
    /// <param name="aliases">If several columns match, that is a fault.</param>
    public int? Column(string ours, params string[] aliases)
    {
        int? column = table.Columns.TryGetValue(ours, out string? theirs) ? Mapped(ours, theirs) : Usual(ours, aliases);
        if (column is not { } found)
        {
            return null;
        }

        if (!taken.TryAdd(found, ours))
        {
            ReportHeader(Header[found], $"would serve both as {taken[found]} and as {ours}. Give each its own column under {at["columns"].Path}.");
        }

        table.Columns[ours] = Header[found];
        return found;
    }

    /// <summary>As <see cref="Column"/>, with a fault if there is none.</summary>
    public int? RequiredColumn(string ours, params string[] aliases)
    {
        long faults = at.Source.Faults.Count;
        int? column = Column(ours, aliases);
        if (column is null && at.Source.Faults.Count == faults)
        {
            ReportHeader(ours, $"no column has this name. Name the one to use in {at["columns"][ours].Path}. {Spelling.Advice(ours, [.. UnusedColumns])}");
        }

        return column;
    }

    /// <summary>The columns with this header: those spelt exactly so, or else those that differ only in case, spaces and punctuation.</summary>
    public int[] Matches(string name)
    {
        int[] exact = [.. Enumerable.Range(0, Header.Count).Where(column => Header[column] == name)];
        string bare = Spelling.Bare(name);
        return exact.Length > 0 || bare.Length == 0 ? exact : [.. Enumerable.Range(0, Header.Count).Where(column => Spelling.Bare(Header[column]) == bare)];
    }

    /// <summary>Refuses entries of the job's mapping that name no role.</summary>
    public void CheckRoles(IReadOnlyCollection<string> roles)
    {
        foreach (string ours in table.Columns.Keys.Except(roles))
        {
            at["columns"][ours].Report($"is not a column that this model reads. {Spelling.Advice(ours, roles)}");
        }
    }

    public bool MoveNext() => rows.MoveNext();

    public ReadOnlySpan<char> Text(int column) => rows[column];

    /// <summary>The cell's number, or NaN after a fault.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Number(int column, Bounds bounds)
    {
        ReadOnlySpan<char> text = rows[column];
        if (!NumberText.TryRead(text, out double value, out char seen))
        {
            return RefuseText(column, bounds);
        }

        if (seen != '\0' && !(seen == mark && isMarkSettled) && !AcceptMark(column, seen))
        {
            return double.NaN;
        }

        return bounds.Contains(value) ? value : Refuse(column, bounds.Complaint(value));
    }

    public void Report(int line, string field, string message) => at.Source.Faults.Add(new Fault(file.Name, line, field, message));

    public void ReportHeader(string field, string message) => Report(rows.HeaderLine, field, message);

    /// <summary>Call after the last row.</summary>
    public void Finish()
    {
        if (!isMarkSettled && markOrigin is not null)
        {
            string message = $"{markOrigin.Message} could have a decimal mark or a thousands separator, and no other number settles it. "
                + $"If it is a decimal mark, set {at["decimalMark"].Path} to {(mark == ',' ? "comma" : "point")}; if not, remove the separators.";
            at.Source.Faults.Add(markOrigin with { Message = message });
        }

        table.DecimalMark = mark == ',' ? DecimalMark.Comma : DecimalMark.Point;
    }

    public void Dispose() => rows.Dispose();

    private int? Mapped(string ours, string theirs)
    {
        int[] matches = Matches(theirs);
        if (matches.Length != 1)
        {
            string problem = matches.Length == 0 ? $"no column {Fault.Quote(theirs)}. {Spelling.Advice(theirs, Header)}" : $"several columns {Fault.Quote(theirs)}. Rename all but one.";
            at["columns"][ours].Report($"{file.Name} has {problem}");
        }

        return matches is [int only] ? only : null;
    }

    private int? Usual(string ours, string[] aliases)
    {
        int[] matches = [.. aliases.Prepend(ours).SelectMany(Matches).Distinct().Where(column => !IsMappedElsewhere(column))];
        if (matches.Length > 1)
        {
            ReportHeader(ours, $"could be any of the columns {Spelling.List([.. matches.Select(column => Header[column])])}. Name the one to use in {at["columns"][ours].Path}.");
        }

        return matches is [int only] ? only : null;

        bool IsMappedElsewhere(int column) => !taken.ContainsKey(column) && table.Columns.Values.Contains(Header[column]);
    }

    private bool AcceptMark(int column, char seen)
    {
        ReadOnlySpan<char> text = rows[column];
        if (mark != '\0' && seen != mark)
        {
            string reason = markOrigin is null ? $"this table's decimal mark is '{mark}'" : $"{markOrigin.Message} on line {markOrigin.Line} has '{mark}'";
            Refuse(column, $"{Fault.Quote(text)} has '{seen}', but {reason}. Use one decimal mark and no thousands separator, or set {at["decimalMark"].Path}.");
            isMarkSettled = true;
            return false;
        }

        mark = seen;
        markOrigin ??= new Fault(file.Name, Line, Header[column], Fault.Quote(text));
        isMarkSettled = !NumberText.CouldBeGrouped(text, seen);
        return true;
    }

    private double RefuseText(int column, Bounds bounds)
    {
        ReadOnlySpan<char> text = rows[column];
        return Refuse(column, text.IsEmpty ? $"is empty. Give {bounds.Description}." : $"{Fault.Quote(text)} {NumberText.Complaint(text)}");
    }

    private double Refuse(int column, string message)
    {
        Report(Line, Header[column], message);
        return double.NaN;
    }
}

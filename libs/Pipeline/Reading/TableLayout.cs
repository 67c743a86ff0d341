using System.Text;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>
/// Finds where a file's table is: its encoding and delimiter or its sheet, and its header. What it
/// finds goes into the job.
/// </summary>
internal sealed class TableLayout(Table table, Field at, Artifact file)
{
    private const int RowsSearched = 50;
    private const string Delimiters = ";,\t|";

    // Enough of the usual column names, of every kind of table, to tell a header from a title.
    private static readonly string[] KnownNames =
    [
        "name",
        "obligor",
        "id",
        "exposure",
        "ead",
        "lgd",
        "pd",
        "sector",
        "rating",
        "event",
        "eventid",
        "rate",
        "eventrate",
        "mean",
        "meanloss",
        "perspvalue",
        "loss",
        "amount",
        "claim",
        "date",
        "year",
        "count",
        "defaults",
        "obligors",
        "scale",
        "unit",
        "limit",
    ];

    /// <summary>
    /// A way to read the rows from the start, as often as needed. Null after a fault.
    /// </summary>
    public Func<FaultList, RawRows>? Find()
    {
        if (table.HasHeaderLine && table.HeaderLine < 1)
        {
            at["headerLine"].Report("should be a line number, from 1.");
            return null;
        }

        Candidate? found = SheetRows.IsWorkbook(file) ? FindSheet() : FindText();
        if (found is not null)
        {
            table.HeaderLine = found.Line;
        }

        return found?.Open;
    }

    private Candidate? FindText()
    {
        Encoding? declared =
            table.Encoding.Length == 0 ? null : TextEncodings.Named(table.Encoding);
        if (declared is null && table.Encoding.Length > 0)
        {
            return Refuse(
                "encoding",
                $"{Fault.Quote(table.Encoding)} is not a known encoding. "
                    + "Give a name such as utf-8 or windows-1252."
            );
        }

        if (table.Delimiter.Length > 1 || !table.Delimiter.All(CsvRows.IsDelimiter))
        {
            return Refuse("delimiter", "should be one character, such as ',', ';' or \"\\t\".");
        }

        if (table.Sheet.Length > 0)
        {
            return Refuse("sheet", $"only applies to a workbook, and {file.Name} is text.");
        }

        if (
            TextEncodings.Detect(
                file,
                declared,
                $"Save it as UTF-8, or set {at["encoding"].Path}.",
                at.Source
            )
            is not { } encoding
        )
        {
            return null;
        }

        Candidate best = (
            table.Delimiter.Length == 1 ? table.Delimiter : Declared(encoding) ?? Delimiters
        )
            .Select(delimiter =>
                Search($"{delimiter}", faults => new CsvRows(file, encoding, delimiter, faults))
            )
            .MaxBy(candidate => (candidate.Score, candidate.Width))!;
        (table.Encoding, table.Delimiter) = (encoding.WebName, best.Name);
        return best;
    }

    private Candidate? FindSheet()
    {
        List<string> names = SheetRows.SheetNames(file);
        string? asked = names.Find(name => name == table.Sheet)
            ?? names.Find(name => name.Equals(table.Sheet, StringComparison.OrdinalIgnoreCase));
        if (asked is null && table.Sheet.Length > 0)
        {
            return Refuse(
                "sheet",
                $"{file.Name} has no sheet {Fault.Quote(table.Sheet)}. "
                    + $"{Spelling.Advice(table.Sheet, names)}"
            );
        }

        // Of two sheets that both look like the table, one may be last quarter's. The user must
        // say.
        Candidate[] sheets =
        [
            .. (asked is null ? names : [asked])
                .Select(name => Search(name, _ => new SheetRows(file, name)))
                .Where(sheet => sheet.Width > 0 || asked is not null),
        ];
        int most = sheets.Select(sheet => sheet.Score).DefaultIfEmpty().Max();
        sheets = [.. sheets.Where(sheet => 2 * sheet.Score >= most || sheet.Score == most)];
        if (sheets is not [var only])
        {
            return Refuse(
                "sheet",
                sheets.Length == 0
                    ? $"{file.Name} has only empty sheets."
                    : $"is missing. Say which sheet of {file.Name} has the table: "
                        + $"{Spelling.List([.. sheets.Select(sheet => sheet.Name)])}."
            );
        }

        table.Sheet = only.Name;
        return only;
    }

    // The delimiter of a first line such as sep=;
    private string? Declared(Encoding encoding)
    {
        using StreamReader text = TextEncodings.Open(file, encoding);
        Span<char> start = stackalloc char[6];
        ReadOnlySpan<char> line = start[..text.ReadBlock(start)].TrimStart('"');
        return
            line.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
            && line.Length > 4
            && CsvRows.IsDelimiter(line[4])
            ? $"{line[4]}"
            : null;
    }

    // The header is the first row with the most known names, and of those the fullest.
    private Candidate Search(string name, Func<FaultList, RawRows> open)
    {
        HashSet<string> known = [.. KnownNames, .. table.Columns.Values.Select(Spelling.Bare)];
        var best = new Candidate(name, open, table.HasHeaderLine ? table.HeaderLine : 1, -1, 0);
        using RawRows rows = open(new FaultList());
        for (
            int i = 0;
            (table.HasHeaderLine ? rows.Line < table.HeaderLine : i < RowsSearched)
                && rows.MoveNext();
            i++
        )
        {
            string[] cells = [.. rows.Cells().Where(cell => cell.Length > 0)];
            int matches = cells
                .Select(cell => Spelling.Bare(HeaderNames.WithoutUnit(cell)))
                .Distinct()
                .Count(known.Contains);
            int score = (2 * matches) - (cells.Any(cell => char.IsAsciiDigit(cell[0])) ? 1 : 0);
            bool isBetter =
                best.Width == 0
                || score > best.Score
                || (score == best.Score && score == 0 && cells.Length > best.Width);
            if (table.HasHeaderLine ? rows.Line == table.HeaderLine : isBetter)
            {
                best = new Candidate(name, open, rows.Line, score, cells.Length);
            }
        }

        return best;
    }

    private Candidate? Refuse(string setting, string message)
    {
        at[setting].Report(message);
        return null;
    }

    /// <param name="Name">The delimiter or the sheet.</param>
    private sealed record Candidate(
        string Name,
        Func<FaultList, RawRows> Open,
        int Line,
        int Score,
        int Width
    );
}

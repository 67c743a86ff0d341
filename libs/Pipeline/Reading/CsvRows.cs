using System.Runtime.CompilerServices;
using System.Text;
using nietras.SeparatedValues;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>The rows of delimited text. Blank rows are passed over, and a malformed one is a fault.</summary>
internal sealed class CsvRows : IDisposable
{
    private const string Delimiters = ",;\t|";

    private readonly SepReader reader;
    private readonly string file;
    private readonly FaultList faults;
    private bool hasQuotes;
    private int nextLine = 1;

    /// <param name="delimiter">Null takes it from a sep= line, or else from the header.</param>
    public CsvRows(Artifact table, Encoding encoding, char? delimiter, FaultList faults)
    {
        this.faults = faults;
        file = table.Name;
        string first = FirstLine(table, encoding);
        bool hasSepLine = first.StartsWith("sep=", StringComparison.OrdinalIgnoreCase) && first.Length > 4 && IsDelimiter(first[4]);
        string unquoted = string.Concat(first.Split('"').Where((_, i) => i % 2 == 0));
        Delimiter = delimiter ?? (hasSepLine ? first[4] : Delimiters.MaxBy(candidate => unquoted.AsSpan().Count(candidate)));
        var options = new SepReaderOptions(new Sep(Delimiter)) { HasHeader = false, DisableColCountCheck = true };
        reader = options.From(TextEncodings.Open(table, encoding));
        if ((!hasSepLine || NextRow()) && NextRow())
        {
            HeaderLine = Line;
            Header = [.. Enumerable.Range(0, reader.Current.ColCount).Select(column => this[column].ToString())];
        }
    }

    public char Delimiter { get; }

    /// <summary>Empty if the file is.</summary>
    public IReadOnlyList<string> Header { get; } = [];

    public int HeaderLine { get; } = 1;

    public int Line { get; private set; }

    /// <summary>A cell of the current row, without its quotes and the spaces around it.</summary>
    public ReadOnlySpan<char> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ReadOnlySpan<char> cell = reader.Current[column].Span.Trim();
            return hasQuotes && cell is ['"', .., '"'] ? Unquote(cell) : cell;
        }
    }

    public static bool IsDelimiter(char c) => c == '\t' || (c is >= ' ' and <= '~' and not ('"' or '#' or '.') && !char.IsLetterOrDigit(c));

    /// <summary>Moves to the next row that has one cell for each column.</summary>
    public bool MoveNext()
    {
        while (NextRow())
        {
            if (reader.Current.ColCount == Header.Count)
            {
                return true;
            }

            Report(Line, $"has {reader.Current.ColCount} cells, but the header has {Header.Count}. "
                + $"Give every row all its cells, and put text that holds {Fault.Quote([Delimiter])} in quotes.");
        }

        return false;
    }

    public void Dispose() => reader.Dispose();

    private static string FirstLine(Artifact table, Encoding encoding)
    {
        using StreamReader text = TextEncodings.Open(table, encoding);
        string? line;
        do
        {
            line = text.ReadLine();
        }
        while (line is not null && string.IsNullOrWhiteSpace(line));
        return line ?? "";
    }

    private static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell)
    {
        cell = cell[1..^1].Trim();
        return cell.Contains('"') ? cell.ToString().Replace("\"\"", "\"") : cell;
    }

    private bool NextRow()
    {
        try
        {
            while (reader.MoveNext())
            {
                // Sep's own first line is wrong for the first row, which it reads ahead.
                Line = nextLine;
                nextLine = reader.Current.LineNumberToExcl;
                ReadOnlySpan<char> row = reader.Current.Span;
                hasQuotes = row.Contains('"');
                if (!IsBlank(row) && (!hasQuotes || QuotesAreSound()))
                {
                    return true;
                }
            }
        }
        catch (NotSupportedException)
        {
            // Sep gives up on a row of more than 16 million characters.
            Report(nextLine, "has a quote that is never closed. Close it, or double it inside a quoted cell.");
        }

        return false;
    }

    private bool IsBlank(ReadOnlySpan<char> row) => !row.ContainsAnyExcept([Delimiter, ' ', '\t', '"']);

    // A stray quote would join this row to the following ones, and their obligors would vanish into one cell.
    private bool QuotesAreSound()
    {
        SepReader.Row row = reader.Current;
        for (int column = 0; column < row.ColCount; column++)
        {
            ReadOnlySpan<char> cell = row[column].Span.Trim();
            bool isSound = cell is ['"', .. var inner, '"']
                ? inner.Count('"') == 2 * inner.Count("\"\"")
                : cell.Count('"') % 2 == 0 && !cell.ContainsAny('\n', '\r', Delimiter);
            if (!isSound)
            {
                Report(Line, $"has a stray quote in {Fault.Quote(cell)}. Put the cell in quotes, and double each quote inside it.");
                return false;
            }
        }

        return true;
    }

    private void Report(int line, string message) => faults.Add(new Fault(file, line, "", message));
}

using System.Buffers;
using System.Globalization;
using System.Text;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>Writes an attachment's rows.</summary>
internal sealed class CsvExport : IDisposable
{
    /// <summary>
    /// An attachment is held in memory, so an export is refused if it would have more rows.
    /// </summary>
    public const double MostRows = 5_000_000;

    private static readonly SearchValues<char> NeedsQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly StreamWriter writer;

    public CsvExport(Stream stream, string header)
    {
        writer = new StreamWriter(
            stream,
            new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
            leaveOpen: true
        )
        {
            NewLine = "\n",
        };
        writer.WriteLine(header);
    }

    /// <summary>
    /// A user's text as a cell. What a spreadsheet would take for a formula gets an apostrophe
    /// first.
    /// </summary>
    public static string Text(string text)
    {
        text =
            text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..]
            || text is ['\t' or '\r' or '\'', ..]
                ? $"'{text}"
                : text;
        return text.AsSpan().ContainsAny(NeedsQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }

    public void Row(FormattableString cells) =>
        writer.WriteLine(cells.ToString(CultureInfo.InvariantCulture));

    public void Dispose() => writer.Dispose();
}

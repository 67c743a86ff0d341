using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using ShockPlatform.Pipeline.Artifacts;

namespace ShockPlatform.Pipeline.Reading;

internal sealed record Sheet(string Name, bool IsHidden);

/// <summary>
/// The rows of one sheet of a workbook, as the text that a CSV file would have. A formula gives the
/// value that was saved with it.
/// </summary>
internal sealed class SheetRows : RawRows
{
    private const long MostUnpackedBytes = 4_000_000_000;

    private readonly IExcelDataReader reader;
    private readonly HashSet<CellPlace> unsaved;
    private readonly Dictionary<string, CellFormat> formats = [];

    static SheetRows() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public SheetRows(Artifact file, string sheet, HashSet<CellPlace>? unsaved = null)
    {
        this.unsaved = unsaved ?? [];
        reader = ExcelReaderFactory.CreateReader(file.OpenRead());
        while (reader.Name != sheet && reader.NextResult()) { }
    }

    public override int Count => reader.FieldCount;

    public override bool IsHidden => reader.RowHeight == 0;

    public override bool HasUnsavedFormulas => unsaved.Count > 0;

    public override ReadOnlySpan<char> this[int column] =>
        reader.GetValue(column) switch
        {
            null => reader.GetCellError(column) is { } error ? $"#{error}" : "",
            double number when FormatOf(column).PowerToPercent is { } power =>
                $"{NumberText.Shift(number, power)}%",
            DateTime date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            var value => Convert.ToString(value, CultureInfo.InvariantCulture).AsSpan().Trim(),
        };

    /// <summary>By the first bytes of a zip file, or of the older compound file.</summary>
    public static bool IsWorkbook(Artifact file) =>
        file.Bytes.Span.StartsWith("PK\x03\x04"u8)
        || file.Bytes.Span.StartsWith((ReadOnlySpan<byte>)[0xD0, 0xCF, 0x11, 0xE0]);

    /// <summary>
    /// Whether a failure of the library means that the file is damaged, locked or no workbook.
    /// </summary>
    public static bool IsDamage(Exception failure) =>
        failure
            is ExcelDataReader.Exceptions.ExcelReaderException
                or InvalidDataException
                or System.Xml.XmlException
                or EndOfStreamException
                or FormatException
                or KeyNotFoundException
                or IndexOutOfRangeException
                or ArgumentException;

    public static List<Sheet> Sheets(Artifact file)
    {
        if (file.Bytes.Span[0] == 'P')
        {
            using var zip = new ZipArchive(file.OpenRead());
            if (zip.Entries.Sum(entry => (double)entry.Length) > MostUnpackedBytes)
            {
                throw new InvalidDataException("It unpacks to more than the limit of 4 GB.");
            }
        }

        using var rows = new SheetRows(file, "\0");
        rows.reader.Reset();
        var sheets = new List<Sheet>();
        for (
            bool hasSheet = rows.reader.ResultsCount > 0;
            hasSheet;
            hasSheet = rows.reader.NextResult()
        )
        {
            sheets.Add(
                new Sheet(
                    rows.reader.Name,
                    IsHidden: rows.reader.VisibleState is not (null or "visible")
                )
            );
        }

        return sheets;
    }

    public override bool IsNumber(int column) => reader.GetValue(column) is double or int;

    public override string CurrencyOf(int column) => FormatOf(column).Currency;

    public override bool IsUnsaved(int column) => unsaved.Contains(new CellPlace(Line, column));

    public override bool MoveNext()
    {
        while (reader.Read())
        {
            Line++;
            if (
                Enumerable.Range(0, Count).Any(column => !this[column].IsEmpty || IsUnsaved(column))
            )
            {
                return true;
            }
        }

        return false;
    }

    public override void Dispose() => reader.Dispose();

    private CellFormat FormatOf(int column)
    {
        if (reader.GetNumberFormatString(column) is not { } text)
        {
            return CellFormat.Plain;
        }

        return formats.TryGetValue(text, out CellFormat? format)
            ? format
            : formats[text] = CellFormat.Of(text);
    }
}

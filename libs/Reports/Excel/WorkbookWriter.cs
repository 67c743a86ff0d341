using System.Drawing;
using System.IO.Compression;
using ShockPlatform.Reports.Layout;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;
using Cell = ShockPlatform.Reports.Layout.Cell;

namespace ShockPlatform.Reports.Excel;

/// <summary>
/// Writes sheets as .xlsx, with a list of them second. A sheet has its titles in row 1 and nothing
/// but its table, so that programs read it too.
/// </summary>
internal sealed class WorkbookWriter
{
    // In characters.
    private const int NarrowestColumn = 14;
    private const int WidestColumn = 90;
    private const int WidestTitle = 36;
    private const int Margin = 3;
    private const int RowsMeasured = 100;

    // In points.
    private const double LineHeight = 15;
    private const double TallestRow = 409;

    private static readonly DateTimeOffset EarliestZipTime = new(
        1980,
        1,
        1,
        0,
        0,
        0,
        TimeSpan.Zero
    );

    private readonly Spreadsheet book;
    private readonly Dictionary<string, StyleId> numberStyles = [];
    private readonly StyleId textStyle;
    private readonly StyleId textTitleStyle;
    private readonly StyleId numberTitleStyle;

    private WorkbookWriter(Spreadsheet book)
    {
        this.book = book;

        // With the text format, even a cell that is edited does not become a formula.
        textStyle = book.AddStyle(
            new Style
            {
                Format = NumberFormat.Standard(StandardNumberFormat.Text),
                Alignment = { WrapText = true, Vertical = VerticalAlignment.Top },
            }
        );
        textTitleStyle = book.AddStyle(TitleStyle(HorizontalAlignment.Left));
        numberTitleStyle = book.AddStyle(TitleStyle(HorizontalAlignment.Right));
    }

    public static void Write(IReadOnlyList<Sheet> sheets, Stream output)
    {
        // The library's calls are all asynchronous, but on memory each ends at once.
        using var bytes = new MemoryStream();
        WriteAsync(WithContents(sheets), bytes).GetAwaiter().GetResult();
        RemoveTimes(bytes);
        bytes.WriteTo(output);
    }

    // So that a run's workbook has the same bytes whenever it is written.
    private static void RemoveTimes(MemoryStream bytes)
    {
        using var zip = new ZipArchive(bytes, ZipArchiveMode.Update, leaveOpen: true);
        foreach (ZipArchiveEntry entry in zip.Entries)
        {
            entry.LastWriteTime = EarliestZipTime;
        }
    }

    private static Grid[] WithContents(IReadOnlyList<Sheet> sheets)
    {
        const string Contents = "Contents";
        string[] names = SheetText.Names([Contents, .. sheets.Select(sheet => sheet.Grid.Name)])[
            1..
        ];
        Sheet[] named =
        [
            .. sheets.Zip(names, (sheet, name) =>
                sheet with
                {
                    Grid = sheet.Grid with { Name = name },
                }
            ),
        ];
        Grid contents = new Table<Sheet>(Contents, named)
            .Text("Sheet", sheet => sheet.Grid.Name)
            .Text("in the report", sheet => sheet.Place)
            .Count("rows", sheet => sheet.Grid.RowCount)
            .Text("left out", sheet => sheet.Grid.Remark)
            .ToGrid(isWhole: true);
        return [named[0].Grid, contents, .. named.Skip(1).Select(sheet => sheet.Grid)];
    }

    private static async Task WriteAsync(Grid[] grids, Stream output)
    {
        var options = new SpreadCheetahOptions
        {
            CompressionLevel = SpreadCheetahCompressionLevel.Fastest,
            DocumentProperties = null,
        };
        await using Spreadsheet book = await Spreadsheet.CreateNewAsync(output, options);
        var writer = new WorkbookWriter(book);
        foreach (Grid grid in grids)
        {
            await writer.AddAsync(grid);
        }

        await book.FinishAsync();
    }

    private static Style TitleStyle(HorizontalAlignment side) =>
        new()
        {
            Font = { Bold = true, Color = Color.White },
            Fill = { Color = Color.FromArgb(0x2a, 0x60, 0x99) },
            Alignment = { WrapText = true, Horizontal = side },
            Format = NumberFormat.Standard(StandardNumberFormat.Text),
        };

    private static int WidthOf(Column column, string title)
    {
        int widest = column
            .Cells.Take(RowsMeasured)
            .Select(cell => cell.Text.Length)
            .Append(Math.Min(title.Length, WidestTitle))
            .Max();
        return Math.Clamp(widest + Margin, NarrowestColumn, WidestColumn);
    }

    // LibreOffice does not make a row tall enough for its wrapped text by itself.
    private static RowOptions? RoomFor(IEnumerable<string> texts, int[] widths)
    {
        int lines = texts.Select((text, i) => TextGrid.Wrap(text, widths[i] - 1).Count).Max();
        return lines > 1
            ? new RowOptions { Height = Math.Min(lines * LineHeight, TallestRow) }
            : null;
    }

    private async Task AddAsync(Grid grid)
    {
        string[] titles = [.. grid.Columns.Select(column => column.Title)];

        // Where nobody who sums the column can miss it.
        if (grid.Remark.Length > 0)
        {
            titles[0] += $" ({grid.Remark})";
        }

        int[] widths = [.. grid.Columns.Zip(titles, WidthOf)];
        var options = new WorksheetOptions { FrozenRows = 1, FrozenColumns = 1 };
        foreach ((int i, int width) in widths.Index())
        {
            options.Column(i + 1).Width = width;
        }

        await book.StartWorksheetAsync(grid.Name, options);
        StyledCell[] row = [.. titles.Zip(grid.Columns, Title)];
        await book.AddRowAsync(row, RoomFor(titles, widths));
        bool mayWrap = widths.Contains(WidestColumn);
        for (int place = 0; place < grid.RowCount; place++)
        {
            for (int i = 0; i < row.Length; i++)
            {
                row[i] = Styled(grid.Columns[i].Cells[place]);
            }

            IEnumerable<string> texts = grid.Columns.Select(column => column.Cells[place].Words);
            await book.AddRowAsync(row, mayWrap ? RoomFor(texts, widths) : null);
        }
    }

    private StyledCell Title(string text, Column column) =>
        new(SheetText.OfCell(text), column.IsText ? textTitleStyle : numberTitleStyle);

    private StyledCell Styled(Cell cell) =>
        cell switch
        {
            { IsEmpty: true } => default,
            { Number: { } number } when double.IsFinite(number.Value) => new StyledCell(
                number.Value,
                StyleOf(number.SheetFormat)
            ),
            _ => new StyledCell(SheetText.OfCell(cell.Text), textStyle),
        };

    private StyleId StyleOf(string format)
    {
        if (!numberStyles.TryGetValue(format, out StyleId? style))
        {
            numberStyles[format] = style = book.AddStyle(
                new Style
                {
                    Format = NumberFormat.Custom(format),
                    Alignment = { Vertical = VerticalAlignment.Top },
                }
            );
        }

        return style;
    }
}

using Spectre.Console;

namespace ShockPlatform.Reports;

/// <summary>
/// Lines and tables of plain text. No cell is ever read as markup, and none is wrapped, since that
/// would split figures.
/// </summary>
internal sealed class TextPage(TextWriter output) : Page
{
    private const int UnwrappedWidth = 1000;
    private const int LongestCell = 100;

    public override void Heading(string text)
    {
        Line();
        Line(text);
    }

    public override void Line(string text = "") => output.WriteLine(Display.Text(text));

    public override void Table(string[] header, IEnumerable<string[]> rows, int textColumns = 1)
    {
        var table = new Table { Border = TableBorder.Simple };
        foreach ((int i, string title) in header.Index())
        {
            table.AddColumn(
                new TableColumn(Cell(title))
                {
                    NoWrap = true,
                    Alignment = i < textColumns ? Justify.Left : Justify.Right,
                }
            );
        }

        foreach (string[] row in rows)
        {
            table.AddRow(row.Select(Cell));
        }

        using var text = new StringWriter();
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Ansi = AnsiSupport.No,
                ColorSystem = ColorSystemSupport.NoColors,
                Out = new AnsiConsoleOutput(text),
            }
        );
        console.Profile.Width = UnwrappedWidth;
        console.Profile.Capabilities.Unicode = true;
        console.Write(table);
        foreach (
            string line in text.ToString()
                .Split('\n')
                .Where(line => !string.IsNullOrWhiteSpace(line))
        )
        {
            output.WriteLine(line.TrimEnd());
        }
    }

    private static Text Cell(string text) =>
        new(Display.Text(text.Length > LongestCell ? $"{text[..(LongestCell - 3)]}..." : text));
}

using ShockPlatform.Reports.Layout;

namespace ShockPlatform.Reports;

/// <summary>
/// Lines and tables of plain text, within 100 columns. No cell is ever read as markup.
/// </summary>
internal sealed class TextPage(TextWriter output) : Page
{
    public const int Width = 100;

    private const int LeastLabelWidth = 8;
    private const int LabelGap = 2;

    private bool isAfterBlank = true;
    private bool isAfterHeading;

    public override void Section(string text)
    {
        Space();
        Line($"== {text} ".PadRight(Width, '='));
        isAfterHeading = false;
    }

    public override void Heading(string text)
    {
        Space();
        Paragraph(text);
        isAfterHeading = true;
    }

    public override void Line(string text = "")
    {
        output.WriteLine(Display.Text(text));
        isAfterBlank = text.Length == 0;
        isAfterHeading = false;
    }

    public override void Paragraph(string text) =>
        TextGrid.Wrap(Display.Text(text), Width).ForEach(Line);

    public override void Show(Grid grid)
    {
        Space();
        foreach (string line in TextGrid.Lines(grid, Width))
        {
            Line(line);
        }

        if (grid.Remark.Length > 0)
        {
            Line($"  {grid.Remark}");
        }
    }

    public override void Facts(string name, IEnumerable<Fact> facts)
    {
        Fact[] given = [.. facts.Where(fact => fact.Text.Length > 0)];
        int indent = given
            .Select(fact => fact.Label.Length + LabelGap)
            .Append(LeastLabelWidth)
            .Max();
        Space();
        foreach (Fact fact in given)
        {
            foreach (
                (int i, string line) in TextGrid
                    .Wrap(Display.Text(fact.Text), Width - indent)
                    .Index()
            )
            {
                Line((i == 0 ? fact.Label : "").PadRight(indent) + line);
            }
        }
    }

    /// <summary>
    /// Those too wide for one table come one under another, so that each stays together.
    /// </summary>
    protected override void ShowRecords(Grid grid)
    {
        if (TextGrid.Fits(grid, Width))
        {
            Show(grid);
            return;
        }

        for (int row = 0; row < grid.RowCount; row++)
        {
            Facts(
                grid.Name,
                [.. grid.Columns.Select(column => new Fact(column.Title, column.Cells[row].Text))]
            );
        }
    }

    private void Space()
    {
        if (!isAfterBlank && !isAfterHeading)
        {
            Line();
        }
    }
}

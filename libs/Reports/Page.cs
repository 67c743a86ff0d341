namespace ShockPlatform.Reports;

/// <summary>
/// Somewhere to put headings, lines and tables of plain text: a terminal or the report.
/// </summary>
internal abstract class Page
{
    public abstract void Heading(string text);

    public abstract void Line(string text = "");

    /// <param name="textColumns">
    /// How many columns, from the left, hold text and not numbers.
    /// </param>
    public abstract void Table(string[] header, IEnumerable<string[]> rows, int textColumns = 1);

    /// <summary>A table of text, or a sentence if it has no rows.</summary>
    public void List(string whenEmpty, string[] header, IEnumerable<string[]> rows)
    {
        if (rows.ToList() is { Count: > 0 } some)
        {
            Table(header, some, header.Length);
        }
        else
        {
            Line(whenEmpty);
        }
    }
}

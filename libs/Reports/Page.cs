using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Html;
using ShockPlatform.Reports.Layout;

namespace ShockPlatform.Reports;

internal sealed record Fact(string Label, string Text);

/// <param name="Meaning">What it measures, in a few words.</param>
internal sealed record KeyFigure(string Name, string Meaning, Figure Figure);

/// <summary>
/// Somewhere to put headings, lines and tables of plain text: a terminal, the report or the
/// workbook. Each passes over what it has no use for.
/// </summary>
internal abstract class Page
{
    /// <summary>It takes every row and every error.</summary>
    public virtual bool IsWhole => false;

    public abstract void Section(string text);

    public abstract void Heading(string text);

    /// <summary>One line, however long, for a program to read too.</summary>
    public abstract void Line(string text = "");

    public abstract void Show(Grid grid);

    public virtual void Paragraph(string text) => Line(text);

    /// <summary>What a reader who is new to such figures needs. Only the report has it.</summary>
    public virtual void Explain(string text) { }

    public virtual void Illustrate(Func<Markup> chart) { }

    /// <summary>Those with no text are left out.</summary>
    public abstract void Facts(string name, IEnumerable<Fact> facts);

    public virtual void KeyFigures(IReadOnlyList<KeyFigure> figures) =>
        Show(
            new Table<KeyFigure>("Key figures", figures)
                .Text("Figure", row => row.Name)
                .Text("measure", row => row.Meaning)
                .Figure("value", row => row.Figure)
        );

    /// <summary>A terminal has them on standard error instead.</summary>
    public virtual void Warnings(IReadOnlyList<string> warnings) { }

    public void Show<T>(Table<T> table)
        where T : class
    {
        if (table.ToGrid(IsWhole) is { RowCount: > 0 } grid)
        {
            Show(grid);
        }
    }

    /// <summary>A table of records, or a sentence if it has no rows.</summary>
    public void List(string whenEmpty, string[] header, IEnumerable<string[]> rows)
    {
        if (Grid.OfText(header, rows, header.Length) is { RowCount: > 0 } grid)
        {
            ShowRecords(grid);
        }
        else
        {
            Line(whenEmpty);
        }
    }

    protected virtual void ShowRecords(Grid grid) => Show(grid);
}

namespace ShockPlatform.Reports.Html;

/// <summary>
/// Gathers the same lines and tables that a terminal gets, as HTML, with charts between them.
/// </summary>
internal sealed class HtmlPage : Page
{
    private readonly List<Markup> parts = [];

    public Markup Body => $"{parts}";

    public void Add(Markup markup) => parts.Add(markup);

    public override void Heading(string text) => Add($"<h2>{text}</h2>\n");

    public override void Line(string text = "") =>
        Add(text.Length == 0 ? default : Markup.Of($"<p>{text}</p>\n"));

    public override void Table(string[] header, IEnumerable<string[]> rows, int textColumns = 1) =>
        Add(Markup.Table(header, rows, textColumns));
}

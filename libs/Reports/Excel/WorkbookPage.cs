using ShockPlatform.Reports.Layout;

namespace ShockPlatform.Reports.Excel;

/// <param name="Place">The section and heading that the report has it under.</param>
internal sealed record Sheet(Grid Grid, string Place);

/// <summary>Gathers each table of the report, whole, as a sheet.</summary>
internal sealed class WorkbookPage : Page
{
    private readonly List<Sheet> sheets = [];
    private readonly List<Fact> remarks = [];
    private readonly Dictionary<string, List<Fact>> factSheets = [];
    private string section = "Summary";
    private string heading = "";

    public override bool IsWhole => true;

    /// <summary>The report's sentences, which belong to no table, come last.</summary>
    public IReadOnlyList<Sheet> Sheets =>
        remarks.Count == 0
            ? sheets
            :
            [
                .. sheets,
                new Sheet(GridOf("Remarks", remarks), "What the report says beside its tables"),
            ];

    private string Place => heading.Length > 0 ? $"{section}: {heading}" : section;

    public override void Section(string text)
    {
        section = text;
        heading = "";
    }

    public override void Heading(string text) => heading = text;

    public override void Line(string text = "")
    {
        if (text.Length > 0)
        {
            remarks.Add(new Fact(Place, text));
        }
    }

    public override void Show(Grid grid) => sheets.Add(new Sheet(grid, Place));

    /// <summary>Facts under one name share a sheet.</summary>
    public override void Facts(string name, IEnumerable<Fact> facts)
    {
        if (factSheets.TryAdd(name, []))
        {
            Show(GridOf(name, []));
        }

        factSheets[name].AddRange(facts.Where(fact => fact.Text.Length > 0));
        int at = sheets.FindIndex(sheet => sheet.Grid.Name == name);
        sheets[at] = sheets[at] with { Grid = GridOf(name, factSheets[name]) };
    }

    /// <summary>The sheet that opens first names the capital too.</summary>
    public override void KeyFigures(IReadOnlyList<KeyFigure> figures)
    {
        KeyFigure capital = figures[0];
        Facts(
            "Summary",
            [new Fact(capital.Name, $"{KnownDigits.Of(capital.Figure)}, as {capital.Meaning}")]
        );
        base.KeyFigures(figures);
    }

    public override void Warnings(IReadOnlyList<string> warnings) =>
        Facts("Summary", warnings.Select(text => new Fact("Warning", text)));

    private static Grid GridOf(string name, IEnumerable<Fact> facts) =>
        new Table<Fact>(name, facts)
            .Text(name, fact => fact.Label)
            .Text("detail", fact => fact.Text)
            .ToGrid(isWhole: true);
}

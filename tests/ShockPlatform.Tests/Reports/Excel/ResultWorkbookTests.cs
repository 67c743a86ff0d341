using System.Text;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Validation;
using ExcelDataReader;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Excel;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Reports.Excel;

public sealed class ResultWorkbookTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void The_sheets_hold_the_figures_in_full_with_formats_and_the_lineage()
    {
        Result result = sandbox.Run(
            Book(3) + "capital: {presets: [baselEconomic]}",
            "--out",
            sandbox.PathOf("out")
        );
        Dictionary<string, Shown[][]> sheets = Read();
        Assert.Equal(
            sheets.Keys.Except(["Contents"]),
            sheets["Contents"].Skip(1).Select(row => row[0].Value)
        );

        Shown[] level = sheets["Levels"][1];
        Assert.Equal(new Shown(0.999, "0.0%"), level[0]);
        Assert.Equal(result.Total.Levels[0].ExpectedShortfall.Value, level[4].Value);
        Assert.StartsWith("#,##0", level[4].Format);
        Assert.Equal(
            new Shown(result.Total.Levels[0].ExpectedShortfall.Error, "\"exact\""),
            level[5]
        );
        Assert.Equal(result.Capital.Figures[0].Capital.Value, sheets["Capital"][1][2].Value);
        Assert.Contains(sheets["Summary"], row => "Basel economic capital".Equals(row[0].Value));
        Assert.Contains(sheets["Lineage"], row => result.ResultDigest.Equals(row[1].Value));
        Assert.Contains(sheets["Inputs"], row => result.Tables[0].Digest.Equals(row[1].Value));
        AssertValid();
    }

    [Fact]
    public void Users_text_stays_text_in_cells_and_makes_no_bad_sheet_name()
    {
        string[] names = ["=1+1", "007", "<b>&_x0041_", "1e5", "@a"];
        string units = string.Join(
            ", ",
            names.Select(name => $"{{name: '{name}', exposure: 3, pd: 0.1}}")
        );
        sandbox.Run(
            $$"""
            name: "bell\a\uFFFE"
            model: { creditRiskPlus: { units: [{{units}}] } }
            capital:
              measures:
                - {name: "a/b:[c]* and a long tail, one'", measure: valueAtRisk, level: 0.9}
                - {name: "A/B:[c]* and a long tail, two'", measure: valueAtRisk, level: 0.9}
            """,
            "--out",
            sandbox.PathOf("out")
        );
        Dictionary<string, Shown[][]> sheets = Read();
        Assert.Equal(
            names.Select(name => new Shown(name, "@")).ToHashSet(),
            sheets["By unit"].Skip(1).Select(row => row[0]).ToHashSet()
        );
        Assert.Equal(
            2,
            sheets.Keys.Count(name => name.StartsWith("Allocation", StringComparison.Ordinal))
        );
        Assert.All(sheets.Keys, name => Assert.Matches(@"\A[^/:*\[\]']{1,31}\z", name));
        AssertValid();
    }

    [Theory]
    [InlineData(1500, 1500, "unit")]
    [InlineData(
        (ResultWorkbook.MostFigures / 5) + 1,
        1000,
        "unit (The largest 1,000 of 50,001. contributions.csv has all.)"
    )]
    public void A_sheet_has_every_unit_or_says_where_the_rest_are(int units, int rows, string title)
    {
        Result result = sandbox.Run(Book(units), "--out", sandbox.PathOf("out"));
        Shown[][] sheet = Read()["By unit"];
        Assert.Equal(title, sheet[0][0].Value);
        Assert.Equal(rows, sheet.Length - 1);
        Assert.Equal(
            result.Units[0].Levels[0].ExpectedShortfallContribution.Value,
            sheet[1][4].Value
        );
    }

    [Fact]
    public void Every_other_sheet_that_is_cut_short_says_so_too()
    {
        sandbox.Run(
            Book(1200) + "capital: {presets: [baselEconomic]}",
            "--out",
            sandbox.PathOf("out")
        );
        Dictionary<string, Shown[][]> sheets = Read();
        Assert.Equal(
            "obligor (The largest 1,000 of 1,200. concentration.csv has all.)",
            sheets["Concentration by obligor"][0][0].Value
        );
        Assert.Equal(
            "unit (The largest 1,000 of 1,200. capital.csv has all.)",
            sheets["Allocation, Basel economic capi"][0][0].Value
        );
    }

    [Fact]
    public void A_row_is_tall_enough_for_its_wrapped_text()
    {
        sandbox.Run(
            $"name: {string.Join(' ', Enumerable.Repeat("long", 50))}\n{Book(3)}",
            "--out",
            sandbox.PathOf("out")
        );
        using IExcelDataReader reader = Open();
        Assert.True(reader.Read() && reader.Read());
        Assert.Equal(3 * 15, reader.RowHeight);
    }

    private string Book(int units)
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, units)
            .Select(i => $"L{i},{1 + (i % 7)},0.01\n");
        sandbox.Write("book.csv", $"name,exposure,pd\n{string.Concat(rows)}");
        return "levels: [0.999]\nmodel: {creditRiskPlus: {portfolio: {file: book.csv}}}\n";
    }

    private void AssertValid()
    {
        using var book = SpreadsheetDocument.Open(
            sandbox.PathOf("out/results.xlsx"),
            isEditable: false
        );
        Assert.Empty(
            new OpenXmlValidator(FileFormatVersions.Office2019)
                .Validate(book)
                .Select(fault => $"{fault.Part?.Uri}: {fault.Description}")
        );
    }

    // By another library than the one that wrote it.
    private IExcelDataReader Open()
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        return ExcelReaderFactory.CreateReader(File.OpenRead(sandbox.PathOf("out/results.xlsx")));
    }

    private Dictionary<string, Shown[][]> Read()
    {
        using IExcelDataReader reader = Open();
        var sheets = new Dictionary<string, Shown[][]>(StringComparer.OrdinalIgnoreCase);
        do
        {
            var rows = new List<Shown[]>();
            while (reader.Read())
            {
                rows.Add([
                    .. Enumerable
                        .Range(0, reader.FieldCount)
                        .Select(i => new Shown(
                            reader.GetValue(i),
                            reader.GetNumberFormatString(i)
                        )),
                ]);
            }

            sheets.Add(reader.Name, [.. rows]);
        } while (reader.NextResult());
        return sheets;
    }

    private sealed record Shown(object Value, string Format);
}

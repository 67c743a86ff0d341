using System.Text;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Pipeline.Reading;

public sealed class PortfolioTests : IDisposable
{
    private const string Clean =
        "name,exposure,lgd,pd,north,south\nAcme,1200.5,0.5,0.02,1,0\nBörse,800,1,0.1,0,1\nCole,3000,0.25,0.05,1,0\n";

    private const string Inline = """
        model:
          creditRiskPlus:
            lossUnit: 50
            factors: [{name: north, variance: 0.5}, {name: south, variance: 1.2}]
            units:
              - &first {name: Acme, exposure: 1200.5, lgd: 0.5, pd: 0.02, weights: {north: 1}}
              - {name: Börse, exposure: 800, pd: 0.1, weights: {south: 1}}
              - {<<: *first, name: Cole, exposure: 3000, lgd: 0.25, pd: 0.05}
        """;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData(Clean)]
    [InlineData(
        "\uFEFFName,EAD,LGD,PD,North,South\r\nAcme,1200.5,0.5,0.02,1,0\r\nBörse,800,1,0.1,0,1\r\nCole,3000,0.25,5e-2,1,0"
    )]
    [InlineData(
        "name;exposure;lgd;pd;north;south\nAcme;1200,5;0,5;0,02;1;0\nBörse;800;1;0,1;0;1\nCole;3000;0,250;0,05;1;0\n"
    )]
    [InlineData(
        "sep=|\nname|exposure|lgd|pd|sector\nAcme|1200.5|0.5|0.02|north\n\nBörse|800|1|0.1|South\nCole|3000|0.25|0.05|north\n||||\n"
    )]
    [InlineData(
        "id\tobligor\t exposure "
            + "\tlgd\tpd\tsector\r1\t\"Acme\"\t\"1200.5\"\t.5\t0.02\tnorth\r2\t Börse "
            + "\t800\t1\t0.1\tsouth\r3\tCole\t3000\t0.25\t0.05\tnorth\r"
    )]
    [InlineData(
        "name,note,exposure,lgd,pd,sector\nAcme,\"two\nlines, \"\"quoted\"\"\",1200.5,0.5,0.02,north\nBörse,,800,1,0.1,south\nCole,,3000,0.25,0.05,north\n"
    )]
    [InlineData(
        "Loan book,,,,\nDate:,2026-09-30,,,\n\nName,EAD (EUR),LGD [%],PD in "
            + "%,Sector,\nAcme,\"1,200.50\",50,2,north,\nBörse,€800,100,10,south,\nName,EAD "
            + "(EUR),LGD [%],PD in %,Sector,\nCole,\"3,000\",25,5,north,\n\x1A"
    )]
    [InlineData(
        "Kredite\nname;exposure;lgd;pd;sector\nAcme;1.200,50 €;50 "
            + "%;2%;north\nBörse;800 €;100%;10,0%;south\nCole;3.000 €;25%;5%;north\n"
    )]
    [InlineData(
        "name;exposure;lgd;pd;sector\nAcme;CHF 1'200.50;0.5;0.02;north;\nBörse;８００;1;0.1;south;\nCole;3\u00A0000;0.25;0.05;north;\n"
    )]
    [InlineData(
        "name,exposure,lgd,pd,sector\nAcme,\"1200,5\",\"0,5\",\"0,02\",north\nBörse,800,1,\"0,1\",south\nCole,3.000,\"0,25\",\"0,05\",north\n"
    )]
    public void A_table_gives_the_figures_of_the_same_units_inline(string table) =>
        AssertSameAsInline(Encoding.UTF8.GetBytes(table));

    [Fact]
    public void Other_encodings_are_read_by_their_mark_or_by_name_or_else_with_a_warning()
    {
        AssertSameAsInline([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Clean)]);
        AssertSameAsInline(Encoding.Latin1.GetBytes(Clean), ", encoding: windows-1252");
        AssertSameAsInline(Encoding.BigEndianUnicode.GetBytes(Clean));
        AssertSameAsInline(Encoding.Latin1.GetBytes(Clean), warning: "is read as windows-1252");
        Assert.StartsWith(
            "book.csv:3: is not utf-8 text",
            sandbox.Refusal(Job(", encoding: utf-8"))
        );
        Assert.Equal(
            "Börse",
            Sandbox
                .Parse<Result>(
                    Sandbox.Shock(
                        "run",
                        sandbox.Write("old.yaml", Encoding.Latin1.GetBytes(Inline)),
                        "--no-store",
                        "--format",
                        "json"
                    )
                )
                .Units[0]
                .Name
        );
    }

    [Theory]
    [InlineData("Cole", "north Total,2000.5,0.75,0.06,1,1\nCole")]
    [InlineData("0.05,1,0\n", "0.05,1,0\nTOTAL,\"5,000.50\",0.58,0.057,2,1\n")]
    [InlineData("0.05,1,0\n", "0.05,1,0\nGrand total:,,,,,\n")]
    public void A_line_of_totals_is_passed_over_and_recorded(string from, string to) =>
        AssertSameAsInline(
            Encoding.UTF8.GetBytes(Clean.Replace(from, to)),
            warning: "Lines of totals"
        );

    [Fact]
    public void A_firm_whose_name_starts_with_Total_is_an_obligor()
    {
        sandbox.Write("book.csv", Clean.Replace("Cole", "Total SE"));
        Assert.Equal(3, sandbox.Run(Job()).UnitCount);
    }

    [Fact]
    public void Settings_settle_what_is_ambiguous()
    {
        AssertSameAsInline(
            Encoding.UTF8.GetBytes(
                "name,exposure,LGD %,pd,sector\n,kEUR,,%,\nAcme,1.2005,0.5,2,north\nBörse,0.8,1,10,south\nCole,3,0.25,5,north\nSource: ledger\n"
            ),
            ", scales: {exposure: 1000, pd: 0.01, lgd: 1}, skipLines: [2, 6]"
        );
        sandbox.Write("book.csv", "name;exposure;pd;sector\na;1.200;1;north\n");
        Assert.Equal(
            (1200, 1.2),
            (
                sandbox.Run(Job(", decimalMark: comma")).Total.Mean.Value,
                sandbox.Run(Job(", decimalMark: point")).Total.Mean.Value
            )
        );
    }

    [Fact]
    public void A_workbook_gives_the_same_figures_from_the_sheet_that_has_the_table()
    {
        object[][] notes =
        [
            ["About this book"],
            ["Date", 46295],
        ];
        object[][] loans =
        [
            ["Loans"],
            [],
            [null, "Name", "EAD", "LGD (%)", "PD", "Sector"],
            [null, "Acme", 1200.5, 0.5m, 0.02, "north"],
            [null, "Börse", "800", 1m, "0,1", "south"],
            [null, "Cole", 3000, 0.25m, 0.05m, "north"],
        ];
        AssertSameAsInline(Workbook.Of(("Notes", notes), ("Q3", loans)));
        AssertSameAsInline(Workbook.Of(("Q2", loans[..4]), ("Q3", loans)), ", sheet: q3");
        Assert.Contains(
            "Say which sheet of book.csv has the table: Q2, Q3.",
            sandbox.Refusal(Job())
        );

        loans[4][2] = -1;
        sandbox.Write("book.csv", Workbook.Of(("Q3", loans)));
        Assert.StartsWith("book.csv:5: EAD: -1 is not allowed", sandbox.Refusal(Job()));
        sandbox.Write("book.csv", Workbook.Of(("Q3", loans))[..300]);
        Assert.StartsWith("book.csv: cannot be read as a workbook", sandbox.Refusal(Job()));
    }

    [Fact]
    public void Columns_can_be_mapped() =>
        AssertSameAsInline(
            Encoding.UTF8.GetBytes(
                Clean.Replace("name,exposure", "Kunde,Betrag").Replace("north", "w1")
            ),
            ", columns: {name: Kunde, exposure: betrag, north: w1}"
        );

    [Theory]
    [InlineData("800,1,0.1", "800,1,1.5", "book.csv:3: pd: 1.5 is not allowed")]
    [InlineData("800,1,0.1", "800,,0.1", "book.csv:3: lgd: is empty")]
    [InlineData("800,1,0.1", "NaN,1,0.1", "book.csv:3: exposure: 'NaN' is NaN")]
    [InlineData("800,1,0.1", "-800,1,0.1", "book.csv:3: exposure: -800 is not allowed")]
    [InlineData("800,1,0.1", "(800),1,0.1", "book.csv:3: exposure: -800 is not allowed")]
    [InlineData(
        "800,1,0.1",
        "#REF!,1,0.1",
        "book.csv:3: exposure: '#REF!' is a spreadsheet's error"
    )]
    [InlineData(
        "800,1,0.1",
        "\"18,00\",1,0.1",
        "book.csv:3: exposure: '18,00' does not fit this table's decimal mark"
    )]
    [InlineData(
        "800,1,0.1,0,1\nCole,3000",
        "$800,1,0.1,0,1\nCole,€3000",
        "book.csv:4: exposure: 'EUR' is another currency"
    )]
    [InlineData(
        "lgd,pd",
        "lgd,PD (%)",
        "book.csv:1: PD (%): says percent, but no number in it is above 1"
    )]
    [InlineData("lgd,pd", "lgd,PD (stressed)", "book.csv:1: pd: no column has this name")]
    [InlineData("800,1,0.1", "1,800,1,0.1", "book.csv:3: has 7 cells, but the header has 6")]
    [InlineData("0.1,0,1", "0.1,0.5,1", "book.csv:3: weights: add up to 1.5")]
    [InlineData("0.25,0.05,1,0\n", "0.2", "book.csv:4: has 3 cells")]
    [InlineData("Cole", "Acme", "book.csv:4: name: 'Acme' is repeated from line 2")]
    [InlineData("Cole", "", "book.csv:4: name: is empty")]
    [InlineData("Cole", "TOTAL", "book.csv:4: name: looks like a line of totals")]
    [InlineData(
        "Börse,800,1,0.1,0,1\nCole",
        "B 5\",800,1,0.1,0,1\nC 7\"",
        "book.csv:3: has a stray quote"
    )]
    [InlineData("Börse", "\"Börse", "book.csv:3: has a stray quote")]
    [InlineData("exposure", "exposre", "book.csv:1: exposure: no column has this name")]
    [InlineData("lgd", "EAD", "book.csv:1: exposure: could be any of the columns exposure, EAD")]
    [InlineData("south", "sud", "book.csv:1: south: other factors have a column")]
    [InlineData("north,south", "a,b", "book.csv:1: weights: no column gives them")]
    [InlineData(Clean, "name,exposure,pd,sector\n", "book.csv:1: has a header but no obligors")]
    [InlineData(
        Clean,
        "\r\nname,exposure,pd,sector\r\n\"a\r\nb\",1,0.1,north\r\n\r\nc,1,7,north\r\n",
        "book.csv:6: pd: 7 is not allowed"
    )]
    [InlineData(Clean, "", "book.csv:1: is empty")]
    [InlineData(
        Clean,
        "name,exposure,pd,sector\na,1,0.1,nort\n",
        "book.csv:2: sector: 'nort' is not one of the factors. Did you mean 'north'?"
    )]
    [InlineData(
        Clean,
        "name;exposure;pd;sector\na;1.25;0,1;north\n",
        "book.csv:2: pd: '0,1' does not fit this table's decimal mark, "
            + "which is '.' because line 2 has '1.25'"
    )]
    [InlineData(
        Clean,
        "name,exposure,pd,sector\na,\"1,234\",1,north\n",
        "book.csv:2: exposure: '1,234' could have a decimal mark or a thousands separator"
    )]
    [InlineData(
        Clean,
        "name;exposure;pd;sector\na;1.200;1;north\n",
        "book.csv:2: exposure: '1.200' could have a decimal mark or a thousands separator"
    )]
    public void A_faulty_table_gives_one_fault_and_no_figure(string from, string to, string fault)
    {
        sandbox.Write("book.csv", Clean.Replace(from, to));
        Assert.StartsWith(fault, Assert.Single(sandbox.Refusal(Job()).TrimEnd().Split('\n')));
    }

    [Fact]
    public void Faults_past_the_first_thousand_are_counted()
    {
        sandbox.Write(
            "book.csv",
            "name,exposure,pd,sector\n"
                + string.Concat(Enumerable.Range(0, 1500).Select(i => $"o{i},1,2,north\n"))
        );
        Assert.EndsWith(
            "1,500 faults, of which the first 1,000 are listed.\n",
            sandbox.Refusal(Job())
        );
    }

    [Fact]
    public void A_pinned_digest_refuses_other_bytes()
    {
        sandbox.Write("book.csv", Clean);
        Assert.Contains("portfolio.digest: does not match", sandbox.Refusal(Job(", digest: abc")));
    }

    [Fact]
    public void A_column_that_might_be_the_lgd_is_pointed_out()
    {
        sandbox.Write("book.csv", Clean.Replace("lgd", "lgd_downturn"));
        Assert.Contains(
            "lgd_downturn",
            Assert
                .Single(sandbox.Run(Job()).WarningDetails, warning =>
                    warning.Code == "unusedColumn"
                )
                .Text
        );
    }

    [Fact]
    public void Default_weights_serve_a_table_whose_sectors_are_only_labels()
    {
        sandbox.Write("book.csv", "name,exposure,pd,sector\na,100,0.1,food\nb,200,0.2,steel\n");
        Result result = sandbox.Run(
            Job(more: "defaultWeights: {north: 0.5, south: 0.5}, groupBy: sector")
        );
        Check.Close(
            Math.Sqrt((0.1 * 1e4) + (0.2 * 4e4) + ((0.5 + 1.2) * 25 * 25)),
            result.Total.StandardDeviation.Value,
            1e-12
        );
        Assert.Equal(["steel", "food"], result.Groupings[0].Groups.Select(group => group.Name));
    }

    [Theory]
    [InlineData("analytic")]
    [InlineData("simulation")]
    public void Groups_are_the_sums_of_their_obligors(string method)
    {
        sandbox.Write("book.csv", Clean);
        Result result = sandbox.Run(
            Job(more: "groupBy: [north]"),
            "--method",
            method,
            "--trials",
            "100000"
        );
        Contribution group = result.Groupings.Single().Groups.Single(row => row.Name == "1");
        Contribution[] members = [.. result.Units.Where(unit => unit.Name != "Börse")];
        Check.Close(members.Sum(unit => unit.Mean.Value), group.Mean.Value, 1e-12);
        Check.Close(
            members.Sum(unit => unit.Levels[0].ValueAtRiskContribution.Value),
            group.Levels[0].ValueAtRiskContribution.Value,
            1e-12
        );
        Check.Close(
            members.Sum(unit => unit.Levels[2].ExpectedShortfallContribution.Value),
            group.Levels[2].ExpectedShortfallContribution.Value,
            1e-12
        );
        Assert.Contains(
            "groupBy[0]: the portfolio has no column 'nrth'. Did you mean 'north'?",
            sandbox.Refusal(Job(more: "groupBy: nrth"))
        );
    }

    private static string Job(string table = "", string more = "") =>
        $$"""
            model:
              creditRiskPlus: {
                lossUnit: 50, factors: [{name: north, variance: 0.5}, {name: south, variance: 1.2}],
                portfolio: {file: book.csv{{table}} }, {{more}} }
            """;

    private void AssertSameAsInline(byte[] table, string settings = "", string warning = null)
    {
        sandbox.Write("book.csv", table);
        Result result = sandbox.Run(Job(settings));
        Assert.Equal(sandbox.Run(Inline).ResultDigest, result.ResultDigest);
        Assert.Equal(
            warning is null ? [] : [true],
            result
                .WarningDetails.Where(given => given.Code != "repeatedDefaults")
                .Select(given => warning is not null && given.Text.Contains(warning))
        );

        // The resolved job records how the table was read, and reads it the same way again.
        string resolved = Sandbox
            .Shock("validate", sandbox.Write("job.yaml", Job(settings)), "--format", "json")
            .Output;
        Assert.Equal(
            resolved,
            Sandbox
                .Shock("validate", sandbox.Write("job.json", resolved), "--format", "json")
                .Output
        );
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Engine.Models.CommonShock;

/// <summary>
/// The loan book of Lindskog and McNeil's section 5.5. Vectors go by rating, then by sector.
/// </summary>
public sealed class LoanBookTests : IDisposable
{
    private static readonly int[] Members =
    [
        10_000,
        20_000,
        15_000,
        5_000,
        10_000,
        25_000,
        10_000,
        5_000,
    ];
    private static readonly double[] Rates = [0.2, 1, 0.4, 0.8, 0.2];
    private static readonly double[] SectorHits =
    [
        0.005,
        0.0025,
        0.00125,
        0.0025,
        0.02,
        0.01,
        0.005,
        0.01,
    ];
    private static readonly double[] GlobalHits =
    [
        0.01,
        0.0025,
        0.0125,
        0.005,
        0.04,
        0.01,
        0.05,
        0.02,
    ];

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData(0, 1308, 1333)]
    [InlineData(1, 1773, 2188)]
    [InlineData(3, 2112, 2615)]
    [InlineData(5, 2339, 2930)]
    public void Case_1_has_the_exact_quantiles(double speed, double at95, double at99) =>
        AssertQuantiles(
            Pools(
                0.005 - (0.001 * speed),
                speed,
                [0.0025, 0.0008, 0.0005, 0.001, 0.01, 0.003, 0.0025, 0.0025],
                [0.0025, 0.001, 0.004, 0.001, 0.01, 0.005, 0.015, 0.01]
            ),
            at95,
            at99
        );

    [Theory]
    [InlineData(1, 2801, 4077)]
    [InlineData(2, 2376, 2984)]
    [InlineData(4, 1994, 2405)]
    [InlineData(8, 1760, 2025)]
    public void Case_2_has_the_exact_quantiles(double f, double at95, double at99) =>
        AssertQuantiles(
            Pools(0.002, f, [.. SectorHits.Select(p => p / f)], [.. GlobalHits.Select(p => p / f)]),
            at95,
            at99
        );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_table_of_100000_obligors_equals_its_pools(bool firstLossOnly)
    {
        WriteBook(Members, _ => 1);
        Result pools = sandbox.Run(
            $"{Pools(0.002, 1, SectorHits, GlobalHits)}    firstLossOnly: {firstLossOnly}"
        );
        Result table = sandbox.RunBoth(Table($"firstLossOnly: {firstLossOnly}"), 20_000);
        ModelResults.AssertSame(pools, table);
        Assert.Equal(100_000, table.UnitCount);
        Assert.Equal(
            ["shock", "sector", "rating"],
            table.Groupings.Select(grouping => grouping.Column)
        );
        Check.Close(
            pools.Unit("p6").Levels[1].ExpectedShortfallContribution.Value / Members[6],
            table.Units[0].Levels[1].ExpectedShortfallContribution.Value,
            1e-9
        );
    }

    [Fact]
    public void The_engines_agree_on_distinct_exposures()
    {
        WriteBook([.. Members.Select(count => count / 110)], i => 1 + (Math.Sqrt(i) % 3));
        Result result = sandbox.RunBoth(Table(queries: "cov: {covariance: {between: [o0, o1]}}"));
        Check.Close(2 * 0.2 * ((0.005 * 0.005) + (0.01 * 0.01)), result.Answer("cov"), 1e-12);
    }

    [Fact]
    public void Too_many_kinds_of_first_loss_are_simulated_with_the_reason()
    {
        WriteBook([.. Members.Select(count => count / 10)], i => 1 + (Math.Sqrt(i) % 3));
        Result result = sandbox.Run(Table("firstLossOnly: true"), "--trials", "20000");
        Assert.Contains(result.Warnings, warning => warning.Contains("that sum is too long"));
        Check.WithinChance(
            result.Groupings[0].Groups.Sum(shock => shock.Mean.Value),
            result.Total.Mean.Of()
        );
    }

    [Theory]
    [InlineData("rate: 0.4", "rate: 0.5", "condition (16)")]
    [InlineData(
        "defaultRate: 0.005",
        "defaultRate: 0.001",
        "but the common shocks give 0.003 already"
    )]
    [InlineData("ownRate: 0.008", "ownRate: 0.009", "and ownRate adds 0.009")]
    [InlineData("name: s3", "name: s33", "book.csv:5: Sector: 's3' is not listed")]
    public void An_inconsistent_book_is_refused(string right, string wrong, string fault)
    {
        WriteBook([1, 1, 1, 1, 1, 1, 1, 1], _ => 1);
        Assert.Contains(fault, sandbox.Refusal(Table().Replace(right, wrong)));
    }

    private static string Pools(double ownRate, double speed, double[] sector, double[] global) =>
        $$"""
            levels: [0.95, 0.99]
            model:
              commonShock:
                units: [{{string.Join(
                ", ",
                Members.Select(
                    (count, j) =>
                        $"{{name: p{j}, count: {count}, ownRate: {ownRate * (j < 4 ? 1 : 4)}}}"
                )
            )}}]
                shocks: [{{string.Join(
                ", ",
                Enumerable.Range(0, 4).Select(k =>
                    $"{{name: s{k}, rate: {speed * Rates[k]}, hits: {{p{k}: {sector[k]}, p{k + 4}: {sector[k + 4]}}} }}"
                )
            )}},
                  {name: global, rate: {{speed * Rates[4]}}, hits: { {{string.Join(
                ", ",
                global.Select((p, j) => $"p{j}: {p}")
            )}} } }]

            """;

    private static string Table(string more = "", string queries = "") =>
        $$"""
            levels: [0.95, 0.99]
            queries: { {{queries}} }
            model:
              commonShock:
                {{more}}
                loanBook:
                  portfolio: {file: book.csv}
                  globalRate: 0.2
                  ratings: [{name: A, defaultRate: 0.005}, {name: B, defaultRate: 0.02, ownRate: 0.008}]
                  sectors: [{{string.Join(", ", Enumerable.Range(0, 4).Select(Sector))}}]
            """;

    private static string Sector(int k) =>
        $"{{name: s{k}, rate: {Rates[k]}, hits: {{A: {SectorHits[k]}, B: "
        + $"{SectorHits[k + 4]}}}, globalHits: {{A: {GlobalHits[k]}, B: "
        + $"{GlobalHits[k + 4]}}} }}";

    private void WriteBook(int[] members, Func<int, double> exposure) =>
        sandbox.Write(
            "book.csv",
            "Name,Sector,Rating,EAD\n"
                + string.Concat(
                    members
                        .SelectMany((count, j) => Enumerable.Repeat(j, count))
                        .Select((j, i) => $"o{i},s{j % 4},{(j < 4 ? 'A' : 'B')},{exposure(i)}\n")
                )
        );

    private void AssertQuantiles(string job, params double[] quantiles) =>
        Assert.Equal(
            quantiles,
            sandbox.Run(job).Total.Levels.Select(level => level.ValueAtRisk.Value)
        );
}

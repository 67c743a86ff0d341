using Parquet;
using Parquet.Schema;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Pipeline.Tables.TableJobs;
using static ShockPlatform.Tests.Support.Workbook;

namespace ShockPlatform.Tests.Pipeline.Tables;

public sealed class FileFormatTests : IDisposable
{
    private static readonly object[] Header = ["name", "EAD", "LGD", "PD"];
    private static readonly object[][] Book =
    [
        Header,
        ["a", 1000, 0.4, 0.02],
        ["b", 500, 0.3, 0.01],
        ["c", 800, 0.5, 0.03],
    ];

    private readonly Sandbox sandbox = new();

    private string CleanDigest => sandbox.Run(Loans, Loans.Csv).ResultDigest;

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void A_format_that_only_appends_a_sign_does_not_multiply()
    {
        object[][] rows =
        [
            Header,
            ["a", 1000, 0.4, new Shown(2, 0)],
            ["b", 500, 0.3, new Shown(1, 1)],
            ["c", 800, 0.5, new Shown(300, 5)],
        ];
        Assert.Equal(CleanDigest, Run(Of(("Book", rows))).ResultDigest);
    }

    [Fact]
    public void Currencies_in_formats_are_refused_or_converted()
    {
        byte[] file = Of(
            (
                "Book",
                [
                    Header,
                    ["a", new Shown(1000, 2), 0.4, 0.02],
                    ["b", new Shown(1000, 3), 0.3, 0.01],
                    ["c", new Shown(800, 4), 0.5, 0.03],
                ]
            )
        );
        Assert.Contains("t.csv:3: EAD: '$' is another currency", Refusal(file));
        Assert.Equal(CleanDigest, Run(file, "exchangeRates: {EUR: 1, USD: 0.5}").ResultDigest);
    }

    [Fact]
    public void A_hidden_sheet_is_read_only_when_it_is_named()
    {
        Assert.Equal(CleanDigest, Run(Of(("~Old", Book[..2]), ("New", Book))).ResultDigest);
        byte[] file = Of(
            (
                "Cover",
                [
                    ["Kunde", "Betrag"],
                    ["a", 5],
                ]
            ),
            ("~Old", Book)
        );
        Assert.Contains("Old (hidden)", Refusal(file));
        Assert.Equal(CleanDigest, Run(file, "sheet: Old").ResultDigest);
    }

    [Fact]
    public void Hidden_rows_are_read_with_a_warning_unless_the_job_says()
    {
        byte[] file = Of(("Book", [.. Book, ["d", 100, 1, 0.01, Hidden]]));
        Assert.True(Run(file).Warns("hiddenRows"));
        Assert.Equal(4, Run(file, "hiddenRows: keep").UnitCount);
        Assert.Equal(CleanDigest, Run(file, "hiddenRows: drop").ResultDigest);
    }

    [Fact]
    public void A_formula_needs_a_saved_value_where_it_is_read()
    {
        var unsaved = new Formula(null);
        Assert.Contains(
            "t.csv:5: name: is a formula",
            Refusal(Of(("Book", [.. Book, [unsaved, unsaved, unsaved, unsaved]])))
        );
        object[][] rows =
        [
            [.. Header, "Check"],
            ["a", new Formula(1000), 0.4, 0.02, unsaved],
            Book[2],
            Book[3],
            ["Total", unsaved],
        ];
        Assert.Equal(CleanDigest, Run(Of(("Book", rows))).ResultDigest);
    }

    [Theory]
    [InlineData(CompressionMethod.None)]
    [InlineData(CompressionMethod.Snappy)]
    [InlineData(CompressionMethod.Zstd)]
    [InlineData(CompressionMethod.Gzip)]
    public async Task Parquet_gives_the_figures_of_the_same_rows(CompressionMethod compression) =>
        Assert.Equal(CleanDigest, Run(await Parquet(compression, 0.03)).ResultDigest);

    [Fact]
    public async Task Parquet_has_faults_like_any_table()
    {
        Assert.Contains(
            "t.csv:4: PD: is empty",
            Refusal(await Parquet(CompressionMethod.Snappy, null))
        );
        byte[] file = await Parquet(CompressionMethod.Snappy, 0.03);
        Assert.Contains("cannot be read as Parquet", Refusal(file[..^20]));
    }

    [Fact]
    public void Diff_compares_parsed_rows_across_formats()
    {
        string before = Stored(
            System.Text.Encoding.UTF8.GetBytes(
                "PD;name;EAD;LGD\n2%;a;1.000,0;0,4\n0,01;b;500;0,3\n0,03;c;800;0,5\n"
            )
        );
        string after = Stored(Of(("Book", [.. Book[..3], ["c", 900, 0.5, 0.03]])));
        RunDifference difference = Sandbox.Parse<RunDifference>(
            Sandbox.Shock("diff", before, after, "--store", sandbox.Store, "--format", "json")
        );
        InputChange row = Assert.Single(difference.Inputs, change =>
            change.What.StartsWith("a row", StringComparison.Ordinal)
        );
        Assert.Equal(("c,800,0.5,0.03", "c,900,0.5,0.03"), (row.Before, row.After));
    }

    // Two groups of rows, and a column of each usual type.
    private static async Task<byte[]> Parquet(CompressionMethod compression, double? lastPd)
    {
        DataField[] fields =
        [
            new DataField<string>("name"),
            new DataField<long>("EAD"),
            new DataField<float>("LGD"),
            new DataField<double?>("PD"),
            new DataField<DateTime>("Opened"),
        ];
        using var bytes = new MemoryStream();
        await using (
            ParquetWriter writer = await ParquetWriter.CreateAsync(
                new ParquetSchema(fields),
                bytes,
                new ParquetOptions { CompressionMethod = compression }
            )
        )
        {
            await Group(["a", "b"], [1000, 500], [0.4f, 0.3f], [0.02, 0.01]);
            await Group(["c"], [800], [0.5f], [lastPd]);

            async Task Group(string[] names, long[] exposures, float[] lgds, double?[] pds)
            {
                using ParquetRowGroupWriter group = writer.CreateRowGroup();
                await group.WriteAsync(fields[0], names);
                await group.WriteAsync<long>(fields[1], exposures.AsMemory());
                await group.WriteAsync<float>(fields[2], lgds.AsMemory());
                await group.WriteAsync<double>(fields[3], pds.AsMemory());
                await group.WriteAsync<DateTime>(
                    fields[4],
                    Array.ConvertAll(names, _ => DateTime.UnixEpoch).AsMemory()
                );
            }
        }

        return bytes.ToArray();
    }

    private string Stored(byte[] file)
    {
        sandbox.Write("t.csv", file);
        return Sandbox
            .Parse<Result>(
                Sandbox.Shock(
                    "run",
                    sandbox.Write("job.yaml", Loans.Job),
                    "--store",
                    sandbox.Store,
                    "--format",
                    "json"
                )
            )
            .RunId;
    }

    private Result Run(byte[] file, string settings = "")
    {
        sandbox.Write("t.csv", file);
        return sandbox.Run(Loans.With(settings));
    }

    private string Refusal(byte[] file)
    {
        sandbox.Write("t.csv", file);
        return sandbox.Refusal(Loans.Job);
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Pipeline.Tables;

public sealed class ColumnPropertyTests : IDisposable
{
    private static readonly string[] Names =
    [
        "Zahl",
        "col_7",
        "Feld X",
        "montant",
        "v2",
        "Info",
        "Kennwert",
    ];
    private static readonly string[] Remarks =
    [
        "checked",
        "",
        "see the file, page 4",
        "ok",
        "paid 12",
    ];

    private readonly Sandbox sandbox = new();

    public static TheoryData<int> Kinds => [.. Enumerable.Range(0, TableJobs.All.Length)];

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Any_renamed_column_gives_the_clean_figures_or_a_message_that_names_it(int kind)
    {
        TableJob job = TableJobs.All[kind];
        Result clean = sandbox.Run(job, job.Csv);
        var random = new Random(kind);
        for (int column = 0; column < Cells(job.Csv)[0].Length; column++)
        {
            string[][] cells = Cells(job.Csv);
            string name = cells[0][column] = Names[random.Next(Names.Length)];
            sandbox.Write("t.csv", Shuffled(cells, random));
            Outcome outcome = Sandbox.Shock(
                "run",
                sandbox.Write("job.yaml", job.Job),
                "--no-store",
                "--format",
                "json"
            );
            bool isSame =
                outcome.Code == 0 && Sandbox.Parse<Result>(outcome).Total.Equals(clean.Total);
            Assert.True(
                isSame || outcome.Code == 2 || outcome.Error.Contains(name),
                $"{Cells(job.Csv)[0][column]} as {name}: {outcome.Error}"
            );
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Order_and_columns_of_remarks_change_nothing_and_bring_no_warning(int kind)
    {
        TableJob job = TableJobs.All[kind];
        Result clean = sandbox.Run(job, job.Csv);
        Assert.DoesNotContain(clean.WarningDetails, warning => warning.Code == "unusedColumn");
        var random = new Random(kind);
        string[][] cells = Cells(
            job.Csv.Plus("Row no", i => $"{i + 1}").Plus("Spare", _ => "").Plus("Comments", _ => "")
        );
        foreach (string[] row in cells[1..])
        {
            row[^1] = $"\"{Remarks[random.Next(Remarks.Length)]}\"";
        }

        Result result = sandbox.Run(job, Shuffled(cells, random));
        Assert.Equal(clean.ResultDigest, result.ResultDigest);
        Assert.Equal(clean.Warnings, result.Warnings);
        Assert.Equal(3, result.Tables[0].Columns.Count(column => column.Use == ColumnUse.Unused));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void An_added_column_of_currencies_is_never_passed_over(int kind)
    {
        TableJob job = TableJobs.All[kind];
        string csv = job.Csv.Plus(Names[kind % Names.Length], i => i % 2 == 0 ? "EUR" : "JPY");
        if (job == TableJobs.Counts)
        {
            Assert.Equal(
                sandbox.Run(job, job.Csv).ResultDigest,
                sandbox.Run(job, csv).ResultDigest
            );
            return;
        }

        Assert.Contains("exchangeRates", sandbox.Refusal(job, csv));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_resolved_job_reads_the_table_the_same_way(int kind)
    {
        TableJob job = TableJobs.All[kind];
        Result first = sandbox.Run(job, job.Csv.Plus("Extra", i => $"0.{7 - (i % 5)}"));
        string resolved = Sandbox
            .Shock("validate", sandbox.PathOf("job.yaml"), "--format", "json")
            .Output;
        Result again = sandbox.Run(resolved);
        Assert.Equal(first.Tables, again.Tables);
        Assert.Equal(first.Warnings, again.Warnings);
        Assert.Equal(
            resolved,
            Sandbox.Shock("validate", sandbox.PathOf("job.yaml"), "--format", "json").Output
        );
    }

    private static string[][] Cells(string csv) =>
        [.. csv.TrimEnd('\n').Split('\n').Select(line => line.Split(','))];

    private static string Shuffled(string[][] cells, Random random)
    {
        int[] order = [.. Enumerable.Range(0, cells[0].Length)];
        random.Shuffle(order);
        return string.Concat(
            cells.Select(row => string.Join(',', order.Select(column => row[column])) + "\n")
        );
    }
}

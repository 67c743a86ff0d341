using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Running;

namespace ShockPlatform.Benchmarks;

/// <summary>
/// A company under a t copula beside its parts simulated alone, each with 1,000,000 trials and all
/// contributions, on one thread.
/// </summary>
internal static class CompanyBenchmark
{
    private const int Obligors = 100_000;
    private const int Runs = 3;
    private const string Settings =
        "levels: [0.995]\nmethod: simulation\nsimulation: {trials: 1000000}\n";

    private const string Hurricane =
        "model: {commonShock: {eventTables: [{unit: coast, events: {file: event-table.csv}}]}, "
        + "reinsurance: ["
        + "{name: first, per: event, attachment: 1e6, limit: 2e6, reinstatements: [1]}, "
        + "{name: second, per: event, attachment: 3e6, limit: 3e6, reinstatements: [1]}]}";

    public static int Run()
    {
        string folder = Directory.CreateTempSubdirectory("shock-bench-").FullName;
        try
        {
            Compare(folder);
            return 0;
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static void Compare(string folder)
    {
        string examples = ExamplesAbove(new DirectoryInfo(AppContext.BaseDirectory));
        File.Copy(
            Path.Combine(examples, "event-table.csv"),
            Path.Combine(folder, "event-table.csv")
        );
        File.Copy(
            Path.Combine(examples, "operational-risk.yaml"),
            Path.Combine(folder, "operations.yaml")
        );
        Workloads.WriteCredit(folder, Obligors);
        string[] parts =
        [
            "{name: credit, job: {file: credit.yaml}}",
            $"{{name: hurricane, {Hurricane}}}",
            "{name: operations, job: {file: operations.yaml}}",
            "{name: reserves, loss: {lognormal: {mean: 5e8, cv: 0.1}}}",
            "{name: market, loss: {normal: {mean: -2e7, standardDeviation: 6e7}}}",
        ];
        double[] alone = Array.ConvertAll(parts, part => CpuSeconds(folder, $"parts: [{part}]"));
        double together = CpuSeconds(
            folder,
            $"parts: [{string.Join(", ", parts)}], copula: "
                + $"{{studentT: {{kendallTau: 0.2, degreesOfFreedom: 5}}}}"
        );
        Console.WriteLine(
            "| parts alone, CPU seconds | their sum | the company | ratio |\n| --- | --- | "
                + "--- | --- |"
        );
        Console.WriteLine(
            $"| {string.Join(", ", alone.Select(seconds => $"{seconds:0.00}"))} | "
                + $"{alone.Sum():0.00} | {together:0.00} | {together / alone.Sum():0.00} |"
        );
    }

    private static string ExamplesAbove(DirectoryInfo? folder) =>
        (
            folder ?? throw new InvalidOperationException("The benchmarks run from a checkout.")
        ).GetDirectories("examples")
            is [var found]
            ? found.FullName
            : ExamplesAbove(folder.Parent);

    // The least of some runs, with the reading of the tables.
    private static double CpuSeconds(string folder, string combined) =>
        Enumerable
            .Range(0, Runs)
            .Min(_ =>
            {
                TimeSpan start = Environment.CpuUsage.TotalTime;
                var intake = new JobIntake(
                    new JobInput { Text = $"{Settings}model: {{combined: {{{combined}}}}}" }
                );
                JobRun
                    .Of(
                        intake,
                        table => new Artifact(
                            ArtifactRole.Table,
                            File.ReadAllBytes(Path.Combine(folder, table.File)),
                            table.File
                        ),
                        Workers.One
                    )
                    .Compute(Workers.One);
                return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
            });
}

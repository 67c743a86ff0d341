using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Engine.Methods.Sweep;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Benchmarks;

/// <summary>
/// Seeded random jobs with every setting at its default, half of them under contagion. Each is a
/// whole process on one thread. It fails if any takes 5 s of processor time.
/// </summary>
internal static class SweepBenchmark
{
    public const int UsualJobs = 400;

    private const double MostSeconds = 5;
    private const double SecondsWorthShowing = 3;
    private const int SecondsToGiveUp = 20;

    /// <param name="program">A launcher of the command line.</param>
    public static int Run(string program, int firstSeed, int jobs)
    {
        // Builds it if it is stale.
        Timing.Of(program, "--version");
        string folder = Directory.CreateTempSubdirectory("shock-bench-").FullName;
        Outcome[] all =
        [
            .. Enumerable
                .Range(firstSeed, jobs)
                .Select(seed => Time(program, seed, folder))
                .OrderBy(one => one.Seconds),
        ];
        Directory.Delete(folder, recursive: true);
        double Share(double share) => all[(int)(share * (all.Length - 1))].Seconds;
        int estimated = all.Count(one => one.Seconds < 1 || one.Seconds < 3 * one.Estimate);
        Console.WriteLine(
            "| jobs | median | 95% | slowest | simulated | short of the tolerance | within 1 s "
                + "or three estimates |"
        );
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- |");
        Console.WriteLine(
            $"| {jobs} | {Share(0.5):0.00} s | {Share(0.95):0.0} s | {Share(1):0.0} s | "
                + $"{all.Count(one => one.Result.Method == Method.Simulation)} | "
                + $"{all.Count(one => one.Result.Warns("is not met"))} | {estimated} |"
        );
        return Share(1) < MostSeconds ? 0 : 1;
    }

    private static Outcome Time(string program, int seed, string folder)
    {
        var random = new Random(seed);
        string model =
            seed % 2 == 0
                ? new ContagionModels(random).Next()
                : new SweepModels(random, 0.995).Next();
        string job = $"model: {{{model}}}";
        string path = Path.Combine(folder, "job.yaml");
        File.WriteAllText(path, job);
        var timing = Timing.Of([
            "timeout",
            $"{SecondsToGiveUp}",
            program,
            "run",
            path,
            "--no-store",
            "--threads",
            "1",
            "--out",
            folder,
        ]);

        // Empty for a job that failed or was given up.
        Result result = timing is null
            ? new Result()
            : Result.Parser.ParseJson(File.ReadAllText(Path.Combine(folder, "result.json")));
        var outcome = new Outcome(
            timing?.CpuSeconds ?? SecondsToGiveUp,
            JobRunner.Prepare(job).Resolved.Cost.Seconds,
            result
        );
        if (outcome.Seconds > SecondsWorthShowing)
        {
            Console.WriteLine($"Seed {seed} took {outcome.Seconds:0.0} s ({result.Method}): {job}");
        }

        return outcome;
    }

    private sealed record Outcome(double Seconds, double Estimate, Result Result);
}

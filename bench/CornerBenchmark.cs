using System.Diagnostics;

namespace ShockPlatform.Benchmarks;

/// <summary>
/// The slow corners as whole processes, beside another build of the command line. The two take
/// turns, and the least processor time of each counts.
/// </summary>
/// <param name="own">The program to measure.</param>
/// <param name="other">The one to compare it with, if any.</param>
internal sealed class CornerBenchmark(string own, string? other) : IDisposable
{
    private const int Runs = 3;

    // A run that takes longer is not worth repeating, and one that takes the second is given up.
    private const double SecondsWorthRepeating = 5;
    private const string MostSeconds = "300";

    // As shares of a run's time.
    private static readonly double[] Interruptions = [0.1, 0.3, 0.6];

    private readonly string folder = Directory.CreateTempSubdirectory("shock-bench-").FullName;

    public int Run()
    {
        // Builds whichever is stale.
        Timing.Of(own, "--version");
        Timing.Of(other ?? own, "--version");
        Console.WriteLine(
            "| work | processor time | memory | the other build | its memory | times faster | "
                + "stops within |"
        );
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- |");
        string forty = Job(CornerWorkloads.Treaties(40));
        bool[] hasRun =
        [
            Compare(
                "100 loans of different sizes that default once",
                Running(CornerWorkloads.LoanBook(folder))
            ),
            Compare(
                "100,000 members in eight pools that default once",
                Running(CornerWorkloads.Pools())
            ),
            Compare(
                "negative binomial counts under contagion",
                Running(CornerWorkloads.MixedCounts)
            ),
            Compare("tariff claims under a lognormal contagion", Running(CornerWorkloads.Tariff)),
            Compare(
                "five reinstated layers under two contagions",
                Running(CornerWorkloads.Treaties(5))
            ),
            Compare("forty of them, `validate`", ["validate", forty, "--store", folder]),
            Compare("forty of them, `run`", ["run", forty, "--no-store"]),
            Compare(
                "the median of 100,000,000 trials",
                Running(CornerWorkloads.Median(100_000_000))
            ),
            Compare(
                "1,000,000 events with secondary uncertainty",
                Running(CornerWorkloads.UncertainEvents(folder, 1_000_000))
            ),
            Compare(
                "32,060 events under three reinstated layers",
                ["run", TreatyWorkloads.WriteTower(folder), "--no-store"]
            ),
        ];
        return hasRun.Contains(false) ? 1 : 0;
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);

    private static Timing? Better(Timing? best, string program, string[] arguments)
    {
        if (best?.CpuSeconds > SecondsWorthRepeating)
        {
            return best;
        }

        Timing? next = Timing.Of(["timeout", MostSeconds, program, .. arguments]);
        return best is null || next?.CpuSeconds < best.CpuSeconds ? next : best;
    }

    private static string Cells(Timing? timing) =>
        timing is null ? "no result |" : $"{timing.CpuSeconds:0.00} s | {timing.Megabytes:0} MB";

    private string[] Running(string job) => ["run", Job(job), "--no-store"];

    private string Job(string text)
    {
        string path = Path.Combine(folder, $"{Guid.NewGuid()}.yaml");
        File.WriteAllText(path, text);
        return path;
    }

    // From Ctrl-C until the process has ended.
    private double? SlowestStop(string[] arguments, Timing? whole) =>
        whole is null
            ? null
            : Interruptions.Max(share =>
            {
                double moment = share * whole.Seconds;
                long start = Stopwatch.GetTimestamp();
                using Process process = Process.Start(
                    new ProcessStartInfo(
                        "timeout",
                        ["--foreground", "-s", "INT", $"{moment:0.000}", own, .. arguments]
                    )
                    {
                        RedirectStandardOutput = true,
                        RedirectStandardError = true,
                    }
                )!;
                process.BeginOutputReadLine();
                process.BeginErrorReadLine();
                process.WaitForExit();
                return Stopwatch.GetElapsedTime(start).TotalSeconds - moment;
            });

    // The other build may refuse a job, or run out of time or memory.
    private bool Compare(string work, string[] arguments)
    {
        Timing? ours = null;
        Timing? theirs = null;
        for (int run = 0; run < Runs; run++)
        {
            ours = Better(ours, own, arguments);
            if (other is not null && (run == 0 || theirs is not null))
            {
                theirs = Better(theirs, other, arguments);
            }
        }

        Console.WriteLine(
            $"| {work} | {Cells(ours)} | {Cells(theirs)} | "
                + $"{theirs?.CpuSeconds / ours?.CpuSeconds:0.0} | "
                + $"{SlowestStop(arguments, ours):0.00} s |"
        );
        return ours is not null;
    }
}

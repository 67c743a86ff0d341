using System.Diagnostics;
using System.Globalization;

namespace ShockPlatform.Benchmarks;

/// <summary>What one process took.</summary>
/// <param name="Output">The words of its last line.</param>
internal sealed record Timing(double Seconds, double CpuSeconds, double Megabytes, string[] Output)
{
    /// <summary>Of the work alone, which the baselines print last.</summary>
    public double OwnSeconds => double.Parse(Output[^1], CultureInfo.InvariantCulture);

    /// <summary>Through GNU time. Null if the command fails, as when it is not installed.</summary>
    public static Timing? Of(params string[] command)
    {
        long start = Stopwatch.GetTimestamp();
        using Process process = Process.Start(
            new ProcessStartInfo("/usr/bin/time", ["-f", "%U %S %M", .. command])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        if (process.ExitCode != 0)
        {
            Console.Error.WriteLine($"{string.Join(' ', command)} failed: {errors.Result}");
            return null;
        }

        double[] used = Array.ConvertAll(LastWords(errors.Result), word =>
            double.Parse(word, CultureInfo.InvariantCulture)
        );
        return new Timing(seconds, used[0] + used[1], used[2] / 1024, LastWords(output));
    }

    /// <summary>The least time of some runs in this process, in seconds.</summary>
    public static double Best(int runs, Action work) =>
        Enumerable
            .Range(0, runs)
            .Min(_ =>
            {
                long start = Stopwatch.GetTimestamp();
                work();
                return Stopwatch.GetElapsedTime(start).TotalSeconds;
            });

    public override string ToString() =>
        $"{Seconds:0.000} s ({CpuSeconds:0.00} s CPU), {Megabytes:0} MB";

    private static string[] LastWords(string text) =>
        text.TrimEnd().Split('\n')[^1].Split(' ', StringSplitOptions.RemoveEmptyEntries);
}

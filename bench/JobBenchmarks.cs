using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Benchmarks;

/// <summary>Whole jobs beside NumPy and actuar, printed as the rows of a Markdown table.</summary>
internal sealed class JobBenchmarks : IDisposable
{
    private readonly string root = FindRoot();
    private readonly string folder = Directory.CreateTempSubdirectory("shock-bench-").FullName;
    private readonly string python = Environment.GetEnvironmentVariable("PYTHON") ?? "/usr/bin/python3";
    private int stores;

    public JobBenchmarks()
    {
        File.WriteAllText(CompoundJob, Workloads.CompoundJob);

        // Builds the command line if it is stale.
        Timing.Of(1, Path.Combine(root, "shock"), "--version");
        Console.WriteLine("| work | ShockPlatform | other | times faster |\n| --- | --- | --- | --- |");
    }

    private string CompoundJob => Path.Combine(folder, "compound.yaml");

    public int Compare()
    {
        string credit = Workloads.WriteCredit(folder, 1_000_000);
        Row("CreditRisk+, 1,000,000 obligors, stored, all contributions out", Stored(2, credit, "--out", Path.Combine(folder, "out")), "NumPy",
            NumPy(1, "credit", Path.Combine(folder, "book.csv"), $"{Workloads.LossUnit(1_000_000)}", Path.Combine(folder, "numpy.csv")));
        Timing? numPy = NumPy(1, "simulate", "4000000");
        Row("Poisson(100) x lognormal, 4,000,000 trials, one thread", Simulate(3, CompoundJob, 4_000_000, 1), "NumPy", numPy);
        Row("the same, two threads", Simulate(3, CompoundJob, 4_000_000, 2), "NumPy", numPy);
        Timing? cold = NumPy(3, "once");
        Row("the same model, analytic, from a cold start, no store", Shock(5, CompoundJob, "--no-store"), "NumPy", cold);
        Row("the same, with the store", Shock(4, CompoundJob, "--store", Path.Combine(folder, "store")), "NumPy", cold);
        CompareEngines();
        return 0;
    }

    public int Scale()
    {
        foreach (int obligors in (int[])[1_000_000, 10_000_000])
        {
            Row($"CreditRisk+, {obligors:N0} obligors, stored, all contributions out", Stored(1, Workloads.WriteCredit(folder, obligors), "--out", Path.Combine(folder, "out")), "", null);
        }

        foreach (long trials in (long[])[10_000_000, 100_000_000])
        {
            Row($"Poisson(100) x lognormal, {trials:N0} trials, two threads", Simulate(1, CompoundJob, trials, 2), "", null);
        }

        return 0;
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);

    private static string FindRoot()
    {
        var root = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(root.FullName, "ShockPlatform.sln")))
        {
            root = root.Parent ?? throw new InvalidOperationException("The benchmarks run from a checkout.");
        }

        return root.FullName;
    }

    private static void Row(string work, Timing? ours, string name, Timing? other)
        => Console.WriteLine($"| {work} | {ours} | {(other is null ? "" : $"{name} {other}")} | {other?.Seconds / ours?.Seconds:0.0} |");

    private static void Row(string work, double ours, string name, double? other)
        => Console.WriteLine($"| {work} | {1000 * ours:G3} ms | {(other is null ? "" : $"{name} {1000 * other:0.#} ms")} | {other / ours:0.0} |");

    // Warm, in this process, and without start-up or files on either side.
    private void CompareEngines()
    {
        const int Points = 50_000;
        const double Step = 0.25;
        Row("the analytic job, warm", Timing.Best(3000, () => AnalyticEngine.Run(Workloads.Compound(), [0.999], new AnalyticOptions(), [], Workers.One)), "NumPy", NumPy(1, "analytic")?.OwnSeconds);
        var compound = new SimulationEngine(Workloads.Compound(), [0.999], 1);
        Row("200,000 of its trials, warm", Timing.Best(5, () => Workloads.Simulate(compound, 200_000)), "actuar", Actuar("simulate", "200000")?.OwnSeconds);
        Compound[] parts = [new(new Poisson(100), new Lognormal(0, 2))];
        Row("its Panjer recursion on 50,000 points", Timing.Best(5, () => _ = new CompoundRecursion(parts, Grid.Exact(Step, Points, 0.999), Workers.One)), "actuar",
            Actuar("panjer", $"{Points}", $"{Step}")?.OwnSeconds);
        Timing? credit = Simulate(2, Workloads.WriteCredit(folder, 100_000), 500_000, 1);
        Row($"CreditRisk+, 100,000 obligors, 500,000 trials, one thread: {5e10 / credit?.Seconds:0.0e0} obligor-trials a second", credit, "", null);
    }

    private Timing? Shock(int runs, params string[] arguments) => Timing.Of(runs, ["dotnet", Path.Combine(root, "artifacts/app/shock/ShockPlatform.Cli.dll"), "run", .. arguments]);

    // Each run has a new store, which cannot already hold its files.
    private Timing? Stored(int runs, params string[] arguments)
        => Enumerable.Range(0, runs).Select(_ => Shock(1, [.. arguments, "--store", Path.Combine(folder, $"store{stores++}")])).MinBy(timing => timing?.Seconds);

    private Timing? Simulate(int runs, string job, long trials, int threads) => Shock(runs, job, "--no-store", "--method", "simulation", "--trials", $"{trials}", "--threads", $"{threads}");

    private Timing? NumPy(int runs, params string[] arguments) => Timing.Of(runs, [python, Path.Combine(root, "bench/baseline.py"), .. arguments]);

    private Timing? Actuar(params string[] arguments) => Timing.Of(1, ["Rscript", Path.Combine(root, "bench/actuar.R"), .. arguments]);
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Allocation;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Engine.Models.CreditRiskPlus;
using ShockPlatform.Numerics;

namespace ShockPlatform.Benchmarks;

/// <summary>
/// Plain and importance sampling at 99.97% on the 100,000-obligor book: their variance for a second
/// of work, and how often their intervals hold the exact figures.
/// </summary>
internal static class TailBenchmark
{
    private const int Seeds = 200;

    private static readonly double[] Levels = [0.9997];

    public static int Run()
    {
        CreditRiskPlusModel model = Workloads.Credit(100_000);
        LevelFigures exact = AnalyticEngine
            .Run(model.Analytic.Required, Levels, new AnalyticOptions(), [], Workers.One)
            .Figures.Levels[0];
        Console.WriteLine(
            "| method | trials | CPU seconds, with contributions | deviation of ES | mean "
                + "stated error | 95% intervals that hold ES | that hold VaR |"
        );
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- |");

        // The fewest plain trials that give no warning, then a usual number.
        Measure("plain", 334_000, seed => new SimulationEngine(model, Levels, seed), exact);
        double plain = Measure(
            "plain",
            1_000_000,
            seed => new SimulationEngine(model, Levels, seed),
            exact
        );
        var plan = new ImportancePlan(model, Levels);
        double tilted = Measure(
            "importance",
            16_384,
            seed => new SimulationEngine(model, Levels, seed) { Importance = plan },
            exact
        );
        Console.WriteLine(
            $"\nImportance sampling has {plain / tilted:0} times less "
                + "variance of ES for the same time."
        );
        return 0;
    }

    private static double CpuSeconds(SimulationEngine engine, long trials)
    {
        TimeSpan start = Environment.CpuUsage.TotalTime;
        new TailReplay(engine, Workloads.Simulate(engine, trials), []).Allocate(Workers.One);
        return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
    }

    // Gives the variance of ES over the seeds, times the seconds of one whole run.
    private static double Measure(
        string method,
        long trials,
        Func<ulong, SimulationEngine> engine,
        LevelFigures exact
    )
    {
        double seconds = Math.Min(CpuSeconds(engine(0), trials), CpuSeconds(engine(0), trials));
        var runs = new LevelFigures[Seeds];
        new Workers(Environment.ProcessorCount, default).ForEach(Seeds, i =>
            runs[i] = engine((ulong)i + 1)
                .Figures(Workloads.Simulate(engine((ulong)i + 1), trials))[0]
        );
        double truth = exact.ExpectedShortfall.Value;
        double variance = runs.Average(run => Math.Pow(run.ExpectedShortfall.Value - truth, 2));
        Console.WriteLine(
            $"| {method} | {trials:N0} | {seconds:0.00} | "
                + $"{100 * Math.Sqrt(variance) / truth:0.000}% | "
                + $"{100 * runs.Average(run => run.ExpectedShortfall.Error) / truth:0.000}% | "
                + $"{Held(run => run.ExpectedShortfall)} of {Seeds} | "
                + $"{Held(run => run.ValueAtRisk)} of {Seeds} |"
        );
        return variance * seconds;

        int Held(Func<LevelFigures, Estimate> figure) =>
            runs.Count(run =>
                Math.Abs(figure(run).Value - figure(exact).Value) <= 1.96 * figure(run).Error
            );
    }
}

using System.Collections.Concurrent;
using Xunit.Abstractions;

namespace ShockPlatform.Tests.Engine.Methods.Sweep;

/// <summary>Counts, for each kind of figure, how often its stated error held the truth.</summary>
internal sealed class Coverage
{
    private readonly ConcurrentBag<(string Kind, bool IsHeld)> outcomes = [];
    private readonly ConcurrentBag<string> failures = [];

    public void Add(string kind, bool isHeld) => outcomes.Add((kind, isHeld));

    /// <summary>
    /// Runs the seeded jobs side by side. A job that throws is reported with its seed, after all
    /// have run.
    /// </summary>
    public void Run(int jobs, Action<int> job) =>
        Parallel.For(
            1,
            jobs + 1,
            new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
            seed =>
            {
                try
                {
                    job(seed);
                }
                catch (Exception failure)
                {
                    failures.Add($"Seed {seed}: {failure.Message}");
                }
            }
        );

    /// <param name="claimed">
    /// The share that a kind's errors should hold. A right one falls four deviations short once in
    /// 30,000 times.
    /// </param>
    public void AssertHolds(Func<string, double> claimed, ITestOutputHelper output)
    {
        var kinds = outcomes
            .GroupBy(outcome => outcome.Kind, outcome => outcome.IsHeld)
            .OrderBy(kind => kind.Key)
            .ToArray();
        foreach (var kind in kinds)
        {
            output.WriteLine($"{kind.Key}: {kind.Count(isHeld => isHeld)} of {kind.Count()}");
        }

        Assert.True(failures.IsEmpty, string.Join('\n', failures));
        foreach (var kind in kinds)
        {
            double share = claimed(kind.Key);
            double least =
                (share * kind.Count()) - (4 * Math.Sqrt(kind.Count() * share * (1 - share)));
            Assert.True(kind.Count(isHeld => isHeld) >= least, $"{kind.Key} holds too seldom.");
        }
    }
}

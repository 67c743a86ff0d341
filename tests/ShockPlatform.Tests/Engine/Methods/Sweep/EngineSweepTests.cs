using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;
using Xunit.Abstractions;

namespace ShockPlatform.Tests.Engine.Methods.Sweep;

/// <summary>
/// The two engines never disagree, and each kind of error holds the truth as often as it claims.
/// The analytic figure is the truth both for simulation and for an analytic run at a loose
/// tolerance, whose errors rest on the coarsest grids.
/// </summary>
public sealed class EngineSweepTests(ITestOutputHelper output)
{
    // The fewest trials beyond the level that give no warning, where standard errors are at their
    // weakest.
    private const int TailTrials = 100;
    private const double Interval = 1.96;
    private const double Disagreement = 5;

    // Among ten thousand skewed figures, a few stray that far by chance. With this many times the
    // trials, chance fades and a bias grows.
    private const int SecondLook = 25;

    private readonly Coverage coverage = new();

    [Fact]
    public void The_engines_agree_and_their_errors_hold()
    {
        coverage.Run(Check.Scaled(90), Compare);
        coverage.AssertHolds(
            kind =>
                kind.Split(' ')[0] switch
                {
                    "simulated" => 0.95,
                    "jobs" => 0.999,
                    _ => 1,
                },
            output
        );
    }

    [Theory]
    [InlineData(402)] // A quantile on an atom, beside an unbounded density.
    [InlineData(605)] // A quantile just inside a layer far from 0.
    [InlineData(707)] // A tail that is all at one limit.
    [InlineData(752)] // Discrete claims under a layer that ends far beyond the quantile.
    [InlineData(1106)] // A lumpy unit beside a layered one.
    [InlineData(1109)] // A small unit beside one at its limit.
    [InlineData(1598)] // A comb of nearly discrete losses.
    [InlineData(1951)] // A simulated quantile on a cap.
    public void The_hardest_jobs_of_the_long_sweep_hold(int seed) => Compare(seed);

    private static IEnumerable<LevelContribution> Shares(Result result) =>
        result
            .Groupings.Select(grouping => grouping.Groups)
            .Prepend(result.UnitCount > 1 ? result.Units : [])
            .SelectMany(rows => rows.OrderBy(row => row.Name, StringComparer.Ordinal))
            .Select(row => row.Levels[0]);

    private void Compare(int seed)
    {
        var random = new Random(seed);
        double level = random.Pick(0.9, 0.99, 0.995);
        string job = $"levels: [{level}]\nmodel: {{{new SweepModels(random, level).Next()}}}\n";
        try
        {
            Result analytic = JobRunner.Run(job);
            Result Simulate(int tailTrials) =>
                JobRunner.Run(
                    $"{job}method: simulation\nsimulation: {{seed: {seed}, trials: "
                        + $"{Math.Round(tailTrials / (1 - level))}}}"
                );
            double row = random.NextDouble();
            Gap[] gaps = [.. Gaps(analytic, Simulate(TailTrials), row)];
            Array.ForEach(gaps, gap =>
                coverage.Add($"simulated {gap.Kind}", gap.IsWithin(Interval))
            );
            bool isNear = gaps.All(gap => gap.IsWithin(Disagreement));
            coverage.Add("jobs with every figure within five errors", isNear);
            Assert.All(isNear ? [] : Gaps(analytic, Simulate(SecondLook * TailTrials), row), gap =>
                Assert.True(gap.IsWithin(Disagreement), $"{gap}")
            );
            CompareRough(JobRunner.Run(job + "analytic: {tolerance: 0.003}"), analytic);
        }
        catch (Exception failure)
        {
            Assert.Fail($"{failure.Message}\n{job}");
        }
    }

    /// <param name="row">
    /// From 0 to 1. One row of each job is compared, so that the outcomes are independent.
    /// </param>
    private static IEnumerable<Gap> Gaps(Result analytic, Result simulated, double row)
    {
        yield return new("mean", analytic.Total.Mean, simulated.Total.Mean);
        yield return new(
            "standard deviation",
            analytic.Total.StandardDeviation,
            simulated.Total.StandardDeviation
        );
        yield return new(
            "VaR",
            analytic.Total.Levels[0].ValueAtRisk,
            simulated.Total.Levels[0].ValueAtRisk
        );
        yield return new(
            "ES",
            analytic.Total.Levels[0].ExpectedShortfall,
            simulated.Total.Levels[0].ExpectedShortfall
        );
        var rows = Shares(analytic).Zip(Shares(simulated)).ToArray();
        foreach (var (truth, found) in rows.Skip((int)(row * rows.Length)).Take(1))
        {
            Gap[] shares =
            [
                new(
                    "contribution to ES",
                    truth.ExpectedShortfallContribution,
                    found.ExpectedShortfallContribution
                ),
                new(
                    "contribution to VaR",
                    truth.ValueAtRiskContribution,
                    found.ValueAtRiskContribution
                ),
            ];
            foreach (
                Gap gap in shares.Where(gap =>
                    gap.Found.Error <= 0.2 * gap.Found.Value || !simulated.Warns("few losses")
                )
            )
            {
                yield return gap;
            }
        }
    }

    private void CompareRough(Result rough, Result refined)
    {
        Hold("VaR", rough.Total.Levels[0].ValueAtRisk, refined.Total.Levels[0].ValueAtRisk);
        Hold(
            "ES",
            rough.Total.Levels[0].ExpectedShortfall,
            refined.Total.Levels[0].ExpectedShortfall
        );
        foreach (
            (LevelContribution found, LevelContribution truth) in Shares(rough).Zip(Shares(refined))
        )
        {
            Figure share = truth.ExpectedShortfallContribution;
            Hold("contribution to ES", found.ExpectedShortfallContribution, share);
            Hold(
                "contribution to VaR",
                found.ValueAtRiskContribution,
                truth.ValueAtRiskContribution
            );
            bool isSmall = share.Value < 1e-3 * refined.Total.Levels[0].ExpectedShortfall.Value;
            Assert.True(
                isSmall || share.Error <= 1e-3 * share.Value || refined.Warns("tolerance"),
                $"A contribution is only {share}."
            );
        }

        void Hold(string kind, Figure found, Figure truth)
        {
            coverage.Add($"analytic {kind}", true);
            Check.Close(
                truth.Value,
                found.Value,
                1e-11,
                $"analytic {kind} with the error {found.Error:G2}",
                found.Error + truth.Error
            );
        }
    }

    private sealed record Gap(string Kind, Figure Truth, Figure Found)
    {
        public bool IsWithin(double errors) =>
            Math.Abs(Found.Value - Truth.Value) - Truth.Error - (1e-11 * Math.Abs(Truth.Value))
            <= errors * Found.Error;
    }
}

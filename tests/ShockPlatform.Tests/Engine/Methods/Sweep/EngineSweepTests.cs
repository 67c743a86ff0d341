using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;
using Xunit.Abstractions;

namespace ShockPlatform.Tests.Engine.Methods.Sweep;

/// <summary>
/// The two engines never disagree, and each kind of error holds the truth as often as it claims. The analytic figure is
/// the truth both for simulation and for an analytic run at a loose tolerance, whose errors rest on the coarsest grids.
/// </summary>
public sealed class EngineSweepTests(ITestOutputHelper output)
{
    // The fewest trials beyond the level that give no warning, where standard errors are at their weakest.
    private const int TailTrials = 100;
    private const double Interval = 1.96;
    private const double Disagreement = 5;

    private readonly Coverage coverage = new();

    [Fact]
    public void The_engines_agree_and_their_errors_hold()
    {
        coverage.Run(Check.Scaled(90), Compare);
        coverage.AssertHolds(kind => kind.StartsWith("simulated", StringComparison.Ordinal) ? 0.95 : 1, output);
    }

    private static IEnumerable<LevelContribution> Shares(Result result) => result.Groupings
        .Select(grouping => grouping.Groups)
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
            CompareSimulated(analytic, JobRunner.Run($"{job}method: simulation\nsimulation: {{seed: {seed}, trials: {Math.Round(TailTrials / (1 - level))}}}"), random);
            CompareRough(JobRunner.Run(job + "analytic: {tolerance: 0.003}"), analytic);
        }
        catch (Exception failure)
        {
            Assert.Fail($"{failure.Message}\n{job}");
        }
    }

    private void CompareSimulated(Result analytic, Result simulated, Random random)
    {
        Hold("mean", analytic.Total.Mean, simulated.Total.Mean);
        Hold("standard deviation", analytic.Total.StandardDeviation, simulated.Total.StandardDeviation);
        Hold("VaR", analytic.Total.Levels[0].ValueAtRisk, simulated.Total.Levels[0].ValueAtRisk);
        Hold("ES", analytic.Total.Levels[0].ExpectedShortfall, simulated.Total.Levels[0].ExpectedShortfall);

        // One row of each job, so that the outcomes are independent.
        var rows = Shares(analytic).Zip(Shares(simulated)).ToArray();
        if (rows.Length > 0 && random.Pick(rows) is var (truth, found))
        {
            HoldShare("contribution to ES", truth.ExpectedShortfallContribution, found.ExpectedShortfallContribution);
            HoldShare("contribution to VaR", truth.ValueAtRiskContribution, found.ValueAtRiskContribution);
        }

        void HoldShare(string kind, Figure truth, Figure found)
        {
            bool isWarnedOf = found.Error > 0.2 * found.Value && simulated.Warns("few losses");
            if (!isWarnedOf)
            {
                Hold(kind, truth, found);
            }
        }

        void Hold(string kind, Figure truth, Figure found)
        {
            double distance = Math.Abs(found.Value - truth.Value) - truth.Error - (1e-11 * Math.Abs(truth.Value));
            coverage.Add($"simulated {kind}", distance <= Interval * found.Error);
            Assert.True(distance <= Disagreement * found.Error, $"{kind}: analytic {truth}, simulated {found}");
        }
    }

    private void CompareRough(Result rough, Result refined)
    {
        Hold("VaR", rough.Total.Levels[0].ValueAtRisk, refined.Total.Levels[0].ValueAtRisk);
        Hold("ES", rough.Total.Levels[0].ExpectedShortfall, refined.Total.Levels[0].ExpectedShortfall);
        foreach ((LevelContribution found, LevelContribution truth) in Shares(rough).Zip(Shares(refined)))
        {
            Figure share = truth.ExpectedShortfallContribution;
            Hold("contribution to ES", found.ExpectedShortfallContribution, share);
            Hold("contribution to VaR", found.ValueAtRiskContribution, truth.ValueAtRiskContribution);
            bool isSmall = share.Value < 1e-3 * refined.Total.Levels[0].ExpectedShortfall.Value;
            Assert.True(isSmall || share.Error <= 1e-3 * share.Value || refined.Warns("tolerance"), $"A contribution is only {share}.");
        }

        void Hold(string kind, Figure found, Figure truth)
        {
            coverage.Add($"analytic {kind}", true);
            Check.Close(truth.Value, found.Value, 1e-11, $"analytic {kind} with the error {found.Error:G2}", found.Error + truth.Error);
        }
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Planning;
using ShockPlatform.Pipeline.Running;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Engine.Models.Combined.Companies;

namespace ShockPlatform.Tests.Engine.Models.Combined;

public sealed class PartCopulaTests
{
    // Nearly symmetric, so that two of them can hedge each other.
    private const string Count =
        "model: {collective: {units: [{name: a, frequency: {poisson: {mean: 400}}}]}}";

    [Theory]
    [InlineData("gaussian: {kendallTau: -0.4}")]
    [InlineData("studentT: {kendallTau: 0.3, degreesOfFreedom: 4}")]
    [InlineData("gumbel: {theta: 2}")]
    [InlineData("gumbel: {theta: 40}")]
    [InlineData("clayton: {theta: -0.6}")]
    [InlineData("plackett: {theta: 6}")]
    [InlineData("fgm: {theta: 0.9}")]
    [InlineData("frechet: {upper: 0.3, lower: 0.3}")]
    public void Each_family_gives_a_pair_the_figures_of_its_simulation(string copula) =>
        Assert.Equal(
            Method.Analytic,
            RunBoth(Job(copula, Claims, Capped) + "analytic: {tolerance: 0.002}\n").Method
        );

    [Theory]
    [InlineData(0.6)]
    [InlineData(-0.7)]
    public void Two_normal_amounts_under_a_Gaussian_copula_are_normal(double rho)
    {
        Result result = JobRunner.Run(
            Job(
                $"gaussian: {{correlation: [[1, {rho}], [{rho}, 1]]}}",
                Normal(-5, 30),
                Normal(25, 10)
            )
        );
        double deviation = Math.Sqrt(1000 + (600 * rho));
        double score = Chance.Of(0.98).NormalScore;
        double tailMean = MathNet.Numerics.Distributions.Normal.PDF(0, 1, score) / 0.02;
        double beta = (900 + (300 * rho)) / deviation;
        Check.Covers(deviation, result.Total.StandardDeviation.Of(), "deviation");
        Check.Covers(0, result.Total.Skewness.Of(), "skewness");
        Check.Covers(20 + (deviation * score), result.Total.Levels[0].ValueAtRisk.Of(), "VaR");
        Check.Covers(
            20 + (deviation * tailMean),
            result.Total.Levels[0].ExpectedShortfall.Of(),
            "ES"
        );
        Check.Covers(
            -5 + (beta * score),
            result.Unit("p0").Levels[0].ValueAtRiskContribution.Of(),
            "part of VaR"
        );
        Check.Covers(
            -5 + (beta * tailMean),
            result.Unit("p0").Levels[0].ExpectedShortfallContribution.Of(),
            "part of ES"
        );
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Comonotonic_parts_add_their_own_figures()
    {
        RiskMeasures[] alone =
        [
            .. new[] { Claims, Dice }.Select(part =>
                JobRunner.Run($"levels: [0.98]\n{part}").Total.Levels[0]
            ),
        ];
        RiskMeasures together = JobRunner.Run(Job("comonotonic: {}", Claims, Dice)).Total.Levels[0];
        ModelResults.Same(Sum(level => level.ValueAtRisk), together.ValueAtRisk, "VaR");
        ModelResults.Same(Sum(level => level.ExpectedShortfall), together.ExpectedShortfall, "ES");

        Figure Sum(Func<RiskMeasures, Figure> figure) =>
            new()
            {
                Value = alone.Sum(level => figure(level).Value),
                Error = alone.Sum(level => figure(level).Error),
            };
    }

    // Short batches make the reordering's bias several times the standard error of plain trials.
    [Theory]
    [InlineData("comonotonic: {}", Claims)]
    [InlineData("countermonotonic: {}", Count)]
    public void The_stated_error_covers_the_reordering(string copula, string part)
    {
        string job =
            $"levels: [0.998]\n{Of(copula, part, part).Replace("copula:", "batchTrials: 1024, copula:")}\n";
        RiskMeasures exact = JobRunner.Run(job).Total.Levels[0];
        RiskMeasures simulated = JobRunner
            .Run($"{job}method: simulation\nsimulation: {{trials: 400000}}")
            .Total.Levels[0];
        Check.Covers(exact.ValueAtRisk.Value, simulated.ValueAtRisk.Of(), "VaR", errors: 2);
        Check.Covers(
            exact.ExpectedShortfall.Value,
            simulated.ExpectedShortfall.Of(),
            "ES",
            errors: 2
        );
    }

    // With 95% intervals, fewer than 34 of 40 hold the truth 3 times in 1,000.
    [Theory]
    [InlineData("gumbel: {theta: 2}")]
    [InlineData("frank: {kendallTau: -0.7}")]
    public void The_intervals_of_reordered_figures_hold_the_exact_ones(string copula)
    {
        int seeds = Check.Scaled(40);
        string job =
            $"levels: [0.995]\n{Of(copula, Claims, Claims).Replace("copula:", "batchTrials: 4096, copula:")}\n";
        RiskMeasures exact = JobRunner.Run(job).Total.Levels[0];
        RiskMeasures[] runs =
        [
            .. Enumerable
                .Range(1, seeds)
                .Select(seed =>
                    JobRunner
                        .Run(
                            $"{job}method: simulation\nsimulation: {{trials: 20480, seed: {seed}}}"
                        )
                        .Total.Levels[0]
                ),
        ];
        Assert.InRange(Held(level => level.ValueAtRisk), 0.85 * seeds, seeds);
        Assert.InRange(Held(level => level.ExpectedShortfall), 0.85 * seeds, seeds);

        int Held(Func<RiskMeasures, Figure> figure) =>
            runs.Count(run =>
                Math.Abs(figure(run).Value - figure(exact).Value) <= 1.96 * figure(run).Error
            );
    }

    [Fact]
    public void A_batch_holds_each_parts_own_trials_once_and_replays_to_its_totals()
    {
        string company = Of("clayton: {theta: 1}", Dice, Normal(0, 1), Claims)
            .Replace("copula:", "batchTrials: 1024, copula:");
        var model = (ShockPlatform.Engine.Models.Combined.CombinedModel)
            ((ResolvedJob)JobRunner.Prepare(company).Resolved).Model;
        var totals = new double[1024];
        var alone = new double[1024];
        var reordered = new double[1024];
        ITrialSampler sampler = model.Sampler(7);
        sampler.Sample(2048, totals, default);
        model.Parts[0].Model.Sampler(7).Sample(2048, alone, default);
        for (int i = 0; i < totals.Length; i++)
        {
            var losses = new List<UnitLoss>();
            sampler.Replay(2048 + i, losses, default);
            Assert.Equal(totals[i], losses.Sum(loss => loss.Loss), 1e-9);
            reordered[i] = losses.Where(loss => loss.Unit < 2).Sum(loss => loss.Loss);
        }

        Assert.Equal(alone.Order(), reordered.Order());
    }

    [Fact]
    public void Shards_hold_whole_batches_and_threads_change_no_bit()
    {
        string job =
            Job("gumbel: {theta: 1.5}", Dice, Of("frank: {theta: 3}", Claims, Dice), Normal(1, 2))
            + "simulation: {trials: 70000}";
        JobRun run = JobRunner.Prepare(job);
        long batch = run.Resolved.Job.Model.Combined.BatchTrials;
        Assert.All(Planner.Ready(run.Plan.ToMessage().ToPlan(), []), shard =>
            Assert.Equal(0, shard.Trials.First % batch)
        );
        Assert.Equal(
            JobRunner.Run(job).ResultDigest,
            run.Compute(new Workers(3, default)).Result.Parse(Result.Parser).ResultDigest
        );
    }
}

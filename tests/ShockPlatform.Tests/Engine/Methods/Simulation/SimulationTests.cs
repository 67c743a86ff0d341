using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Engine.Models.CreditRiskPlus;
using ShockPlatform.Numerics;
using ShockPlatform.Tests.Engine.Methods.Analytic;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Support.Engines;

namespace ShockPlatform.Tests.Engine.Methods.Simulation;

public class SimulationTests
{
    private static readonly ILossModel Lines = CollectiveOf(
        (new Poisson(6), new Lognormal(1, 0.7)),
        (NegativeBinomial.WithMoments(4, 12), new Gamma(2, 2)),
        (new Binomial(10, 0.1), new Weibull(0.9, 8))
    );

    public static TheoryData<int> Seeds => Check.Seeds(12);

    [Theory]
    [InlineData(0, 700, 100, false)]
    [InlineData(0, 1_000_000, 100, false)]
    [InlineData(0, 4_000_000, 100, true)]
    [InlineData(8192, 1_000_000_001, 3, true)]
    [InlineData(1024, 50_000, 1e6, false)]
    public void Shards_cover_a_round_in_whole_blocks_and_a_long_one_ends_with_short_ones(
        long from,
        long to,
        double draws,
        bool tapers
    )
    {
        TrialRange[] shards = [.. TrialBudget.Fixed(to, draws).Shards(from, to)];
        Assert.Equal(
            [.. shards.Select(shard => shard.First), to],
            [from, .. shards.Select(shard => shard.End)]
        );
        Assert.All(shards, shard =>
            Assert.True(shard.Count > 0 && shard.First % TrialRange.BlockLength == 0)
        );
        Assert.InRange(shards.Length, 1, 1032);
        Assert.Equal(tapers, shards.Length > 1 && 7 * shards[^2].Count < shards[0].Count);
    }

    // Most years have no large claim, and their totals are atoms. The levels put VaR on one, at its
    // edge, and just past it.
    [Theory]
    [MemberData(nameof(Seeds))]
    public void Contributions_to_VaR_are_not_drawn_towards_a_nearby_atom(int seed)
    {
        ILossModel model = CollectiveOf(
            (new Poisson(0.15), new Lognormal(2, 0.5)),
            (new Poisson(4), Discrete.Constant(2))
        );
        double[] levels = [.. Enumerable.Range(0, 40).Select(i => 0.88 + (0.002 * i))];
        RiskFigures exact = Analyse(model, levels),
            simulated = Simulate(model, levels, 50_000, (ulong)seed);
        foreach (int i in Enumerable.Range(0, levels.Length))
        {
            Check.WithinChance(
                exact.Shares[0].Levels[i].ValueAtRisk.Values[0],
                simulated.Shares[0].Levels[i].ValueAtRisk[0],
                $"level {levels[i]}"
            );
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_engines_agree_on_random_models(int seed)
    {
        var random = new Random(seed);
        double[] levels = [0.9, 0.99];
        ILossModel model =
            seed % 2 == 0
                ? new CreditRiskPlusModel(
                    LatticeAnalyticTests.RandomBook(random, 12, random.Next(4)),
                    random.Pick<double?>(null, 500, 3000),
                    random.Pick(Enum.GetValues<LossRounding>())
                )
                : CollectiveOf([.. Enumerable.Range(0, 3).Select(_ => RandomUnit(random))]);
        Partition[] halves = [new([.. model.UnitMeans.Select((_, j) => j % 2)], 2)];
        RiskFigures exact = AnalyticEngine
            .Run(model.Analytic.Required, levels, new AnalyticOptions(), halves, Workers.One)
            .Figures;
        RiskFigures simulated = Simulate(model, levels, 200_000, (ulong)seed, partitions: halves);

        AssertAddsUp(exact);
        AssertAddsUp(simulated);
        Check.WithinChance(exact.Moments.Mean.Value, simulated.Moments.Mean, "mean");
        Check.WithinChance(
            exact.Moments.StandardDeviation.Value,
            simulated.Moments.StandardDeviation,
            "deviation"
        );
        for (int i = 0; i < levels.Length; i++)
        {
            Check.WithinChance(
                exact.Levels[i].ValueAtRisk.Value,
                simulated.Levels[i].ValueAtRisk,
                "VaR"
            );
            Check.WithinChance(
                exact.Levels[i].ExpectedShortfall.Value,
                simulated.Levels[i].ExpectedShortfall,
                "ES"
            );
            foreach ((Shares truth, Shares shares) in exact.Shares.Zip(simulated.Shares))
            {
                Assert.All(truth.Levels[i].ExpectedShortfall.Values.Index(), unit =>
                    Check.WithinChance(
                        unit.Item,
                        shares.Levels[i].ExpectedShortfall[unit.Index],
                        "contribution"
                    )
                );
            }
        }
    }

    // Over 200 seeds the spread of (estimate - truth) / error is itself known to 5%.
    [Fact]
    public void Standard_errors_match_the_spread_over_seeds()
    {
        static Estimate[] Figures(RiskFigures f) =>
            [
                f.Moments.Mean,
                f.Moments.StandardDeviation,
                f.Moments.Skewness,
                f.Levels[0].ValueAtRisk,
                f.Levels[0].ExpectedShortfall,
                f.Shares[0].Levels[0].ValueAtRisk[0],
                f.Shares[0].Levels[0].ValueAtRisk[2],
                f.Shares[0].Levels[0].ExpectedShortfall[0],
                f.Shares[0].Levels[0].ExpectedShortfall[1],
            ];
        Estimate[] truth = Figures(Analyse(Lines, 0.98));
        Estimate[][] runs =
        [
            .. Enumerable
                .Range(1, 200)
                .Select(seed => Figures(Simulate(Lines, [0.98], 30_000, (ulong)seed))),
        ];
        Assert.All(truth.Index(), figure =>
            Assert.InRange(
                Math.Sqrt(
                    runs.Average(run =>
                        Math.Pow(
                            (run[figure.Index].Value - figure.Item.Value) / run[figure.Index].Error,
                            2
                        )
                    )
                ),
                0.8,
                1.2
            )
        );
    }

    [Fact]
    public void Shards_and_threads_leave_every_bit_as_it_is()
    {
        static double[] Bits(RiskFigures f) =>
            [
                f.Moments.Skewness.Value,
                f.Moments.Skewness.Error,
                .. f.Distribution.Losses,
                .. f.Distribution.Cumulative,
                .. f.Levels.SelectMany(level =>
                    new[]
                    {
                        level.ValueAtRisk.Value,
                        level.ValueAtRisk.Error,
                        level.ExpectedShortfall.Value,
                        level.ExpectedShortfall.Error,
                    }
                ),
                .. f.Shares[0]
                    .Levels.SelectMany(level =>
                        level
                            .ValueAtRisk.Values.Concat(level.ExpectedShortfall.Values)
                            .Concat(level.ExpectedShortfall.Errors)
                    ),
            ];
        foreach (
            ILossModel model in new[]
            {
                Lines,
                new CreditRiskPlusModel(
                    LatticeAnalyticTests.RandomBook(new Random(1), 30, 2),
                    2000
                ),
            }
        )
        {
            Assert.Equal(
                Bits(Simulate(model, [0.5, 0.99], 50_001, 9, shardBlocks: 100)),
                Bits(Simulate(model, [0.5, 0.99], 50_001, 9, shardBlocks: 1, threads: 3))
            );
        }
    }

    [Fact]
    public void A_replayed_trial_adds_up_to_its_total()
    {
        ITrialSampler sampler = CollectiveOf(
                (new Poisson(1500), new Lognormal(0, 1)),
                (new Poisson(2), GeneralizedPareto.Lomax(2, 3))
            )
            .Sampler(4);
        var totals = new double[50];
        sampler.Sample(1024, totals, default);
        for (int i = 0; i < totals.Length; i++)
        {
            var losses = new List<UnitLoss>();
            sampler.Replay(1024 + i, losses, default);
            Assert.Equal(totals[i], losses.Sum(loss => loss.Loss));
        }
    }

    [Fact]
    public void The_figures_are_those_of_the_sorted_trials()
    {
        var totals = new double[1000];
        Lines.Sampler(3).Sample(0, totals, default);
        Array.Sort(totals);
        RiskFigures figures = Simulate(Lines, [0.9, 0.9925], 1000, 3);
        Assert.Equal(
            [totals[899], totals[992]],
            figures.Levels.Select(level => level.ValueAtRisk.Value)
        );
        Check.Close(totals[900..].Average(), figures.Levels[0].ExpectedShortfall.Value, 1e-12);
        Check.Close(
            (totals[993..].Sum() + (0.5 * totals[992])) / 7.5,
            figures.Levels[1].ExpectedShortfall.Value,
            1e-12
        );
        Assert.Contains(
            "Too few trials lie beyond level 0.9925",
            Assert.Single(figures.Warnings).Text
        );
    }

    [Fact]
    public void A_unit_that_no_trial_hit_is_not_called_certain_and_its_weight_is_flagged()
    {
        RiskFigures figures = Simulate(
            CollectiveOf(
                (new Poisson(5), new Gamma(1, 1)),
                (new Poisson(1e-9), Discrete.Constant(1e9))
            ),
            [0.99],
            20_000,
            1
        );
        Assert.Equal(0, figures.Shares[0].Levels[0].ExpectedShortfall.Values[1]);
        Check.Covers(100, figures.Shares[0].Levels[0].ExpectedShortfall[1]);
        Assert.Contains("miss rare large losses", Assert.Single(figures.Warnings).Text);
    }

    [Fact]
    public void An_infinite_mean_gives_an_infinite_shortfall_and_a_warning_from_both_engines()
    {
        ILossModel model = CollectiveOf(
            (new Poisson(3), GeneralizedPareto.Lomax(0.9, 10)),
            (new Poisson(2), new Gamma(2, 5))
        );
        RiskFigures exact = Analyse(model, 0.99),
            simulated = Simulate(model, [0.99], 200_000, 1);
        foreach (RiskFigures figures in new[] { exact, simulated })
        {
            Assert.Equal(Estimate.Infinite, figures.Levels[0].ExpectedShortfall);
            Assert.Equal(Estimate.Infinite, figures.Moments.Mean);
            Assert.Equal(Estimate.Infinite, figures.Shares[0].Levels[0].ExpectedShortfall[0]);
            Assert.Contains("infinite mean", Assert.Single(figures.Warnings).Text);
        }

        Check.WithinChance(exact.Levels[0].ValueAtRisk.Value, simulated.Levels[0].ValueAtRisk);
        Check.WithinChance(
            exact.Shares[0].Levels[0].ExpectedShortfall.Values[1],
            simulated.Shares[0].Levels[0].ExpectedShortfall[1]
        );
    }

    private static (Frequency, Severity) RandomUnit(Random random)
    {
        double mean = random.LogUniform(0.05, 30);
        return (
            random.Pick<Frequency>(
                new Poisson(mean),
                NegativeBinomial.WithMoments(mean, 3 * mean),
                new Binomial(40, mean / 40)
            ),
            random.Pick<Severity>(
                new Lognormal(1, 0.8),
                new Gamma(0.5, 9),
                new Weibull(1.5, 4),
                GeneralizedPareto.Pareto(7, 3),
                new Discrete([0, 2, 15], [0.2, 0.7, 0.1])
            )
        );
    }
}

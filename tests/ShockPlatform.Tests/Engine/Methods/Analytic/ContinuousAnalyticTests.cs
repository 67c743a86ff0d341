using MathNet.Numerics;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;
using ShockPlatform.Tests.References;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Support.Engines;

namespace ShockPlatform.Tests.Engine.Methods.Analytic;

/// <summary>
/// With no tuning, the figures meet the tolerance, and the truth lies within their stated errors.
/// </summary>
public class ContinuousAnalyticTests
{
    public static TheoryData<int> Seeds => Check.Seeds(40);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Gamma_claims_match_their_series(int seed)
    {
        var random = new Random(seed);
        (Frequency frequency, double[] count) = RandomCount(random, 2000);
        double shape = random.LogUniform(0.3, 3000),
            scale = random.LogUniform(1e-6, 1e10);
        double[] levels = RandomLevels(random);
        AssertMatches(
            new GammaMixture(count, shape, scale, [(0, 1)]),
            Analyse(CollectiveOf((frequency, new Gamma(shape, scale))), levels)
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Gamma_claims_beside_atoms_match_their_series(int seed)
    {
        var random = new Random(seed);
        (Frequency frequency, double[] count) = RandomCount(random, 3);
        double shape = random.LogUniform(0.5, 20),
            scale = random.LogUniform(0.01, 100),
            rate = random.LogUniform(0.01, 5);
        double amount = random.Pick(1, 2.5, 10, 0.3, 123.45, 1000);
        var reference = new GammaMixture(
            count,
            shape,
            scale,
            [.. LatticeReference.Poisson(rate, 45).Select((p, n) => (n * amount, p))]
        );
        RiskFigures figures = Analyse(
            CollectiveOf(
                (frequency, new Gamma(shape, scale)),
                (new Poisson(rate), Discrete.Constant(amount))
            ),
            RandomLevels(random)
        );
        AssertMatches(reference, figures);
        AssertAddsUp(figures, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void At_most_one_claim_gives_the_severitys_own_quantile(int seed)
    {
        var random = new Random(seed);
        double scale = random.LogUniform(1e-6, 1e10),
            chance = random.Pick(1, 0.6, 0.02);
        InvertibleSeverity severity = random.Pick<InvertibleSeverity>(
            new Lognormal(Math.Log(scale), random.LogUniform(1e-4, 5)),
            new Weibull(random.LogUniform(0.15, 100), scale),
            GeneralizedPareto.Lomax(random.LogUniform(0.3, 50), scale),
            GeneralizedPareto.Pareto(random.LogUniform(0.3, 500), scale),
            new GeneralizedPareto(
                random.Pick(-3, -1, -0.2, 0, 0.4),
                scale,
                random.Pick(0, scale, 1000 * scale)
            )
        );
        RiskFigures figures = Analyse(
            CollectiveOf((new Binomial(1, chance), severity)),
            RandomLevels(random)
        );
        foreach (LevelFigures level in figures.Levels.Where(level => 1 - level.Level < chance))
        {
            double[] quantile = [(1 - level.Level) / chance];
            severity.InvertSurvival(quantile);
            double excess = double.IsFinite(severity.Cumulants.Mean)
                ? severity.StopLoss(quantile[0])
                : double.PositiveInfinity;
            AssertRight(quantile[0], quantile[0] + (chance * excess / (1 - level.Level)), level);
        }
    }

    // Luo and Shevchenko's benchmark, "Computing Tails of Compound Distributions Using Direct
    // Numerical Integration", with more digits from an independent program.
    [Theory]
    [InlineData(0.1, 105.362814, 275.539638)]
    [InlineData(100, 5853.06012, 9470.70688)]
    [InlineData(1000, 21149.3957, 29421.5210)]
    [InlineData(100_000, 822350.458, 857605.2)]
    public void Poisson_lognormal_matches_the_benchmark(
        double mean,
        double valueAtRisk,
        double shortfall
    ) =>
        AssertRight(
            valueAtRisk,
            shortfall,
            Analyse(CollectiveOf((new Poisson(mean), new Lognormal(0, 2))), 0.999).Levels[0]
        );

    [Fact]
    public void An_infinite_variance_leaves_VaR_and_shortfall_finite()
    {
        RiskFigures figures = Analyse(
            CollectiveOf((new Poisson(20), GeneralizedPareto.Lomax(1.5, 10))),
            0.999
        );
        AssertRight(7755.22487, 22492.5071, figures.Levels[0]);
        Assert.Equal(double.PositiveInfinity, figures.Moments.StandardDeviation.Value);
    }

    // At these counts the Cornish-Fisher expansion is right to far better than the tolerance.
    [Theory]
    [InlineData(1e5)]
    [InlineData(1e7)]
    [InlineData(1e9)]
    public void A_huge_count_matches_the_normal_expansion(double mean)
    {
        double z = Math.Sqrt(2) * SpecialFunctions.ErfcInv(0.002),
            deviation = Math.Sqrt(2 * mean),
            skewness = 6 * mean / Math.Pow(deviation, 3);
        double density = Math.Exp(-z * z / 2) / Math.Sqrt(2 * Math.PI);
        AssertRight(
            mean + (deviation * (z + (skewness * ((z * z) - 1) / 6))),
            mean + (deviation * density * (1 + (skewness * z / 6)) / 0.001),
            Analyse(CollectiveOf((new Poisson(mean), new Gamma(1, 1))), 0.999).Levels[0]
        );
    }

    [Fact]
    public void An_atom_at_the_quantile_is_exact_and_only_its_units_contribute_to_VaR()
    {
        RiskFigures figures = Analyse(
            CollectiveOf(
                (new Poisson(2), Discrete.Constant(100.1)),
                (new Poisson(0.001), new Lognormal(4, 1))
            ),
            0.99
        );
        Assert.Equal(new Estimate(600.6, 0), figures.Levels[0].ValueAtRisk);
        Assert.Equal([600.6, 0], figures.Shares[0].Levels[0].ValueAtRisk.Values);
    }

    // Claims that are nearly constant leave the total in narrow teeth, which coarse grids blur.
    [Theory]
    [InlineData(700)]
    [InlineData(1100)]
    [InlineData(1900)]
    public void A_comb_is_not_taken_for_a_smooth_law(double mean)
    {
        var reference = new GammaMixture(LatticeReference.Poisson(mean, 2500), 1e5, 1e-5, [(0, 1)]);
        AssertMatches(
            reference,
            Analyse(CollectiveOf((new Poisson(mean), new Gamma(1e5, 1e-5))), 0.995)
        );
    }

    [Fact]
    public void A_level_within_the_atom_at_zero_gives_zero()
    {
        RiskFigures figures = Analyse(
            CollectiveOf((new Binomial(1, 0.01), GeneralizedPareto.Pareto(2, 50))),
            0.9,
            0.99
        );
        Assert.All(figures.Levels, level => Assert.Equal(0, level.ValueAtRisk.Value));
        Check.Close(100, figures.Levels[1].ExpectedShortfall.Value, 1e-12);
    }

    [Fact]
    public void Units_with_the_same_claims_share_in_proportion_to_their_rates()
    {
        RiskFigures figures = Analyse(
            CollectiveOf(
                (new Poisson(3), new Lognormal(0, 1.5)),
                (new Poisson(9), new Lognormal(0, 1.5))
            ),
            0.995
        );
        LevelFigures whole = Analyse(
            CollectiveOf((new Poisson(12), new Lognormal(0, 1.5))),
            0.995
        ).Levels[0];
        Check.Covers(whole.ValueAtRisk.Value / 4, figures.Shares[0].Levels[0].ValueAtRisk[0]);
        Check.Covers(
            whole.ExpectedShortfall.Value / 4,
            figures.Shares[0].Levels[0].ExpectedShortfall[0]
        );
    }

    // Given the sum of independent gamma variables with one scale, each has its shape's share of
    // it.
    [Fact]
    public void Gamma_units_share_in_proportion_to_their_shapes()
    {
        RiskFigures figures = Analyse(
            CollectiveOf(
                (new Binomial(1, 1), new Gamma(2, 5)),
                (new Binomial(2, 1), new Gamma(3, 5))
            ),
            0.99
        );
        var reference = new GammaMixture([0, 1], 8, 5, [(0, 1)]);
        Check.Covers(reference.Quantile(0.99) / 4, figures.Shares[0].Levels[0].ValueAtRisk[0]);
        Check.Covers(
            reference.Shortfall(0.99) * 3 / 4,
            figures.Shares[0].Levels[0].ExpectedShortfall[1]
        );
    }

    [Fact]
    public void A_tighter_tolerance_is_met()
    {
        RiskFigures figures = AnalyticEngine
            .Run(
                CollectiveOf((new Poisson(8), new Gamma(2, 3))).Analytic.Required,
                [0.99],
                new AnalyticOptions(1e-8),
                [],
                Workers.One
            )
            .Figures;
        Check.Close(
            new GammaMixture(LatticeReference.Poisson(8, 80), 2, 3, [(0, 1)]).Quantile(0.99),
            figures.Levels[0].ValueAtRisk.Value,
            1e-8
        );
        Assert.Empty(figures.Warnings);
    }

    [Fact]
    public void A_coarse_fixed_step_owns_up_to_its_error()
    {
        RiskFigures figures = AnalyticEngine
            .Run(
                CollectiveOf((new Poisson(100), new Lognormal(0, 2))).Analytic.Required,
                [0.999],
                new AnalyticOptions(Step: 2000),
                [],
                Workers.One
            )
            .Figures;
        Check.Covers(5853.06012, figures.Levels[0].ValueAtRisk);
        Assert.Contains("tolerance 0.0001 is not met", Assert.Single(figures.Warnings).Text);
    }

    private static double[] RandomLevels(Random random) =>
        [
            .. new[]
            {
                random.Pick(0.2, 0.5, 0.9),
                random.Pick(0.95, 0.99, 0.995),
                random.Pick(0.999, 0.9997, 0.999999),
            },
        ];

    private static (Frequency Law, double[] Probabilities) RandomCount(
        Random random,
        double mostMean
    )
    {
        double mean = random.LogUniform(0.003, mostMean),
            scale = random.LogUniform(0.1, 20),
            p = random.Pick(0.13, 0.47, 0.97, 1);
        int length = (int)(mean + (15 * Math.Sqrt(mean * (1 + scale))) + (60 * (1 + scale))),
            trials = (int)Math.Ceiling(mean / p);
        return random.Pick<(Frequency, double[])>(
            (new Poisson(mean), LatticeReference.Poisson(mean, length)),
            (
                new NegativeBinomial(mean / scale, scale),
                LatticeReference.NegativeBinomial(mean / scale, scale, length)
            ),
            (new Binomial(trials, p), LatticeReference.Binomial(trials, p))
        );
    }

    private static void AssertMatches(GammaMixture reference, RiskFigures figures)
    {
        foreach (
            LevelFigures level in figures.Levels.Where(level =>
                Math.Abs(reference.Survival(0) - (1 - level.Level)) > 1e-12
            )
        )
        {
            AssertRight(reference.Quantile(level.Level), reference.Shortfall(level.Level), level);
        }
    }

    private static void AssertRight(double valueAtRisk, double shortfall, LevelFigures level)
    {
        Check.Covers(valueAtRisk, level.ValueAtRisk, $"VaR at {level.Level}", referenceError: 1e-8);
        Check.Covers(
            shortfall,
            level.ExpectedShortfall,
            $"ES at {level.Level}",
            referenceError: 1e-8
        );
        Assert.True(level.RelativeError <= 1e-4, $"{level}");
    }
}

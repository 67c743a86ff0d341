using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.CreditRiskPlus;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.References.LatticeReference;
using static ShockPlatform.Tests.Support.Engines;

namespace ShockPlatform.Tests.Engine.Methods.Analytic;

/// <summary>A law on a lattice is right to rounding error, contributions included.</summary>
public class LatticeAnalyticTests
{
    private const int Length = 1500;
    private static readonly double[] Levels = [0.5, 0.99, 0.9999];

    public static TheoryData<int> Seeds => Check.Seeds(15);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Discrete_units_match_direct_convolution(int seed)
    {
        var random = new Random(seed);
        double spacing = random.Pick(1, 0.1, 1e-4, 2.5e8),
            mean = random.LogUniform(0.05, 20),
            p = random.Pick(0.13, 0.47, 1);
        Frequency[] frequencies =
        [
            new Poisson(mean),
            new NegativeBinomial(mean / 2, 2),
            new Binomial(3, p),
        ];
        double[][] counts =
        [
            Poisson(mean, 120),
            NegativeBinomial(mean / 2, 2, 200),
            Binomial(3, p),
        ];
        double[][] claims =
        [
            .. frequencies.Select(_ =>
                Normalised(
                    Tabulate(7, k => k == 3 || random.Next(2) == 0 ? random.NextDouble() : 0)
                )
            ),
        ];
        double[][] laws = [.. counts.Zip(claims, (count, claim) => Compound(count, claim, Length))];
        double[] Total(int biased) =>
            laws.Select((law, j) => j == biased ? SizeBiased(law) : law)
                .Aggregate((a, b) => Convolve(a, b, Length));

        RiskFigures figures = Analyse(
            CollectiveOf([
                .. frequencies.Zip(claims, (f, claim) =>
                    (f, (Severity)new Discrete(Tabulate(7, k => k * spacing), claim))
                ),
            ]),
            Levels
        );
        AssertMatches(Total(-1), [Total(0), Total(1), Total(2)], spacing, figures);
    }

    // Given a sector's number of defaults n, each is an obligor's with a fixed share. That gives
    // E[X_j; L = l] with no use of the lemma that the engine relies on.
    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_credit_book_matches_direct_convolution(int seed)
    {
        var random = new Random(seed);
        CreditBook book = RandomBook(random, 6, random.Next(4));
        CreditFactor[] sectors =
        [
            .. book
                .Factors.Append(book.Idiosyncratic())
                .Where(sector => sector.Obligors.Length > 0),
        ];
        double[] Claim(int i) =>
            Tabulate(12, k => Math.Max(1 - Math.Abs((book.Losses[i] / 1000) - k), 0));
        double Rate(CreditFactor sector, int i) =>
            sector
                .Obligors.Zip(sector.Weights)
                .Where(entry => entry.First == i)
                .Sum(entry => entry.Second * book.Intensities[i]);
        double Intensity(CreditFactor sector) => sector.Obligors.Sum(i => Rate(sector, i));
        double[] Count(CreditFactor sector) =>
            sector.Variance == 0
                ? Poisson(Intensity(sector), 40)
                : NegativeBinomial(1 / sector.Variance, sector.Variance * Intensity(sector), 130);
        double[] Mixture(CreditFactor sector) =>
            Tabulate(12, k =>
                sector.Obligors.Sum(i => Rate(sector, i) * Claim(i)[k]) / Intensity(sector)
            );
        double[][] laws =
        [
            .. sectors.Select(sector => Compound(Count(sector), Mixture(sector), Length)),
        ];
        double[][] others =
        [
            .. sectors.Select(
                (sector, k) =>
                    laws.Where((_, other) => other != k)
                        .Aggregate(
                            Compound(SizeBiased(Count(sector))[1..], Mixture(sector), Length),
                            (a, b) => Convolve(a, b, Length)
                        )
            ),
        ];
        double[] Biased(int i) =>
            sectors
                .Select(
                    (sector, k) =>
                        Convolve(
                            others[k],
                            [
                                .. SizeBiased(Claim(i))
                                    .Select(x => x * Rate(sector, i) / Intensity(sector)),
                            ],
                            Length
                        )
                )
                .Aggregate((a, b) => Tabulate(Length, s => a[s] + b[s]));

        double[] total = laws.Aggregate((a, b) => Convolve(a, b, Length));
        AssertMatches(
            total,
            [.. Enumerable.Range(0, 6).Select(Biased)],
            1000,
            Analyse(new CreditRiskPlusModel(book, 1000), Levels)
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void An_automatic_loss_unit_counts_its_rounding_in_the_error(int seed)
    {
        var random = new Random(seed);
        CreditBook book = RandomBook(random, random.Pick(3, 10, 40, 300), random.Next(3));
        double[] whole = [.. book.Losses.Select(loss => Math.Ceiling(loss * 8) / 8)];

        // The noise takes the losses off every lattice, and moves no figure by more than 1e-9.
        RiskFigures exact = Analyse(
            new CreditRiskPlusModel(book with { Losses = whole }, 0.125),
            0.9,
            0.999
        );
        RiskFigures automatic = Analyse(
            new CreditRiskPlusModel(
                book with
                {
                    Losses = [.. whole.Select(loss => loss * (1 + (1e-9 * random.NextDouble())))],
                }
            ),
            0.9,
            0.999
        );
        foreach ((LevelFigures truth, LevelFigures level) in exact.Levels.Zip(automatic.Levels))
        {
            Check.Covers(truth.ValueAtRisk.Value, level.ValueAtRisk, "VaR", referenceError: 1e-8);
            Check.Covers(
                truth.ExpectedShortfall.Value,
                level.ExpectedShortfall,
                "ES",
                referenceError: 1e-8
            );
            Assert.InRange(level.RelativeError, 0, 1e-4);
        }

        AssertAddsUp(automatic);
        for (int i = 0; i < whole.Length; i++)
        {
            Check.Covers(
                exact.Shares[0].Levels[1].ExpectedShortfall.Values[i],
                automatic.Shares[0].Levels[1].ExpectedShortfall[i],
                $"obligor {i}",
                errors: 3
            );
        }
    }

    [Theory]
    [InlineData(1000, 0.995, 1082)]
    [InlineData(1e6, 0.999, 1_003_092)]
    [InlineData(1e9, 0.999, 1_000_097_723)]
    public void A_count_whose_chance_of_no_loss_underflows_is_exact(
        double mean,
        double level,
        double quantile
    ) =>
        Assert.Equal(
            new Estimate(quantile, 0),
            Analyse(CollectiveOf((new Poisson(mean), Discrete.Constant(1))), level)
                .Levels[0]
                .ValueAtRisk
        );

    [Fact]
    public void A_level_that_the_distribution_just_reaches_gives_the_lower_quantile()
    {
        RiskFigures figures = Analyse(
            CollectiveOf((new Binomial(1, 1), new Discrete([1, 5, 40], [0.9, 0.09, 0.01]))),
            0.9,
            0.99,
            0.99 + 1e-10
        );
        Assert.Equal([1, 5, 40], figures.Levels.Select(level => level.ValueAtRisk.Value));
        Check.Close(40, figures.Levels[1].ExpectedShortfall.Value, 1e-10);
    }

    [Fact]
    public void A_rare_giant_loss_counts_in_the_shortfall_without_a_giant_grid()
    {
        RiskFigures figures = Analyse(
            CollectiveOf(
                (new Binomial(1, 1), Discrete.Constant(3)),
                (new Poisson(1e-9), Discrete.Constant(1e12))
            ),
            0.99
        );
        Assert.Equal(3, figures.Levels[0].ValueAtRisk.Value);
        Check.Close(3 + 1e5, figures.Levels[0].ExpectedShortfall.Value, 1e-10);
    }

    [Theory]
    [InlineData(true, 0.3, 0.1, 3)]
    [InlineData(true, 1.1, 0.1, 11)]
    [InlineData(true, 0.301, 0.1, 4)]
    [InlineData(false, 0.35, 0.1, 4)]
    [InlineData(false, 0.349, 0.1, 3)]
    [InlineData(false, 0.01, 0.1, 1)]
    public void Rounding_ignores_dust_and_keeps_the_expected_loss(
        bool up,
        double loss,
        double unit,
        int multiple
    )
    {
        CreditBook rounded = new CreditBook([loss], [0.02], []).Rounded(
            unit,
            up ? LossRounding.Up : LossRounding.Nearest
        );
        Check.Close(multiple * unit, rounded.Losses[0], 1e-15);
        Check.Close(0.02 * loss, rounded.Losses[0] * rounded.Intensities[0], 1e-15);
    }

    internal static CreditBook RandomBook(Random random, int obligors, int factors)
    {
        CreditFactor Factor()
        {
            int[] members =
            [
                .. Enumerable.Range(0, obligors).Where(i => i == 0 || random.Next(2) == 0),
            ];
            return new CreditFactor(
                random.LogUniform(0.1, 2),
                members,
                [.. members.Select(_ => random.Pick(0.4, 1) / factors)]
            );
        }

        return new CreditBook(
            Tabulate(obligors, _ => random.LogUniform(300, 10_000)),
            Tabulate(obligors, _ => random.LogUniform(0.003, 0.3)),
            [.. Enumerable.Range(0, factors).Select(_ => Factor())]
        );
    }

    private static double[] Normalised(double[] weights) =>
        [.. weights.Select(weight => weight / weights.Sum())];

    private static void AssertMatches(
        double[] law,
        double[][] biased,
        double spacing,
        RiskFigures figures
    )
    {
        double mean = SizeBiased(law).Sum();
        double variance = Dot(law, Tabulate(Length, s => Math.Pow(s - mean, 2)));
        Check.Close(spacing * mean, figures.Moments.Mean.Value, 1e-11);
        Check.Close(spacing * Math.Sqrt(variance), figures.Moments.StandardDeviation.Value, 1e-11);
        Check.Close(
            Dot(law, Tabulate(Length, s => Math.Pow(s - mean, 3))) / Math.Pow(variance, 1.5),
            figures.Moments.Skewness.Value,
            1e-9
        );
        foreach (
            (LevelFigures level, LevelShares shares) in figures.Levels.Zip(figures.Shares[0].Levels)
        )
        {
            (int quantile, double[] weights) = Tail(law, level.Level);
            double shortfall = spacing * Dot(SizeBiased(law), weights);
            Check.Close(spacing * quantile, level.ValueAtRisk.Value, 1e-15);
            Check.Close(shortfall, level.ExpectedShortfall.Value, 1e-9);
            Assert.InRange(level.RelativeError, 0, 1e-8);
            for (int j = 0; j < biased.Length; j++)
            {
                Check.Close(
                    spacing * biased[j][quantile] / law[quantile],
                    shares.ValueAtRisk.Values[j],
                    0,
                    "VaR contribution",
                    1e-9 * shortfall
                );
                Check.Close(
                    spacing * Dot(biased[j], weights),
                    shares.ExpectedShortfall.Values[j],
                    0,
                    "ES contribution",
                    1e-9 * shortfall
                );
            }
        }
    }
}

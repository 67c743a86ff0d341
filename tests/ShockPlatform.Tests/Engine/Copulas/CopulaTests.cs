using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Engine.Copulas;

/// <summary>One conformance suite over every family, at mild and at extreme parameters.</summary>
public class CopulaTests
{
    private static readonly double[] Grid = [0.003, 0.1, 0.37, 0.5, 0.8, 0.995];

    public static TheoryData<string, double> Families =>
        new()
        {
            { "gumbel", 1 },
            { "gumbel", 1.001 },
            { "gumbel", 2 },
            { "gumbel", 60 },
            { "clayton", -0.9 },
            { "clayton", -0.3 },
            { "clayton", 1e-9 },
            { "clayton", 2 },
            { "clayton", 200 },
            { "frank", -100 },
            { "frank", -3 },
            { "frank", 1e-9 },
            { "frank", 5 },
            { "frank", 100 },
            { "plackett", 1e-4 },
            { "plackett", 0.2 },
            { "plackett", 1 },
            { "plackett", 1 + 1e-12 },
            { "plackett", 500 },
            { "fgm", -1 },
            { "fgm", 0.6 },
            { "mardia", -0.8 },
            { "mardia", 0.5 },
            { "mardia", 1 },
            { "gaussian", -0.999 },
            { "gaussian", 0.5 },
            { "gaussian", 0.9999 },
            { "student", -0.6 },
            { "student", 0 },
            { "student", 0.95 },
        };

    internal static CopulaFamily Family(string name) =>
        name switch
        {
            "gumbel" => CopulaFamily.Gumbel,
            "clayton" => CopulaFamily.Clayton(2),
            "frank" => CopulaFamily.Frank(2),
            "plackett" => CopulaFamily.Plackett,
            "fgm" => CopulaFamily.FarlieGumbelMorgenstern,
            "mardia" => CopulaFamily.Mardia,
            _ => CopulaFamily.Elliptical(
                new StudentLaw(name == "student" ? 3.5 : double.PositiveInfinity)
            ),
        };

    [Theory]
    [MemberData(nameof(Families))]
    public void Samples_follow_the_distribution_function_and_tau(string name, double theta)
    {
        const int Count = 40_000;
        Copula copula = Family(name).Build(theta);
        Chance[][] points = Sample(copula, 2, Count);
        foreach (
            (double u, double v) in Grid.Append(1)
                .SelectMany(u => Grid.Append(1).Select(v => (u, v)))
        )
        {
            double exact = copula.Distribution(Chance.Of(u), Chance.Of(v));
            Assert.InRange(exact, Math.Max(u + v - 1, 0) - 1e-13, Math.Min(u, v) + 1e-13);
            AssertShare(
                exact,
                points.Count(point => point[0].Below <= u && point[1].Below <= v),
                Count
            );
        }

        int concordant = points
            .Chunk(2)
            .Count(pair => pair[0][0].To(pair[1][0]) * pair[0][1].To(pair[1][1]) > 0);
        AssertShare((1 + copula.KendallTau) / 2, concordant, Count / 2);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void The_conditional_law_integrates_to_the_distribution_function_and_inverts(
        string name,
        double theta
    )
    {
        Copula copula = Family(name).Build(theta);
        foreach ((double u, double v) in Grid.SelectMany(u => Grid.Select(v => (u, v))))
        {
            double area = copula.Parts.Sum(part =>
                part.Weight
                * Chebyshev
                    .Integrate(
                        logit =>
                            u
                            * Chance.OfLogit(logit).Below
                            * Chance.OfLogit(logit).Above
                            * part.Copula.After(Chance.Of(u * Chance.OfLogit(logit).Below))
                                .At(Chance.Of(v))
                                .Below,
                        Chebyshev.Breaks(-32, 32, 4),
                        1e-11,
                        1e-14
                    )
                    .Value
            );
            Check.Close(
                area,
                copula.Distribution(Chance.Of(u), Chance.Of(v)),
                1e-9,
                $"C({u}, {v})",
                1e-12
            );
            if (name != "mardia" && theta != -0.9)
            {
                Conditional law = copula.After(Chance.Of(u));
                Check.Close(
                    v,
                    law.At(law.Quantile(Chance.Of(v))).Below,
                    1e-8,
                    $"rank {v} given {u}"
                );
            }
        }
    }

    [Theory]
    [InlineData("gumbel", 2)]
    [InlineData("clayton", 2)]
    [InlineData("frank", 5)]
    [InlineData("frank", -100)]
    [InlineData("plackett", 0.2)]
    public void The_distribution_function_is_the_textbook_formula(string name, double theta)
    {
        (double u, double v) = (0.3, 0.75);
        double s = 1 + ((theta - 1) * (u + v));
        double expected = name switch
        {
            "gumbel" => Math.Exp(
                -Math.Pow(Math.Pow(-Math.Log(u), theta) + Math.Pow(-Math.Log(v), theta), 1 / theta)
            ),
            "clayton" => Math.Pow(Math.Pow(u, -theta) + Math.Pow(v, -theta) - 1, -1 / theta),
            "frank" => -Math.Log(
                1
                    + (
                        (Math.Exp(-theta * u) - 1)
                        * (Math.Exp(-theta * v) - 1)
                        / (Math.Exp(-theta) - 1)
                    )
            ) / theta,
            _ => (s - Math.Sqrt((s * s) - (4 * u * v * theta * (theta - 1)))) / (2 * (theta - 1)),
        };
        Check.Close(
            expected,
            Family(name).Build(theta).Distribution(Chance.Of(u), Chance.Of(v)),
            1e-12
        );
    }

    [Theory]
    [InlineData("gumbel", 0.5, 2)]
    [InlineData("clayton", 0.5, 2)]
    [InlineData("frank", 0.5, 5.736283)]
    [InlineData("frank", -0.5, -5.736283)]
    [InlineData("plackett", 0.5, 11.40484)]
    [InlineData("plackett", 0, 1)]
    [InlineData("fgm", 0.2, 0.9)]
    [InlineData("mardia", 0.09375, 0.5)]
    [InlineData("gaussian", 0.5, 0.7071068)]
    public void Tau_gives_the_parameter(string name, double tau, double theta) =>
        Check.Close(theta, Family(name).WithTau(tau), 2e-6);

    [Theory]
    [InlineData("gumbel", 60)]
    [InlineData("gumbel", 1.7)]
    [InlineData("clayton", 3)]
    [InlineData("clayton", -0.4)]
    [InlineData("frank", 100)]
    [InlineData("frank", 4)]
    [InlineData("gaussian", -0.5)]
    [InlineData("student", 0.6)]
    public void In_three_dimensions_quadrature_agrees_with_the_sampler(string name, double theta)
    {
        Copula copula = Family(name).Build(theta);
        Quantiles[] laws =
        [
            Quantiles.Of(new Gamma(2, 1)),
            Quantiles.Of(new Discrete([1, 4], [0.7, 0.3])),
            Quantiles.Of(new Weibull(2, 1)),
        ];
        double[] products =
        [
            .. Sample(copula, 3, 100_000)
                .Select(point =>
                    laws[0].At(point[0]) * laws[1].At(point[1]) * laws[2].Draw(point[2])
                ),
        ];
        double mean = products.Average();
        Estimate exact = CrossMoment.Of(
            copula,
            [.. laws.Select((law, i) => new MomentFactor(i, law))]
        );
        Check.WithinChance(
            exact.Value,
            new Estimate(
                mean,
                Math.Sqrt(products.Average(x => (x - mean) * (x - mean)) / products.Length)
                    + exact.Error
            )
        );
        Assert.InRange(exact.RelativeError, 0, 2e-2);
    }

    [Fact]
    public void Gaussian_cross_moments_of_lognormal_losses_match_their_closed_form()
    {
        double[][] rows =
        [
            [1, 0.6, -0.2],
            [0.6, 1, 0.3],
            [-0.2, 0.3, 1],
        ];
        double[] sigmas = [1.5, 0.4, 1];
        var copula = new Elliptical(
            new CorrelationMatrix(rows),
            new StudentLaw(double.PositiveInfinity)
        );
        MomentFactor[] factors =
        [
            .. sigmas.Select(
                (sigma, i) => new MomentFactor(i, Quantiles.Of(new Lognormal(0, sigma)))
            ),
        ];
        foreach (
            MomentFactor[] chosen in (MomentFactor[][])
                [factors[..2], [factors[2] with { Power = 2 }, factors[0]], factors]
        )
        {
            double variance = chosen.Sum(a =>
                chosen.Sum(b =>
                    a.Power
                    * b.Power
                    * sigmas[a.Coordinate]
                    * sigmas[b.Coordinate]
                    * rows[a.Coordinate][b.Coordinate]
                )
            );
            Estimate found = CrossMoment.Of(copula, chosen);
            Check.Close(Math.Exp(variance / 2), found.Value, 1e-8);
            Check.Covers(Math.Exp(variance / 2), found, referenceError: 1e-10);
        }
    }

    [Fact]
    public void A_cross_moment_that_barely_exists_keeps_its_tail()
    {
        var law = Quantiles.Of(GeneralizedPareto.Lomax(2.01, 1));
        Check.Close(
            2 / (1.01 * 0.01),
            CrossMoment.Of(FrechetMixture.Comonotonic, [new(0, law), new(1, law)]).Value,
            1e-8
        );
        Assert.InRange(
            CrossMoment.Of(new Gumbel(2), [new(0, law), new(1, law)]).RelativeError,
            0,
            1e-7
        );
    }

    [Fact]
    public void A_singular_matrix_is_sampled()
    {
        var copula = new Elliptical(
            new CorrelationMatrix([
                [1, 1, -1],
                [1, 1, -1],
                [-1, -1, 1],
            ]),
            new StudentLaw(4)
        );
        Assert.All(Sample(copula, 3, 100), point =>
            Assert.True(
                Math.Abs(point[0].To(point[1])) + Math.Abs(point[0].To(point[2].Flipped)) < 1e-9
            )
        );
    }

    private static void AssertShare(double exact, int hits, int count) =>
        Check.WithinChance(
            exact,
            new Estimate(
                (double)hits / count,
                Math.Sqrt((Math.Abs(exact * (1 - exact)) + (1.0 / count)) / count)
            )
        );

    private static Chance[][] Sample(Copula copula, int dimension, int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(trial =>
                {
                    RandomStream stream = new StreamFamily(5, 0).Of(trial);
                    var point = new Chance[dimension];
                    copula.Sample([.. Enumerable.Range(0, dimension)], ref stream, point);
                    return point;
                }),
        ];
}

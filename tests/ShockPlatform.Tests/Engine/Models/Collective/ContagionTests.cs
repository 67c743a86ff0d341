using MathNet.Numerics;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.References;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.References.LatticeReference;

namespace ShockPlatform.Tests.Engine.Models.Collective;

/// <summary>
/// Equation numbers are those of Li and Ferrara, "Advances in Common Shock Modeling".
/// </summary>
public sealed class ContagionTests : IDisposable
{
    private const string Correlation = "queries: {rho: {correlation: {between: [a, b]}}}\n";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("gamma", false, "fft")]
    [InlineData("gamma", true, "fft")]
    [InlineData("lognormal", false, "fft")]
    [InlineData("lognormal", true, "recursion")]
    [InlineData("inverseGaussian", false, "recursion")]
    [InlineData("inverseGaussian", true, "fft")]
    public void Frequency_contagion_matches_direct_integration(
        string family,
        bool isNegativeBinomial,
        string algorithm
    )
    {
        const double C = 0.1;
        const int Length = 500;
        double logVariance = Math.Log(1 + C);
        double Density(double y) =>
            family switch
            {
                "gamma" => Math.Pow(y, (1 / C) - 1) * Math.Exp(-y / C),
                "lognormal" => Math.Exp(
                    -Math.Pow(Math.Log(y) + (logVariance / 2), 2) / (2 * logVariance)
                ) / y,
                _ => Math.Exp(-(y - 1) * (y - 1) / (2 * C * y)) / Math.Pow(y, 1.5),
            };
        double[] Second(double y) =>
            isNegativeBinomial ? NegativeBinomial(8, y / 2, Length) : Poisson(4 * y, Length);
        double[] Doubled(double[] law) => Tabulate(Length, s => s % 2 == 0 ? law[s / 2] : 0);
        Result result = sandbox.Run(
            $$$"""
            analytic: {algorithm: {{{algorithm}}} }
            queries: {both: {jointProbability: {at: {a: 4, b: 3} } }, rho: {correlation: {between: [a, b]} } }
            model:
              collective:
                frequencyContagion: {variance: {{{C}}}, family: {{{family}}} }
                units:
                  - {name: a, frequency: {poisson: {mean: 3} }, severity: {constant: {value: 2} } }
                  - {name: b, frequency: { {{{(
                isNegativeBinomial
                    ? "negativeBinomial: {size: 8, probability: 0.6666666666666666}"
                    : "poisson: {mean: 4}"
            )}}} } }
                  - {name: c, frequency: {poisson: {mean: 2} }, contagionGroup: apart}
                contagionGroups: [{name: apart, frequencyContagion: {variance: 0} }]
            """
        );
        JointReference
            .Mixed(Density, y =>
                JointReference.Of(Doubled(Poisson(3 * y, Length)), Second(y), Poisson(2, 40))
            )
            .AssertMatches(result, result.Units);
        Check.Close(
            JointReference
                .Mixed(Density, y => new JointReference([Poisson(3 * y, 3)[2] * Second(y)[3]], []))
                .Total[0],
            result.Answers["both"].Value,
            1e-9
        );

        // (2.5), which is a product.
        double Root(double mean, double gamma) =>
            Math.Sqrt(C * mean / (1 + (mean * (C + (C * gamma) + gamma))));
        Check.Close(
            Root(3, 0) * Root(4, isNegativeBinomial ? 0.125 : 0),
            result.Answers["rho"].Value,
            1e-10
        );
    }

    [Theory]
    [InlineData(0.25, 0.5)]
    [InlineData(5, 0.9)]
    [InlineData(0.001, 0.3)]
    public void Binomial_units_share_a_beta_variable(double c, double largest)
    {
        Result result = sandbox.Run(
            Correlation
                + $$$"""
                model:
                  collective:
                    frequencyContagion: {variance: {{{c}}} }
                    units:
                      - {name: a, frequency: {binomial: {trials: 25, probability: 0.2} } }
                      - {name: b, frequency: {binomial: {trials: 40, probability: {{{largest}}} } } }
                """
        );

        // (2.9) and (2.10).
        double Variance(double n, double p) =>
            (
                (n * p * (1 - p))
                + (
                    c
                    * largest
                    * ((n * p * (1 - (p / largest))) + (n * p * n * p * ((1 / largest) - 1)))
                )
            ) / (1 + (c * largest));
        double covariance = 5 * 40 * largest * c * (1 - largest) / (1 + (c * largest));
        Check.Close(
            Math.Sqrt(Variance(25, 0.2) + Variance(40, largest) + (2 * covariance)),
            result.Total.StandardDeviation.Value,
            1e-9
        );
        Check.Close(
            covariance / Math.Sqrt(Variance(25, 0.2) * Variance(40, largest)),
            result.Answers["rho"].Value,
            1e-8
        );
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData("gamma")]
    [InlineData("lognormal")]
    [InlineData("inverseGaussian")]
    public void Both_contagions_give_the_papers_variance_and_correlation(string family)
    {
        const double B = 0.3,
            C = 0.2;
        Result result = sandbox.Run(
            Correlation
                + $$$"""
                levels: [0.9]
                analytic: {tolerance: 0.01}
                model:
                  collective:
                    frequencyContagion: {variance: {{{C}}}, family: {{{family}}} }
                    severityContagion: {variance: {{{B}}}, family: {{{family}}} }
                    units:
                      - {name: a, frequency: {poisson: {mean: 5} }, severity: {gamma: {mean: 10, cv: 0.7} } }
                      - {name: b, frequency: {poisson: {mean: 10} }, severity: {lognormal: {mean: 4, cv: 1.5} } }
                """
        );

        // (4.4), and with it (4.2).
        const double Shared = (C * B) + B + C;
        double first = ((1 + B) * 1.49 / 5) + Shared,
            second = ((1 + B) * 3.25 / 10) + Shared;
        Check.Close(Shared / Math.Sqrt(first * second), result.Answers["rho"].Value, 1e-9);
        Check.Close(
            Math.Sqrt((2500 * first) + (1600 * second) + (4000 * Shared)),
            result.Total.StandardDeviation.Value,
            1e-10
        );
    }

    // A count times a gamma variable is a mixture of gamma laws.
    [Theory]
    [InlineData(3, 0.2)]
    [InlineData(40, 2)]
    [InlineData(0.1, 30)]
    [InlineData(20, 1e-5)]
    public void Severity_contagion_on_constant_claims_matches_its_series(double mean, double b)
    {
        Result result = sandbox.Run(
            $"levels: [0.99]\nmodel: {{collective: {{severityContagion: {{variance: {b}}}, "
                + $"units: [{{name: a, frequency: {{poisson: {{mean: {mean}}}}}}}]}}}}"
        );
        double[] counts = Poisson(mean, 150);
        double Tail(double x, int extra) =>
            counts
                .Select(
                    (p, n) =>
                        n == 0
                            ? 0
                            : p
                                * Math.Pow(n, extra)
                                * SpecialFunctions.GammaUpperRegularized(
                                    (1 / b) + extra,
                                    x / (n * b)
                                )
                )
                .Sum();
        double quantile = MathNet.Numerics.RootFinding.Brent.FindRoot(
            x => Tail(x, 0) - 0.01,
            1e-6,
            1e4,
            1e-13,
            500
        );
        Check.Covers(quantile, result.Total.Levels[0].ValueAtRisk.Estimate());
        Check.Covers(Tail(quantile, 1) / 0.01, result.Total.Levels[0].ExpectedShortfall.Estimate());
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Separate_groups_are_independent()
    {
        Result result = sandbox.Run(
            Correlation
                + """
                model:
                  collective:
                    contagionGroups: [{name: x, frequencyContagion: {variance: 0.5}}, {name: y, frequencyContagion: {variance: 0.25}}]
                    units:
                      - {name: a, frequency: {poisson: {mean: 4}}, contagionGroup: x}
                      - {name: b, frequency: {poisson: {mean: 8}}, contagionGroup: y}
                """
        );
        JointReference
            .Of(NegativeBinomial(2, 2, 200), NegativeBinomial(4, 2, 200))
            .AssertMatches(result, result.Units);
        Assert.Equal(0, result.Answers["rho"].Value);
    }

    [Theory]
    [InlineData("lomax: {shape: 2.876, scale: 33470}")]
    [InlineData("exponential: {mean: 3}")]
    [InlineData("lognormal: {mu: 1, sigma: 1}")]
    [InlineData("weibull: {shape: 0.8, scale: 2}")]
    [InlineData("pareto: {shape: 3, minimum: 2}")]
    [InlineData("generalizedPareto: {shape: 0.2, scale: 2, location: 1}")]
    [InlineData("burr: {shape: 2, power: 1.5, scale: 4}")]
    [InlineData("logLogistic: {shape: 3, scale: 4}")]
    [InlineData("inverseGaussian: {mean: 3, shape: 2}")]
    [InlineData("beta: {a: 0.8, b: 3, scale: 10}")]
    [InlineData("empirical: {values: [1, 1, 2, 9]}")]
    public void Keeping_the_variance_leaves_one_claim_its_observed_moments(string severity)
    {
        string Job(string contagion) =>
            "levels: [0.9]\nanalytic: {tolerance: 0.05}\nmodel: {collective: {"
            + contagion
            + "units: [{name: a, frequency: {binomial: {trials: 1, probability: 1}}, severity: {"
            + severity
            + "}}]}}";
        Result observed = sandbox.Run(Job(""));
        Result kept = sandbox.Run(
            Job("severityContagion: {variance: 0.13953, keepVariance: true}, ")
        );
        (double mean, double deviation) = (
            observed.Total.Mean.Value,
            observed.Total.StandardDeviation.Value
        );
        Check.Close(mean, kept.Total.Mean.Value, 1e-10);
        Check.Close(deviation, kept.Total.StandardDeviation.Value, 1e-10);
        Check.Close(
            Math.Sqrt(((deviation * deviation) - (0.13953 * mean * mean)) / 1.13953),
            kept.Answers["underlyingDeviation.a"].Value,
            1e-10
        );
    }

    // Of two gamma years, the share of one is beta, and their coefficient of variation is sqrt(2)
    // |2 share - 1|.
    [Fact]
    public void Block_variation_matches_a_closed_form_with_and_without_contagion()
    {
        Result result = sandbox.Run(
            """
            queries:
              with: {blockVariation: {unit: a, level: 0.75, years: 2}}
              without: {blockVariation: {unit: a, level: 0.75, years: 2, without: contagion}}
              layer: {blockVariation: {unit: b/half, level: 0.5, years: 2}}
            analytic: {tolerance: 0.05}
            model:
              collective:
                contagionGroups: [{name: x, severityContagion: {variance: 0.25}}]
                units:
                  - {name: a, frequency: {binomial: {trials: 1, probability: 1}}, contagionGroup: x}
                  - name: b
                    frequency: {binomial: {trials: 3, probability: 1}}
                    severity: {exponential: {mean: 2}}
                    layers: [{name: top, occurrenceLayer: {attachment: 3}}, {name: half, occurrenceLayer: {attachment: 0, share: 0.5}}]
            """
        );
        double Exact(double shape, double level) =>
            Math.Sqrt(2)
            * ((2 * MathNet.Numerics.Distributions.Beta.InvCDF(shape, shape, (1 + level) / 2)) - 1);
        Check.WithinChance(Exact(4, 0.75), result.Answers["with"].Estimate());
        Check.WithinChance(Exact(3, 0.5), result.Answers["layer"].Estimate());
        Assert.Equal(0, result.Answers["without"].Value);
        Assert.InRange(result.Answers["with"].Error, 1e-4, 5e-3);
    }
}

using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Pipeline.Models;

/// <summary>
/// Bad input to contagion, layers, the further distributions and extended CreditRisk+.
/// </summary>
public sealed class ModelRefusalTests : IDisposable
{
    private const string Count = "frequency: {poisson: {mean: 2}}";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("frequency: {logarithmic: {q: 1}}", "logarithmic.q")]
    [InlineData("frequency: {extendedLogarithmic: {k: 1, q: 0.5}}", "extendedLogarithmic.k")]
    [InlineData(
        "frequency: {extendedNegativeBinomial: {alpha: -1.5, k: 1, p: 0.5}}",
        "strictly between"
    )]
    [InlineData(
        "frequency: {poissonTemperedStable: {rate: 1, alpha: 1, sigma: 1, tau: 1}}",
        "alpha"
    )]
    [InlineData(
        "frequency: {poissonInverseGaussian: {rate: 1e9, mu: 5, sigma: 1}}",
        "past the limit"
    )]
    [InlineData("frequency: {poisson: {mean: 0}, zeroProbability: 0.5}", "always 0")]
    [InlineData("frequency: {negativeBinomial: {mean: 2, size: 3}}", "mixes two forms")]
    [InlineData("frequency: {empirical: {counts: [1, -2]}}", "counts[1]")]
    [InlineData("frequency: {empirical: {counts: [1, 2], probabilities: [1]}}", "one for each")]
    [InlineData(Count + ", severity: {gamma: {mean: 2, shape: 1}}", "mixes two forms")]
    [InlineData(Count + ", severity: {beta: {a: 2}}", "beta.b: is missing")]
    [InlineData(Count + ", severity: {burr: {shape: 0.1, power: 0.5, scale: 1}}", "tail index")]
    [InlineData(Count + ", severity: {empirical: {}}", "either values or a claims table")]
    [InlineData(
        Count
            + ", severity: {mixture: {components: [{probability: 0.5, "
            + "severity: {constant: {value: 1}}}]}}",
        "add up to 0.5"
    )]
    [InlineData(
        Count + ", severity: {mixture: {components: [{probability: 1}]}}",
        "components[0].severity: is missing"
    )]
    [InlineData(
        Count
            + ", severity: {spliced: {body: {constant: {value: 9}}, tail: "
            + "{exponential: {mean: 1}}, threshold: 2}}",
        "some of the body"
    )]
    [InlineData(Count + ", occurrenceLayer: {attachment: -5}", "attachment: -5 is not allowed")]
    [InlineData(Count + ", occurrenceLayer: {attachment: 1, limit: 0}", "occurrenceLayer.limit")]
    [InlineData(Count + ", aggregateLayer: {attachment: 1, share: 30}", "write 0.3")]
    [InlineData(Count + ", reinstatements: {rates: [1]}", "need an occurrenceLayer")]
    [InlineData(
        Count
            + ", occurrenceLayer: {attachment: 0, limit: 1}, aggregateLayer: "
            + "{attachment: 0, limit: 3}, reinstatements: {}",
        "set the aggregate limit"
    )]
    [InlineData(
        Count
            + ", occurrenceLayer: {attachment: 0, limit: 1}, "
            + "reinstatements: {rates: [1], premium: 2}",
        "cost more than"
    )]
    [InlineData(
        Count + ", occurrenceLayer: {attachment: 0}, layers: [{name: x}]",
        "cannot stand beside"
    )]
    [InlineData(Count + ", layers: [{name: x}, {name: x}]", "is repeated")]
    [InlineData(Count + ", contagionGroup: cats", "not one of the contagionGroups")]
    public void A_bad_unit_is_refused(string unit, string message) =>
        Assert.Contains(
            message,
            sandbox.Refusal($"model: {{collective: {{units: [{{name: a, {unit}}}]}}}}")
        );

    [Theory]
    [InlineData(
        "frequencyContagion: {variance: 0.1}",
        "frequency: {logarithmic: {q: 0.5}}",
        "",
        "cannot follow"
    )]
    [InlineData("frequencyContagion: {variance: -1}", Count, "", "frequencyContagion.variance")]
    [InlineData(
        "frequencyContagion: {variance: 1, keepVariance: true}",
        Count,
        "",
        "only applies to severityContagion"
    )]
    [InlineData("severityContagion: {variance: 0.1, keepVariance: true}", Count, "", "varies less")]
    [InlineData(
        "severityContagion: {variance: 0.1, keepVariance: true}",
        Count + ", severity: {lomax: {shape: 2, scale: 1}}",
        "",
        "no finite variance"
    )]
    [InlineData(
        "severityContagion: {variance: 0.5, keepVariance: true}",
        Count + ", severity: {lomax: {shape: 9, scale: 1}}",
        "",
        "no member of its family"
    )]
    [InlineData(
        "view: net",
        Count + ", layers: [{name: x}, {name: y, occurrenceLayer: {attachment: 0.5}}]",
        "",
        "more than the loss"
    )]
    [InlineData(
        "view: gross",
        "frequency: {poisson: {mean: 2}, zeroProbability: 0.1}",
        "horizon: 2",
        "cannot be scaled"
    )]
    [InlineData("view: gross", Count, "analytic: {discretization: upper}", "needs analytic.step")]
    [InlineData(
        "severityContagion: {variance: 0.1}",
        Count,
        "analytic: {discretization: upper, step: 1}",
        "no severityContagion"
    )]
    [InlineData(
        "view: net",
        Count + ", occurrenceLayer: {attachment: 0.5}, aggregateLayer: {attachment: 1}",
        "analytic: {algorithm: recursion}",
        "has no recursion"
    )]
    [InlineData(
        "view: gross",
        Count + ", severity: {exponential: {mean: 1}}",
        "analytic: {algorithm: recursion, step: 1e-5}",
        "past the limit of 300,000"
    )]
    [InlineData(
        "view: gross",
        Count,
        "queries: {q: {correlation: {between: [a, b]}}}",
        "'b' is not one of the units"
    )]
    [InlineData(
        "view: gross",
        Count + ", severity: {lomax: {shape: 2, scale: 1}}",
        "queries: {q: {correlation: {between: [a, a]}}}",
        "the variance for 'a' is infinite"
    )]
    [InlineData(
        "view: gross",
        Count,
        "queries: {q: {blockVariation: {unit: a, level: 0.5, years: 1}}}",
        "years"
    )]
    [InlineData("view: gross", Count, "queries: {q: {exceedance: {}}}", "above: is missing")]
    public void A_bad_collective_job_is_refused(
        string model,
        string unit,
        string job,
        string message
    ) =>
        Assert.Contains(
            message,
            sandbox.Refusal(
                $"{job}\nmodel: {{collective: {{{model}, units: [{{name: a, {unit}}}]}}}}"
            )
        );

    [Theory]
    [InlineData("factorCovariance: 0.5", "pd: 0.1", "must exceed factorCovariance")]
    [InlineData("interpolatedPercentiles: true", "pd: 0.1", "needs a lossUnit")]
    [InlineData(
        "severityByFactor: {h: {constant: {value: 1}}}",
        "pd: 0.1",
        "not one of the factors"
    )]
    [InlineData("byFactor: true", "pd: 0.1, rate: 2", "cannot stand beside pd")]
    [InlineData("byFactor: true", "pd: 0.1, lgd: 0.5, lgdDeviation: 0.6", "fits no beta law")]
    [InlineData("defaults: bernoulli", "rate: 2", "needs probabilities")]
    [InlineData("defaults: bernoulli", "pd: 0.999999999", "so high a probability")]
    [InlineData("groups: [{name: g, rate: 1}]", "pd: 0.1", "outcomes: is missing")]
    [InlineData(
        "groups: [{name: g, rate: 1, outcomes: [{probability: 1, losses: {z: 1}}]}]",
        "pd: 0.1",
        "not one of the obligors"
    )]
    [InlineData(
        "groups: [{name: g, rate: 1, outcomes: [{probability: 0.9, losses: {a: 1}}]}]",
        "pd: 0.1",
        "add up to 0.9"
    )]
    public void A_bad_credit_model_is_refused(string model, string unit, string message) =>
        Assert.Contains(
            message,
            sandbox.Refusal(
                $"model: {{creditRiskPlus: {{{model}, factors: [{{name: f, variance: "
                    + $"0.5}}], units: [{{name: a, exposure: 1, weights: {{f: 1}}, {unit}}}]}}}}"
            )
        );

    [Fact]
    public void A_table_of_claims_is_read_and_its_faults_have_their_lines()
    {
        const string Job =
            "model: {collective: {units: [{name: a, "
            + Count
            + ", severity: {empirical: {claims: {file: claims.csv}}}}]}}";
        sandbox.Write("claims.csv", "Amount\n1\n1\n4\n");
        Assert.Equal(4, sandbox.Run(Job).Total.Mean.Value, 1e-12);
        sandbox.Write("claims.csv", "Amount\n1\n-1\n");
        Assert.Contains("claims.csv:3", sandbox.Refusal(Job));
    }
}

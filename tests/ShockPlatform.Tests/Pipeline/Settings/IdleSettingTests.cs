using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Pipeline.Settings;

/// <summary>
/// A setting that has no effect is named, and a fault names a key that the user wrote.
/// </summary>
public sealed class IdleSettingTests : IDisposable
{
    private const string Plain = "{name: a, frequency: {poisson: {mean: 2}}}";
    private const string Fixed = "{name: b, frequency: {binomial: {trials: 1, probability: 1}}}";
    private const string Model = "\nmodel: {collective: {units: [" + Plain + "]}}";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData(
        "model: {collective: {countCopula: {gumbel: {theta: 2}}, units: ["
            + Plain
            + ", "
            + Fixed
            + "]}}",
        "model.collective.countCopula has no effect"
    )]
    [InlineData(
        "model: {collective: {view: net, units: [" + Plain + "]}}",
        "model.collective.view has no effect"
    )]
    [InlineData(
        "model: {collective: {view: ceded, units: [" + Plain + "]}}",
        "model.collective.view leaves no loss"
    )]
    [InlineData(
        "model: {collective: {severityContagion: {variance: 0, keepVariance: true}, units: ["
            + Plain
            + "]}}",
        "keepVariance has no effect"
    )]
    [InlineData(
        "model: {collective: {units: [{name: a, frequency: {poisson: "
            + "{mean: 2}}, aggregateLayer: {}}]}}",
        "pays every claim in full"
    )]
    [InlineData(
        "model: {pointProcess: {countCopula: {frank: {theta: 2}}, units: "
            + "[{name: a, rate: 1}, {name: b, rate: 0}]}}",
        "countCopula has no effect"
    )]
    [InlineData(
        "model: {pointProcess: {shared: {rate: 1, keep: {a: 1}, timeCopula: {frank: "
            + "{theta: 2}}}, units: [{name: a}, {name: b, rate: 1}]}}",
        "timeCopula has no effect"
    )]
    [InlineData(
        "model: {creditRiskPlus: {severity: {constant: {value: 2}}, units: [{name: "
            + "a, pd: 0.1, severity: {constant: {value: 3}}}]}}",
        "severity has no effect"
    )]
    [InlineData(
        "model: {creditRiskPlus: {factorCovariance: 0.1, factors: [{name: f, variance: "
            + "1}], units: [{name: a, pd: 0.1, exposure: 1, weights: {f: 1}}]}}",
        "needs two factors"
    )]
    [InlineData(
        "capital: {presets: [solvencyII], maturity: 4}" + Model,
        "capital.maturity has no effect"
    )]
    [InlineData("simulation: {trials: 5000}" + Model, "simulation.trials has no effect")]
    [InlineData("simulation: {targetError: 0.01}" + Model, "simulation.targetError has no effect")]
    [InlineData(
        "simulation: {importanceSampling: true}" + Model,
        "simulation.importanceSampling has no effect"
    )]
    [InlineData("method: simulation\nanalytic: {step: 1}" + Model, "analytic.step has no effect")]
    [InlineData(
        "method: simulation\nanalytic: {tolerance: 0.01}" + Model,
        "analytic.tolerance has no effect"
    )]
    [InlineData(
        "method: simulation\nanalytic: {algorithm: recursion}" + Model,
        "analytic.algorithm has no effect"
    )]
    public void A_setting_with_no_effect_is_named(string job, string warning) =>
        Assert.Contains(
            warning,
            Assert.Single(sandbox.Run(job).WarningDetails, given => given.Code == "noEffect").Text
        );

    // E[min(X, 3)] = 2 (1 - exp(-1.5)) for an exponential claim of mean 2.
    [Theory]
    [InlineData("limit: 3", 1.553739679703140)]
    [InlineData("share: 0.25", 0.5)]
    public void A_layer_needs_no_attachment(string terms, double mean)
    {
        Result result = sandbox.Run(
            "model: {collective: {units: [{name: a, frequency: {poisson: {mean: "
                + "1}}, severity: {exponential: {mean: 2}}, occurrenceLayer: "
                + $"{{{terms}}}}}]}}}}"
        );
        Check.Close(mean, result.Total.Mean.Value, 1e-12);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_fault_of_a_fitted_model_names_the_users_key()
    {
        sandbox.Write("counts.csv", "year,count\n2001,3\n2002,30\n2003,9\n2004,55\n2005,1");
        string refusal = sandbox.Refusal(
            "calibration: {frequency: {counts: {file: counts.csv}}}\nhorizon: 3"
        );
        Assert.Contains(
            "job.yaml:2: horizon: does not suit the fitted model. "
                + "Its negativeBinomial: cannot be scaled",
            refusal
        );
        Assert.DoesNotContain("model.collective", refusal);
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Engine.Methods;

/// <summary>
/// Jobs that mix every feature at random. FFT, recursion and simulation must agree within their
/// stated errors.
/// </summary>
public sealed class RandomJobTests : IDisposable
{
    private static readonly string[] Scalable =
    [
        "poisson: {mean: 4}",
        "poisson: {mean: 0.7}",
        "negativeBinomial: {mean: 3, variance: 7}",
        "binomial: {trials: 9, probability: 0.35}",
    ];

    private static readonly string[] Counts =
    [
        .. Scalable,
        "logarithmic: {q: 0.7}",
        "extendedLogarithmic: {k: 2, q: 0.8}",
        "extendedNegativeBinomial: {alpha: -1.5, k: 2, p: 0.2}",
        "poissonTemperedStable: {rate: 3, alpha: 0.3, sigma: 0.8, tau: 0.5}",
        "poissonInverseGaussian: {rate: 2, mu: 1.5, sigma: 0.8}",
        "poissonReciprocalInverseGaussian: {rate: 2, mu: 1.5, sigma: 0.8}, zeroProbability: 0.3",
        "empirical: {counts: [0, 2, 3, 3, 8]}",
        "poisson: {mean: 2}, zeroProbability: 0",
    ];

    private static readonly string[] Sizes =
    [
        "discrete: {values: [0, 2, 7], probabilities: [0.2, 0.5, 0.3]}",
        "gamma: {mean: 4, cv: 0.8}",
        "lognormal: {mean: 3, cv: 0.9}",
        "beta: {a: 2, b: 3, scale: 9}",
        "burr: {shape: 3, power: 2.5, scale: 6}",
        "inverseGaussian: {mean: 4, shape: 6}",
        "mixture: {components: [{probability: 0.6, severity: {constant: {value: "
            + "2}}}, {probability: 0.4, severity: {weibull: {shape: 1.5, scale: 6}}}]}",
        "spliced: {body: {empirical: {values: [1, 2, 2, 3, 8]}}, tail: "
            + "{generalizedPareto: {shape: 0.1, scale: 2, location: 4}}, threshold: 4}",
    ];

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [MemberData(nameof(Check.Seeds), 7, MemberType = typeof(Check))]
    public void Collective_jobs_agree(int seed)
    {
        var random = new Random(seed);
        string Contagion(string key) =>
            $"{key}: {{variance: {random.LogUniform(0.02, 0.6):G3}, family: "
            + $"{random.Pick("gamma", "lognormal", "inverseGaussian")}}}, ";
        string contagion =
            (seed % 6 is 1 or 4 || seed % 12 == 5 ? Contagion("frequencyContagion") : "")
            + (seed % 3 == 2 ? Contagion("severityContagion") : "");
        string Layer(int size) =>
            $"{{attachment: {random.Next(size)}, "
            + $"{random.Pick($"limit: {random.Next(1, 3 * size)}, ", $"limit: {random.Next(size, 4 * size)}, ", "")}share: "
            + $"{random.Pick(1, 1, 0.4)}}}";
        string Terms() =>
            random.Pick(
                "",
                $", occurrenceLayer: {Layer(4)}",
                $", aggregateLayer: {Layer(12)}",
                $", occurrenceLayer: {Layer(3)}, aggregateLayer: {Layer(6)}",
                ", layers: [{name: x, occurrenceLayer: {attachment: 1, limit: 2.5}}, "
                    + "{name: y, occurrenceLayer: {attachment: 3.5, limit: 5, share: 0.7}}]",
                ", layers: [{name: x, aggregateLayer: {attachment: 3, limit: 8}}, "
                    + "{name: y, aggregateLayer: {attachment: 11, share: 0.5}}]"
            );
        string Unit(int j) =>
            $"{{name: u{j}, frequency: "
            + $"{{{random.Pick(contagion.StartsWith('f') ? Scalable : Counts)}}}, severity: "
            + $"{{{random.Pick(seed % 6 == 2 ? Sizes[1..6] : Sizes)}}}{(seed % 6 == 5 ? "" : Terms())}}}";
        string units = string.Join(", ", Enumerable.Range(0, random.Next(1, 4)).Select(Unit));
        string view = units.Contains("}, aggregateLayer", StringComparison.Ordinal)
            ? "layered"
            : random.Pick("layered", "net");
        AssertEnginesAgree($"model: {{collective: {{{contagion}view: {view}, units: [{units}]}}}}");
    }

    [Theory]
    [MemberData(nameof(Check.Seeds), 10, MemberType = typeof(Check))]
    public void Credit_jobs_agree(int seed)
    {
        var random = new Random(seed);
        string Weights() => random.Pick("{}", "{f: 1}", "{f: 0.3, g: 0.5}", "{g: 0.8}");
        string Loss() =>
            random.Pick(
                "",
                ", lgd: 0.4, lgdDeviation: 0.25",
                $", severity: {{{random.Pick(Sizes)}}}",
                $", severityByFactor: {{f: {{{random.Pick(Sizes)}}}}}"
            );
        string units = string.Join(
            ", ",
            Enumerable
                .Range(0, 4)
                .Select(i =>
                    $"{{name: o{i}, exposure: {random.Next(2, 12)}, pd: "
                    + $"{random.LogUniform(0.2, 1):G2}, weights: {Weights()}{Loss()}}}"
                )
        );
        string outcomes =
            "[{probability: 0.5, losses: {o0: 3, o1: 8}}, {probability: 0.5, losses: "
            + $"{{o1: 1, o2: 2}}, severity: {{{random.Pick(Sizes)}}}}}]";
        string options =
            random.Pick(
                "",
                "lossUnit: 2, ",
                "lossUnit: 2, rounding: up, ",
                "lossUnit: 1.5, rounding: nearest, "
            ) + random.Pick("", "factorCovariance: 0.2, ");
        AssertEnginesAgree(
            $"model: {{creditRiskPlus: {{{options}factors: [{{name: f, variance: 0.8}}, "
                + "{name: g, variance: "
                + $"0.4{random.Pick("", ", stableIndex: 0.5", ", stableIndex: 0.2")}}}], units: "
                + $"[{units}], groups: [{{name: all, rate: 0.4, weights: {Weights()}, outcomes: "
                + $"{outcomes}, byFactor: {{g: {{outcomes: [{{probability: 1, losses: {{o3: 5, "
                + "o0: 1}}]}}}]}}"
        );
    }

    private void AssertEnginesAgree(string model)
    {
        string job = $"levels: [0.8, 0.98]\n{model}\n";
        try
        {
            Result transform = sandbox.Run(job + "analytic: {tolerance: 0.0003}");
            Result recursion = sandbox.Run(
                job + "analytic: {algorithm: recursion, tolerance: 0.01}"
            );
            Result simulated = sandbox.Run(job, "--method", "simulation", "--trials", "60000");
            Assert.DoesNotContain(transform.Warnings, warning =>
                warning.Contains("tolerance", StringComparison.Ordinal)
            );
            Results.AssertAgree(transform, recursion, 1);
            Results.AssertAgree(transform, simulated, 5);
            Check.Close(
                transform.Total.StandardDeviation.Value,
                simulated.Total.StandardDeviation.Value,
                1e-6,
                "deviation",
                6 * simulated.Total.StandardDeviation.Error
            );
            Assert.All([transform, recursion, simulated], Results.AssertAddsUp);
        }
        catch (Xunit.Sdk.XunitException failure)
        {
            Assert.Fail($"{failure.Message}\n{model}");
        }
    }
}

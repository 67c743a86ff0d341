using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Cli;

public sealed class RefusalTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    internal static string Unit(
        string frequency = "poisson: {mean: 3}",
        string severity = "exponential: {mean: 1}",
        string top = ""
    ) =>
        $$"""
            model:
              collective:
                units:
                  - name: a
                    frequency: { {{frequency}} }
                    severity: { {{severity}} }
            {{top}}
            """;

    [Fact]
    public void Every_fault_is_listed_once_with_its_line_and_field()
    {
        string[] lines = sandbox
            .Refusal(
                """
                levels: [0.99, 99.5]
                metod: both
                model:
                  creditRiskPlus:
                    rounding: upp
                    factors:
                      - {name: economy, variance: -1}
                    units:
                      - {name: a, exposure: 10, pd: .nan, weights: {econmy: 1}}
                      - {name: a, exposre: 10, pd: 0.1, pd: 0.2}
                """
            )
            .TrimEnd()
            .Split('\n');
        string[] expected =
        [
            "job.yaml:1: levels[1]: 99.5 is not allowed. Give a level from 1e-06 to "
                + "0.9999999999. If 99.5 is a percentage, write 0.995.",
            "job.yaml:2: metod: is not a known key. Did you mean 'method'?",
            "job.yaml:5: model.creditRiskPlus.rounding: 'upp' is not a "
                + "known value. Did you mean 'up'?",
            "job.yaml:7: model.creditRiskPlus.factors[0].variance: -1 is not allowed.",
            "job.yaml:9: model.creditRiskPlus.units[0].pd: '.nan' is NaN",
            "job.yaml:9: model.creditRiskPlus.units[0].weights.econmy: is not "
                + "one of the factors. Did you mean 'economy'?",
            "job.yaml:10: model.creditRiskPlus.units[1].exposre: is not a "
                + "known key. Did you mean 'exposure'?",
            "job.yaml:10: model.creditRiskPlus.units[1].pd: is repeated from line 10.",
            "job.yaml:10: model.creditRiskPlus.units[1].name: 'a' is repeated from line 9.",
            "9 faults.",
        ];
        Assert.Equal(expected.Length, lines.Length);
        Assert.All(expected.Zip(lines), pair => Assert.StartsWith(pair.First, pair.Second));
    }

    [Theory]
    [InlineData("lognormal: {sigma: 2}", "lognormal.mu: is missing")]
    [InlineData("lognormal: {mu: 0, sigma: 0}", "sigma: 0 is not allowed")]
    [InlineData("lognormal: {mu: .inf, sigma: 1}", "mu: '.inf' is infinite")]
    [InlineData("lognormal: {mu: 1e999, sigma: 1}", "mu: '1e999' is not a number")]
    [InlineData("lognormal: {mu: , sigma: 1}", "mu: has no value")]
    [InlineData("lognormal: 3", "lognormal: should hold keys and values")]
    [InlineData("lognormel: {mu: 0, sigma: 1}", "Did you mean 'lognormal'?")]
    [InlineData("constant: {value: -1}", "value: -1 is not allowed")]
    [InlineData(
        "constant: {value: 1}, exponential: {mean: 1}",
        "exponential: cannot stand beside 'constant'"
    )]
    [InlineData(
        "discrete: {values: [1, 2], probabilities: [0.5, 0.4]}",
        "probabilities: add up to 0.9"
    )]
    [InlineData(
        "discrete: {values: [1, 2], probabilities: [1]}",
        "probabilities: has 1 entries, but values has 2"
    )]
    [InlineData(
        "discrete: {values: [1, x], probabilities: [0.5, 0.5]}",
        "values[1]: 'x' is not a number"
    )]
    [InlineData(
        "discrete: {values: [1, 2], probabilities: [1.5, 0]}",
        "probabilities[0]: 1.5 is not allowed"
    )]
    [InlineData("generalizedPareto: {shape: 0.5, scale: 1}", "location: is missing")]
    [InlineData("weibull: {shape: -1, scale: 1}", "shape: -1 is not allowed")]
    [InlineData("", "severity: names no family")]
    public void A_bad_severity_gives_one_fault(string severity, string fault) =>
        AssertOnly(6, fault, Unit(severity: severity));

    [Theory]
    [InlineData("poisson: {maen: 3}", "maen: is not a known key. Did you mean 'mean'?")]
    [InlineData("poisson: {mean: 1e12}", "mean: 1,000,000,000,000 is not allowed")]
    [InlineData("negativeBinomial: {mean: 3, variance: 2}", "variance: 2 must exceed the mean")]
    [InlineData("binomial: {trials: 2.5, probability: 0.1}", "trials: '2.5' is not a whole number")]
    [InlineData("binomial: {trials: 2, probability: 1.1}", "probability: 1.1 is not allowed")]
    public void A_bad_frequency_gives_one_fault(string frequency, string fault) =>
        AssertOnly(5, fault, Unit(frequency));

    [Theory]
    [InlineData("levels: [1]", "levels[0]: 1 is not allowed")]
    [InlineData("levels: [0.9, 0.9]", "levels[1]: 0.9 is repeated")]
    [InlineData("horizon: 0", "horizon: 0 is not allowed")]
    [InlineData("trials: 5", "It belongs at simulation.trials")]
    [InlineData("analytic: {step: 1e-9}", "analytic.step: 1E-09 needs a grid of about")]
    [InlineData("analytic: {tolerance: 0}", "tolerance: 0 is not allowed")]
    [InlineData(
        "simulation: {trials: 1e13}",
        "simulation.trials: 10,000,000,000,000 is not allowed"
    )]
    [InlineData(
        "simulation: {trials: 100, targetError: 0.1}",
        "targetError: cannot stand beside 'trials'"
    )]
    [InlineData("simulation: {seed: -1}", "seed: '-1' is not a whole number")]
    [InlineData("model: {}", "model: is repeated from line 1")]
    [InlineData("name: [1, 2", "cannot be read as YAML")]
    [InlineData("name: *nowhere", "No anchor 'nowhere'")]
    [InlineData("---\nname: b", "A second document")]
    public void A_bad_setting_gives_one_fault(string top, string fault) =>
        AssertOnly(null, fault, Unit(top: top));

    [Theory]
    [InlineData("", "The file is empty")]
    [InlineData("name: only", "model: is missing")]
    [InlineData("just some words", "should hold keys and values")]
    [InlineData("model: {collective: {units: []}}", "units: has 0 entries")]
    [InlineData("model: {collective: {units: [7]}}", "units[0]: should hold keys and values")]
    [InlineData(
        "model: {creditRiskPlus: {portfolio: {file: absent.csv}}}",
        "portfolio.file: there is no file absent.csv"
    )]
    [InlineData(
        "model: {creditRiskPlus: {lossUnit: 1e-3, units: [{name: a, exposure: 1e6, pd: 0.5}]}}",
        "lossUnit: 0.001 needs a grid of about"
    )]
    public void A_job_with_no_usable_model_gives_one_fault(string job, string fault) =>
        AssertOnly(1, fault, job);

    [Fact]
    public void A_count_that_cannot_be_scaled_is_refused_at_another_horizon() =>
        AssertOnly(
            5,
            "cannot be scaled to the horizon 2",
            Unit("binomial: {trials: 3, probability: 0.1}", top: "horizon: 2")
        );

    [Fact]
    public void A_simulation_that_would_take_days_is_refused() =>
        Assert.Contains(
            "job.yaml: --trials: 1,000,000 trials are past the limit",
            sandbox.Refusal(
                Unit("poisson: {mean: 1e9}", "lognormal: {mu: 0, sigma: 1}"),
                "--method",
                "simulation",
                "--trials",
                "1e6"
            )
        );

    [Fact]
    public void Aliases_and_nesting_are_bounded()
    {
        string bomb =
            "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1]\n"
            + string.Concat(
                Enumerable
                    .Range(1, 12)
                    .Select(i =>
                        $"a{i}: &a{i} [{string.Join(", ", Enumerable.Repeat($"*a{i - 1}", 8))}]\n"
                    )
            );
        Assert.Contains("more than 2,000,000 values", sandbox.Refusal(bomb));
        Assert.Contains(
            "nested more than 32 deep",
            sandbox.Refusal($"name: {new string('[', 5000)}")
        );
    }

    [Theory]
    [InlineData("--method", "fast", "--method: 'fast' is not a known value")]
    [InlineData("--trials", "0", "--trials: 0 is not allowed")]
    [InlineData("--trials", "many", "--trials: 'many' is not a whole number")]
    [InlineData("--threads", "0", "--threads: '0' is not a whole number from 1")]
    [InlineData("--format", "xml", "xml")]
    [InlineData("--trails", "5", "Did you mean '--trials'?")]
    [InlineData("--store", "somewhere", "only one of --store and --no-store")]
    public void A_bad_flag_is_bad_input(string flag, string value, string fault) =>
        Assert.Contains(fault, sandbox.Refusal(Unit(), flag, value));

    [Fact]
    public void A_missing_job_file_is_bad_input_with_a_suggestion()
    {
        sandbox.Write("book.yaml", Unit());
        Outcome outcome = Sandbox.Shock("validate", sandbox.PathOf("bok.yaml"));
        Assert.Equal(2, outcome.Code);
        Assert.Contains("Did you mean 'book.yaml'?", outcome.Error);
    }

    [Fact]
    public void Damaged_jobs_are_run_or_refused_but_never_crash()
    {
        var random = new Random(1);
        string[] jobs =
        [
            File.ReadAllText(Sandbox.Example("insurer.yaml")),
            "model: {creditRiskPlus: {factors: [{name: f, variance: 1}], "
                + "groupBy: g, units: [{name: a, exposure: 5, pd: 0.1, weights: {f: "
                + "1}, labels: {g: x}}]}}",
        ];
        for (int i = 0; i < 600; i++)
        {
            string job = random.Pick(jobs);
            int at = random.Next(job.Length - 8);
            job =
                job[..at]
                + random.Pick(
                    "",
                    "-",
                    "[",
                    "}",
                    ": ",
                    "\n",
                    "0",
                    "'",
                    "\"",
                    "&x ",
                    "!!",
                    "\t",
                    "~",
                    "e400",
                    "? "
                )
                + job[(at + random.Next(8))..];
            string[] check = ["validate", sandbox.Write("job.yaml", job), "--store", sandbox.Store];

            // The native program takes a process for each, and so gets one in five.
            Outcome outcome =
                i % 5 == 0 ? Sandbox.Shock(check) : Sandbox.Shock(CancellationToken.None, check);
            Assert.True(outcome.Code is 0 or 2, $"{job}\n{outcome.Error}");
        }
    }

    private void AssertOnly(int? line, string fault, string job)
    {
        string only = Assert.Single(sandbox.Refusal(job).TrimEnd().Split('\n'));
        Assert.StartsWith($"job.yaml:{line}", only);
        Assert.Contains(fault, only);
    }
}

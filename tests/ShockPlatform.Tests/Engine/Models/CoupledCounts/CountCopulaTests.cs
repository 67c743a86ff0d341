using MathNet.Numerics.Distributions;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Engine.Models.CoupledCounts;

public sealed class CountCopulaTests : IDisposable
{
    private const string Questions =
        "r: {correlation: {between: [u0, u1]}}, low: {correlationBound: "
        + "{between: [u0, u1], side: lower}}, high: {correlationBound: "
        + "{between: [u0, u1], side: upper}}";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    private static string Job(string copula, string queries, params string[] units) =>
        $$"""
            levels: [0.9, 0.99]
            queries: { {{queries}} }
            model:
              collective:
                units: [{{string.Join(", ", units.Select((unit, j) => $"{{name: u{j}, {unit}}}"))}}]
                {{(copula.Length > 0 ? $"countCopula: {{{copula}}}" : "")}}
            """;

    private static string Count(double mean) => $"frequency: {{poisson: {{mean: {mean}}} }}";

    // Pfeifer and Neslehova's table: rho_n = (a - (2a + b x + c x^2 + d x^3 + e x^4) exp(-x)) / x -
    // x, at an x within each piece.
    [Theory]
    [InlineData(0.5, 0, 0, 0, 0, 0)]
    [InlineData(1.0, 1, 0, 0, 0, 0)]
    [InlineData(1.4, 3, 2, 0, 0, 0)]
    [InlineData(1.6, 5, 4, 1, 0, 0)]
    [InlineData(1.8, 6, 6, 1, 0, 0)]
    [InlineData(2.0, 8, 8, 2, 1.0 / 3, 0)]
    [InlineData(2.3, 10, 12, 3, 1.0 / 3, 0)]
    [InlineData(2.5, 12, 14, 4, 2.0 / 3, 1.0 / 12)]
    public void The_least_correlation_has_its_eight_closed_forms(
        double x,
        double a,
        double b,
        double c,
        double d,
        double e
    )
    {
        double rho =
            ((a - (((2 * a) + (x * (b + (x * (c + (x * (d + (x * e)))))))) * Math.Exp(-x))) / x)
            - x;
        Result result = sandbox.Run(Job("countermonotonic: {}", Questions, Count(x), Count(x)));
        Check.Close(rho, result.Answer("low"), 1e-12);
        Check.Close(rho, result.Answer("r"), 1e-12);
        Check.Close(1, result.Answer("high"), 1e-12);
        Check.Close(2 * x * (1 + rho), Math.Pow(result.Total.StandardDeviation.Value, 2), 1e-11);
    }

    [Fact]
    public void The_bounds_need_no_copula_and_serve_large_counts()
    {
        Result result = sandbox.Run(Job("", Questions, Count(1e6), Count(1e6)));
        Assert.InRange(result.Answer("low"), -1, -1 + 1e-6);
        Check.Close(1, result.Answer("high"), 1e-10);
    }

    [Fact]
    public void Joint_probabilities_are_the_copulas_rectangles()
    {
        // With the FGM copula, p(i) q(j) (1 + theta (1 - F(i) - F(i - 1)) (1 - G(j) - G(j - 1))).
        static double Joint(int i, int j) =>
            Poisson.PMF(1, i) * Poisson.PMF(2, j) * (1 + (0.8 * Lean(1, i) * Lean(2, j)));
        static double Lean(double mean, int count) =>
            1 + Poisson.PMF(mean, count) - (2 * Poisson.CDF(mean, count));
        string dice =
            $"{Count(2)}, severity: {{discrete: {{values: [1, 2], probabilities: [0.5, 0.5]}} }}";
        Result result = sandbox.Run(
            Job(
                "fgm: {theta: 0.8}",
                "p: {jointProbability: {at: {u0: 1, u1: 2}}}, off: "
                    + "{jointProbability: {at: {u0: 0.5}}}",
                Count(1),
                dice
            )
        );
        Check.Close((Joint(1, 1) / 2) + (Joint(1, 2) / 4), result.Answer("p"), 1e-12);
        Assert.Equal(0, result.Answer("off"));
    }

    [Theory]
    [InlineData("frank", -0.6)]
    [InlineData("plackett", 0.4)]
    [InlineData("clayton", -0.3)]
    [InlineData("gumbel", 0.85)]
    [InlineData("fgm", 0.1)]
    [InlineData("mardia", -0.5)]
    [InlineData("gaussian", -0.7)]
    [InlineData("studentT", 0.5)]
    public void A_target_correlation_is_met(string family, double target)
    {
        string freedom = family == "studentT" ? ", degreesOfFreedom: 4" : "";
        Result result = sandbox.Run(
            Job(
                $"{family}: {{targetCorrelation: {target}{freedom}}}",
                Questions,
                Count(1),
                "frequency: {negativeBinomial: {mean: 2, variance: 3}}"
            )
        );
        Check.Close(target, result.Answer("r"), 1e-9);
        Assert.Equal(
            Math.Sign(target),
            Math.Sign(result.Answer("copulaParameter") - (family == "plackett" ? 1 : 0))
        );
    }

    [Fact]
    public void Independence_gives_the_collective_model()
    {
        string[] units =
        [
            $"{Count(3)}, severity: {{lognormal: {{mu: 0, sigma: 1}} }}, "
                + "occurrenceLayer: {attachment: 1, limit: 2}",
            "frequency: {binomial: {trials: 9, probability: 0.3}}, severity: {constant: {value: 2}}",
        ];
        ModelResults.AssertSame(
            sandbox.Run(Job("", "", units)),
            sandbox.Run(Job("plackett: {theta: 1}", "", units))
        );
    }

    [Theory]
    [MemberData(nameof(Check.Seeds), 10, MemberType = typeof(Check))]
    public void The_engines_agree_on_random_pairs(int seed)
    {
        var random = new Random(seed);
        string copula = random.Pick(
            "frank: {theta: 100}",
            "frank: {theta: -100}",
            "gumbel: {theta: 60}",
            "clayton: {theta: -0.5}",
            "mardia: {theta: 0.7}",
            "gaussian: {kendallTau: -0.4}"
        );
        Result exact = sandbox.RunBoth(Job(copula, "", Unit(), Unit()), 40_000);
        Assert.Equal(Method.Analytic, exact.Method);

        string Unit() =>
            random.Pick(
                Count(random.LogUniform(0.3, 40)),
                "frequency: {negativeBinomial: {mean: 4, variance: 9}}",
                "frequency: {logarithmic: {q: 0.6}}"
            )
            + random.Pick(
                "",
                ", severity: {gamma: {shape: 2, scale: 3}}",
                ", severity: {discrete: {values: [0, 2, 7], probabilities: [0.2, 0.5, 0.3]}}"
            );
    }

    [Fact]
    public void More_units_are_simulated_with_exact_pairs()
    {
        Result result = sandbox.Run(
            Job("clayton: {theta: 2}", Questions, Count(4), Count(4), Count(4)),
            "--trials",
            "100000"
        );
        Assert.Contains(result.Warnings, warning => warning.Contains("couples 3 units"));
        Check.WithinChance(
            Math.Sqrt(12 + (24 * result.Answer("r"))),
            result.Total.StandardDeviation.Of()
        );
    }

    [Fact]
    public void A_count_with_no_variance_keeps_its_law()
    {
        string[] units = ["frequency: {poissonLevy: {rate: 1, sigma: 1}}", Count(0)];
        Result result = sandbox.Run(Job("gumbel: {theta: 2}", "", units), "--trials", "100000");
        Check.WithinChance(
            sandbox.Run(Job("", "", units)).Total.Levels[0].ValueAtRisk.Value,
            result.Total.Levels[0].ValueAtRisk.Of()
        );
        Assert.Contains(result.Warnings, warning => warning.Contains("is tabulated up to"));
    }

    [Theory]
    [InlineData(
        "frank: {targetCorrelation: -0.9}",
        "",
        "no copula gives less than -0.811896 or more than 0.93689"
    )]
    [InlineData(
        "gumbel: {targetCorrelation: -0.1}",
        "",
        "the family gives correlations from 0 to 0.93689"
    )]
    [InlineData("gumbel: {theta: 0.5}", "", "theta: 0.5 is not allowed")]
    [InlineData("fgm: {kendallTau: 0.3}", "", "kendallTau: 0.3 is not allowed")]
    [InlineData("frechet: {upper: 0.7, lower: 0.7}", "", "add up to 1.4")]
    [InlineData("frank: {}", "", "theta: is missing")]
    [InlineData("frank: {theta: 2}", ", extraRate: -1", "extraRate: -1 is not allowed")]
    public void A_bad_copula_is_refused(string copula, string more, string fault) =>
        Assert.Contains(fault, sandbox.Refusal(Job(copula, "", Count(1) + more, Count(2))));
}

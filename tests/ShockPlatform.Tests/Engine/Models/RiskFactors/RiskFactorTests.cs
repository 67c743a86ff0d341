using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Models.RiskFactors;
using ShockPlatform.Numerics;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Engine.Models.RiskFactors;

public sealed class RiskFactorTests : IDisposable
{
    private const double Mu = 1 / 1.8;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    private static string Job(string model, string queries = "", double horizon = 15) =>
        $"horizon: {horizon}\nlevels: [0.7, 0.95]\nmodel: {{multipleRiskFactor: "
        + $"{{ {model} }} }}\nqueries: {{ {queries} }}";

    // Su and Furman's section 6, with so many of six equal factors simultaneous, and so many
    // staggered.
    private static string Pair(int simultaneous, int staggered)
    {
        string unit =
            $"defaultProbability: 0.3198, ownShape: {(6 - simultaneous - staggered) * Mu}";
        IEnumerable<string> factors = Enumerable
            .Range(0, simultaneous + staggered)
            .Select(k =>
                $"{{name: f{k}, shape: {Mu}, hitsAll: true, timing: "
                + $"{(k < simultaneous ? "simultaneous" : "staggered")}}}"
            );
        return $"units: [{{name: a, {unit}}}, {{name: b, {unit}}}], "
            + $"factors: [{string.Join(", ", factors)}]";
    }

    private static FactorBook RandomBook(Random random, int count, double leastOwn) =>
        new(
            [.. Enumerable.Range(0, count).Select(_ => random.LogUniform(1e-3, 1))],
            [.. Enumerable.Range(0, count).Select(_ => leastOwn * (1 + random.NextDouble()))],
            [
                .. Enumerable
                    .Range(0, 4)
                    .Select(k => new RiskFactor(
                        random.LogUniform(0.02, 3),
                        k % 2 == 0,
                        [
                            .. Enumerable
                                .Range(0, count)
                                .Where(unit => unit < 2 || random.Next(2) == 0),
                        ]
                    )),
            ]
        );

    [Fact]
    public void Section_6_has_its_correlations_scale_and_orderings()
    {
        const string Queries =
            "r: {defaultTimeCorrelation: {between: [a, b]}}, first: {defaultTime: "
            + "{measure: tailExpectation, order: first, level: 0.8}}, last: "
            + "{defaultTime: {measure: tailExpectation, order: last, level: 0.8}}, "
            + "bonus: {solvencyBonus: {unit: a, given: b, survives: 20}}";

        // By rising dependence: none, and then the cases 2, 3 and 1.
        Result[] cases =
        [
            .. new[] { Pair(0, 0), Pair(0, 4), Pair(2, 2), Pair(4, 0) }.Select(model =>
                sandbox.Run(Job(model, Queries))
            ),
        ];
        Assert.Equal(
            [0, 0.138327, 0.234926, 0.363636],
            cases.Select(result => Math.Round(result.Answer("r"), 6))
        );
        Assert.Equal(122.39, Math.Round(cases[0].Answer("scale.a"), 2));
        Assert.All(cases.Zip(cases[1..]), pair =>
            Assert.True(
                pair.First.Answer("first") < pair.Second.Answer("first")
                    && pair.First.Answer("last") > pair.Second.Answer("last")
                    && pair.First.Answer("bonus") < pair.Second.Answer("bonus")
            )
        );
    }

    [Fact]
    public void Arnolds_model_is_one_staggered_factor()
    {
        Result result = sandbox.Run(
            Job(
                "units: [{name: a, scale: 1}, {name: b, scale: 1000}], factors: "
                    + "[{name: f, shape: 5, timing: staggered, hits: [a, b]}]",
                "r: {defaultTimeCorrelation: {between: [a, b]}}, first: "
                    + "{defaultTime: {measure: mean, order: first}}, last: {defaultTime: "
                    + "{measure: mean, order: last}}, bonus: {solvencyBonus: {unit: a, "
                    + "given: b, survives: 500}}, tie: {simultaneousDefault: {units: [a, "
                    + "b]}}, s: {jointSurvival: {times: {a: 2, b: 3000}}}, var: "
                    + "{defaultTime: {measure: valueAtRisk, unit: b, level: 0.96875}}"
            )
        );
        Check.Close(0.2, result.Answer("r"), 1e-12);
        Check.Covers(0.25 / 1.001, result.Answers["first"].Of());
        Check.Covers((1001 / 4.0) - (0.25 / 1.001), result.Answers["last"].Of());
        Check.Covers(0.5 / 4, result.Answers["bonus"].Of());
        Check.Close(Math.Pow(6, -5), result.Answer("s"), 1e-12);
        Check.Close(1000, result.Answer("var"), 1e-12);
        Assert.Equal(0, result.Answer("tie"));
    }

    [Fact]
    public void Asimits_model_is_one_simultaneous_factor_and_own_ones()
    {
        Result result = sandbox.Run(
            Job(
                "units: [{name: a, scale: 2, ownShape: 1}, {name: b, scale: "
                    + "4, ownShape: 3}], factors: [{name: f, shape: 2, timing: "
                    + "simultaneous, hits: [a, b]}]",
                "r: {defaultTimeCorrelation: {between: [a, b]}}, tie: "
                    + "{simultaneousDefault: {units: [a, b]}}, late: {singularPart: "
                    + "{times: {a: 2, b: 1}}}, xx: {productMoment: {between: [b, b]}}"
            )
        );
        Check.Close(2.0 / 4 * Math.Sqrt(3.0 / 15), result.Answer("r"), 1e-12);
        Check.Covers(1.0 / 3, result.Answers["tie"].Of());
        Check.Covers(1.0 / 3 / 64, result.Answers["late"].Of());
        Check.Close(2 * 16.0 / 12, result.Answer("xx"), 1e-12);
    }

    [Theory]
    [MemberData(nameof(Check.Seeds), 5, MemberType = typeof(Check))]
    public void The_papers_series_agree_with_quadrature(int seed)
    {
        FactorBook book = RandomBook(new Random(seed), 2, 2);
        double product = Integrate(
            x => Integrate(y => book.Survival([x / book.Speeds[0], y / book.Speeds[1]]), x),
            1
        );
        Check.Close(
            product / book.Speeds[0] / book.Speeds[1],
            DefaultTimes.ProductMoment(book),
            1e-8,
            "Theorem 4.2"
        );

        // Theorem 3.4 for a pair: K is negative binomial, with the staggered shape for its size and
        // the probability 1/2.
        (double common, double staggered) = (book.CommonShape(true), book.CommonShape(false));
        double all = common + staggered + book.OwnShapes.Sum();
        double series = Enumerable
            .Range(0, 200)
            .Sum(k =>
                MathNet.Numerics.Distributions.NegativeBinomial.PMF(staggered, 0.5, k)
                * common
                / (all + k)
            );
        Check.Covers(series, DefaultTimes.Simultaneous(book), "Theorem 3.4");

        static double Integrate(Func<double, double> function, double kink) =>
            Chebyshev
                .Integrate(
                    log => Math.Exp(log) * function(Math.Exp(log)),
                    [.. new[] { -25, -10, -3, 0, 3, 10, 25, Math.Log(kink) }.Order()],
                    1e-9
                )
                .Value;
    }

    [Theory]
    [MemberData(nameof(Check.Seeds), 10, MemberType = typeof(Check))]
    public void The_sets_of_defaults_have_the_joint_survival_function(int seed)
    {
        var random = new Random(seed);
        FactorBook book = RandomBook(random, 6, random.Pick(0, 0.5));
        double horizon = random.LogUniform(1e-3, 1000);
        double[] sets = new DefaultSets(book, horizon, default).Probabilities;
        foreach (int alive in Enumerable.Range(0, 64))
        {
            double survival = book.Survival([
                .. Enumerable.Range(0, 6).Select(unit => ((alive >> unit) & 1) * horizon),
            ]);
            Check.Close(
                survival,
                sets.Where((_, set) => (set & alive) == 0).Sum(),
                1e-11,
                $"units {alive}",
                1e-15
            );
        }
    }

    [Theory]
    [MemberData(nameof(Check.Seeds), 6, MemberType = typeof(Check))]
    public void The_engines_agree_on_random_portfolios(int seed)
    {
        var random = new Random(seed);
        string[] laws =
            seed % 2 == 0
                ? ["constant: {value: 3}", "constant: {value: 7}", "constant: {value: 0.5}"]
                : ["constant: {value: 3}", "gamma: {shape: 2, scale: 2}"];
        int count = seed % 2 == 0 ? 13 : 5;
        IEnumerable<string> units = Enumerable
            .Range(0, count)
            .Select(j =>
                $"{{name: u{j}, defaultProbability: {random.LogUniform(0.02, 0.6)}, "
                + $"ownShape: 0.3, severity: {{{random.Pick(laws)}}} }}"
            );
        sandbox.RunBoth(
            Job(
                $"units: [{string.Join(", ", units)}], factors: [{{name: f, shape: 0.4, "
                    + "timing: simultaneous, hits: [u0, u1, u4]}, {name: g, shape: "
                    + $"{random.LogUniform(0.1, 9)}, timing: staggered, hitsAll: true}}]"
            )
        );
    }

    [Fact]
    public void Ten_thousand_units_from_a_table_are_simulated_with_their_exact_variance()
    {
        const int Half = 5000;
        sandbox.Write(
            "book.csv",
            "Name,EAD,LGD,PD,Sector,crash\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 2 * Half)
                        .Select(j => $"u{j},4,0.5,0.01,{(j < Half ? "north" : "south")},1\n")
                )
        );
        Result result = sandbox.Run(
            Job(
                "portfolio: {file: book.csv}, probabilityHorizon: 1, factors: [{name: "
                    + "north, shape: 3, timing: staggered}, {name: south, shape: 3, timing: "
                    + "staggered}, {name: crash, shape: 0.3, timing: simultaneous}]",
                "own: {covariance: {between: [u0, u0]}}, near: {covariance: "
                    + "{between: [u0, u1]}}, far: {covariance: {between: [u0, u9999]}}, "
                    + "first: {defaultTime: {measure: valueAtRisk, order: first, level: "
                    + "0.5}}",
                horizon: 1
            ),
            "--trials",
            "50000"
        );
        Assert.Contains(result.Warnings, warning => warning.Contains("its limit is 16 units"));
        Check.WithinChance(200, result.Total.Mean.Of());
        Check.WithinChance(
            Math.Sqrt(
                2
                    * Half
                    * (
                        result.Answer("own")
                        + ((Half - 1) * result.Answer("near"))
                        + (Half * result.Answer("far"))
                    )
            ),
            result.Total.StandardDeviation.Of()
        );
        Assert.InRange(result.Answer("first"), 0.007, 0.009);
    }

    [Fact]
    public void The_last_of_many_defaults_is_simulated_and_says_so()
    {
        // Independent Lomax times: the last has the distribution function F^13.
        string units = string.Join(
            ", ",
            Enumerable.Range(0, 13).Select(j => $"{{name: u{j}, scale: 10, ownShape: 4}}")
        );
        Result result = sandbox.Run(
            Job(
                $"units: [{units}]",
                "last: {defaultTime: {measure: valueAtRisk, order: last, level: 0.9}}"
            )
        );
        Check.WithinChance(
            10 * (Math.Pow(1 - Math.Pow(0.9, 1.0 / 13), -0.25) - 1),
            result.Answers["last"].Of()
        );
        Assert.Contains(result.Warnings, warning => warning.Contains("limited to 12 units"));
    }

    [Fact]
    public void The_sum_of_Arnolds_Pareto_losses_is_beta_prime()
    {
        const string Model =
            "reading: losses, units: [{name: a, scale: 2}, {name: b, scale: "
            + "2}, {name: c, scale: 2}], factors: [{name: f, shape: 6, "
            + "timing: staggered, hitsAll: true}]";
        Result result = sandbox.Run(
            Job(Model, "r: {correlation: {between: [a, c]}}", horizon: 1),
            "--trials",
            "200000"
        );
        double point = MathNet.Numerics.Distributions.Beta.InvCDF(3, 6, 0.95);
        double shortfall =
            2 * 3 / 5.0 * (1 - MathNet.Numerics.Distributions.Beta.CDF(4, 5, point)) / 0.05;
        Check.WithinChance(2 * point / (1 - point), result.Total.Levels[1].ValueAtRisk.Of());
        Check.WithinChance(shortfall, result.Total.Levels[1].ExpectedShortfall.Of());
        Check.WithinChance(
            shortfall / 3,
            result.Unit("b").Levels[1].ExpectedShortfallContribution.Of()
        );
        Check.Close(1.0 / 6, result.Answer("r"), 1e-12);
    }

    [Theory]
    [InlineData("units: [{name: a, scale: 1}]", "", "no factor hits this unit")]
    [InlineData("units: [{name: a, ownShape: 1}]", "", "scale: is missing")]
    [InlineData(
        "units: [{name: a, scale: 1}, {name: b, scale: 1}], factors: "
            + "[{name: f, shape: 1, hits: [a, b]}]",
        "",
        "timing: is missing"
    )]
    [InlineData(
        "units: [{name: a, scale: 1, ownShape: 1}], reading: losses",
        "",
        "have no horizon"
    )]
    [InlineData(
        "units: [{name: a, scale: 1, ownShape: 1}], probabilityHorizon: 2",
        "",
        "only applies to units with a default probability"
    )]
    [InlineData(
        "units: [{name: a, scale: 1, ownShape: 2}]",
        "r: {defaultTimeCorrelation: {between: [a, a]}}",
        "is infinite"
    )]
    [InlineData(
        "units: [{name: a, scale: 1, ownShape: 2}]",
        "t: {defaultTime: {measure: valueAtRisk, unit: a}}",
        "level: is missing"
    )]
    public void A_bad_model_is_refused(string model, string queries, string fault) =>
        Assert.Contains(fault, sandbox.Refusal(Job(model, queries)));
}

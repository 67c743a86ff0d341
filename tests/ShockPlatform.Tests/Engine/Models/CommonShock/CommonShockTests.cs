using MathNet.Numerics.Distributions;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Engine.Models.CommonShock;

public sealed class CommonShockTests : IDisposable
{
    private const string Lomax = ", severity: {lomax: {shape: 4, scale: 3}}";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    // Lindskog and McNeil, section 3.1.
    private static string Windstorm(
        string triggers,
        string severity = "",
        string more = "",
        string queries = ""
    ) =>
        $$$"""
            horizon: 5
            levels: [0.9, 0.995]
            model:
              commonShock:
                units: [{name: F{{{severity}}} }, {name: G{{{severity}}} }]
                shocks:
                  - {name: west, rate: 4, hits: {F: 0.5, G: 0.25}, triggers: {{{triggers}}} }
                  - {name: central, rate: 3, hits: {F: {{{1.0 / 6}}}, G: {{{5.0
                / 6}}} }, triggers: {{{triggers}}} }
                  - {name: wide, rate: 3, hits: {F: {{{5.0 / 6}}}, G: {{{5.0
                / 6}}} }, triggers: {{{triggers}}} }
                {{{more}}}
            queries: { {{{queries}}} }
            """;

    private static string Job(string model, string queries = "") =>
        $"levels: [0.9, 0.99]\nmodel: {{commonShock: {{ {model} }} }}\nqueries: {{ {queries} }}";

    [Fact]
    public void The_windstorm_counts_have_the_variances_55_85_and_95()
    {
        Check.Close(
            55,
            Variance("horizon: 5\n" + Job("units: [{name: F, ownRate: 5}, {name: G, ownRate: 6}]")),
            1e-12
        );
        Check.Close(85, Variance(Windstorm("independent")), 1e-12);
        Check.Close(95, Variance(Windstorm("comonotonic")), 1e-12);

        double Variance(string job) => Math.Pow(sandbox.Run(job).Total.StandardDeviation.Value, 2);
    }

    [Fact]
    public void The_exact_queries_match_the_fatal_shock_model()
    {
        Result result = sandbox.Run(
            Windstorm(
                "independent",
                queries: """
                both: {fatalRate: {units: [G, F]}}, alone: {fatalRate: {units: [F]}}, quiet: {jointSurvival: {times: {F: 0.1, G: 0.2}}},
                joint: {jointProbability: {at: {F: 25, G: 30}}}, cov: {covariance: {between: [F, G]}}, second: {kthLoss: {k: 2, within: 0.25}},
                fourth: {moment: {order: 4, central: true}}, square: {moment: {order: 2}}, largest: {occurrenceLoss: {returnPeriod: 10}}
                """.ReplaceLineEndings(" ")
            )
        );
        Check.Close(3, result.Answer("both"), 1e-12);
        Check.Close(2, result.Answer("alone"), 1e-12);
        Check.Close(0.246597, result.Answer("quiet"), 1e-6);
        Check.Close(
            Enumerable
                .Range(0, 26)
                .Sum(i => Poisson.PMF(15, i) * Poisson.PMF(10, 25 - i) * Poisson.PMF(15, 30 - i)),
            result.Answer("joint"),
            1e-11
        );
        Check.Close(15, result.Answer("cov"), 1e-12);
        Check.Close(1 - (Math.Exp(-2) * 2.25), result.Answer("second"), 1e-11);
        Check.Close(25 + (15 * 16) + (3 * 85 * 85), result.Answer("fourth"), 1e-12);
        Check.Close(85 + (55 * 55), result.Answer("square"), 1e-12);
        Assert.Equal(2, result.Answer("largest"));
    }

    [Fact]
    public void Every_kind_of_trigger_equals_its_joint_table()
    {
        const string Units =
            "units: [{name: a, severity: {exponential: {mean: 2}}}, {name: b, "
            + "severity: {discrete: {values: [0, 3], probabilities: [0.5, 0.5]}}}]";
        foreach (
            (string triggers, double both) in new[]
            {
                ("independent", 0.15),
                ("comonotonic", 0.3),
                ("exclusive", 0),
            }
        )
        {
            string outcomes =
                $"[{{units: [a, b], probability: {both}}}, {{units: [a], probability: "
                + $"{0.3 - both}}}, {{units: [b], probability: {0.5 - both}}}]";
            Result table = sandbox.Run(
                Job($"{Units}, shocks: [{{name: s, rate: 2, outcomes: {outcomes}}}]")
            );
            Result direct = sandbox.Run(
                Job(
                    $"{Units}, shocks: [{{name: s, rate: 2, hits: {{a: 0.3, b: "
                        + $"0.5}}, triggers: {triggers}}}]"
                )
            );
            ModelResults.AssertSame(table, direct);
            ModelResults.Same(
                table.Unit("b").Levels[1].ValueAtRiskContribution,
                direct.Unit("b").Levels[1].ValueAtRiskContribution,
                triggers
            );
        }
    }

    [Theory]
    [InlineData("independent", false)]
    [InlineData("comonotonic", false)]
    [InlineData("exclusive", false)]
    [InlineData("independent", true)]
    [InlineData("comonotonic", true)]
    [InlineData("exclusive", true)]
    public void A_pool_equals_its_members(string triggers, bool firstLossOnly)
    {
        Result pool = sandbox.Run(Book("{name: a, count: 3, ownRate: 0.1}", "a: 0.2"));
        Result members = sandbox.Run(
            Book(
                "{name: a, ownRate: 0.1}, {name: b, ownRate: 0.1}, {name: c, ownRate: 0.1}",
                "a: 0.2, b: 0.2, c: 0.2"
            )
        );
        ModelResults.AssertSame(members, pool);
        ModelResults.Same(
            members.Shock("s").Levels[0].ExpectedShortfallContribution,
            pool.Shock("s").Levels[0].ExpectedShortfallContribution,
            "shock"
        );

        string Book(string units, string hits) =>
            Job(
                $"firstLossOnly: {firstLossOnly}, units: [{units}, {{name: z}}], shocks: "
                    + $"[{{name: s, rate: 1.5, hits: {{{hits}, z: 0.3}}, triggers: {triggers}}}]"
            );
    }

    [Theory]
    [MemberData(nameof(Check.Seeds), 16, MemberType = typeof(Check))]
    public void The_engines_agree_on_random_models(int seed)
    {
        var random = new Random(seed);
        bool isWide = seed % 4 == 0;
        string[] laws = isWide
            ? ["constant: {value: 1}", "constant: {value: 2.5}", "constant: {value: 7}"]
            :
            [
                "constant: {value: 2}",
                "discrete: {values: [0, 1, 5], probabilities: [0.2, 0.5, 0.3]}",
                "gamma: {shape: 2, scale: 1.5}",
                "lognormal: {mu: 0, sigma: 0.6}",
            ];
        int[] counts =
        [
            .. Enumerable
                .Range(0, isWide ? 70 : random.Next(2, 5))
                .Select(_ => random.Pick(1, 1, 2, isWide ? 3 : 30)),
        ];
        IEnumerable<string> units = counts.Select(
            (count, j) =>
                $"{{name: u{j}, count: {count}, ownRate: "
                + $"{random.LogUniform(0.003, 0.3)}, severity: {{{random.Pick(laws)}}} "
                + "}"
        );
        IEnumerable<string> shocks = Enumerable
            .Range(0, isWide ? 1 : random.Next(1, 3))
            .Select(e =>
            {
                string triggers = isWide
                    ? "independent"
                    : random.Pick("independent", "independent", "comonotonic", "exclusive");
                IEnumerable<string> hits = counts.Select(
                    (_, j) =>
                        $"u{j}: {random.LogUniform(0.02, 0.9) / (triggers == "exclusive" ? counts.Sum() : 1)}"
                );
                return $"{{name: s{e}, rate: {random.LogUniform(0.1, 2)}, triggers: "
                    + $"{triggers}, hits: {{{string.Join(", ", hits)}}} }}";
            });
        sandbox.RunBoth(
            Job(
                $"firstLossOnly: {seed % 3 == 0}, units: "
                    + $"[{string.Join(", ", units)}], shocks: [{string.Join(", ", shocks)}]"
            ),
            50_000
        );
    }

    [Fact]
    public void Two_hundred_units_need_no_subsets()
    {
        IEnumerable<int> all = Enumerable.Range(1, 200);
        string model =
            $"units: [{string.Join(", ", all.Select(j => $"{{name: u{j}}}"))}], "
            + "shocks: [{name: s, rate: 2, hits: "
            + $"{{{string.Join(", ", all.Select(j => $"u{j}: {j / 1000.0}"))}}} }}]";
        Result result = sandbox.Run(Job(model, "one: {fatalRate: {units: [u200]}}"));
        Check.Close(
            2 * 0.2 * all.SkipLast(1).Aggregate(1.0, (product, j) => product * (1 - (j / 1000.0))),
            result.Answer("one"),
            1e-11
        );
        Assert.Contains(
            "exportFatalRates: would list more than",
            sandbox.Refusal(Job($"{model}, exportFatalRates: true"))
        );
    }

    [Fact]
    public void The_fatal_rates_are_listed_on_request()
    {
        string[][] rows = sandbox.Export(
            Windstorm("comonotonic", more: "exportFatalRates: true"),
            "fatal-rates.csv"
        );
        Assert.Equal(["units", "F + G", "G", "F"], rows.Select(row => row[0]));
        Assert.Equal([4, 2, 1], rows[1..].Select(row => Math.Round(row[2].Number(), 12)));
    }

    [Fact]
    public void First_losses_have_the_Marshall_Olkin_law()
    {
        Result result = sandbox.Run(
            Job(
                "firstLossOnly: true, units: [{name: a, ownRate: 0.1}, {name: b, "
                    + "ownRate: 0.2}], shocks: [{name: s, rate: 0.5, hits: {a: 0.4, b: "
                    + "0.6}}]",
                "both: {jointProbability: {at: {a: 1, b: 1}}}, cov: {covariance: "
                    + "{between: [a, b]}}, two: {kthLoss: {k: 2, within: 1}}"
            )
        );
        (double a, double b, double neither) = (Math.Exp(-0.3), Math.Exp(-0.5), Math.Exp(-0.68));
        Check.Close(1 - a - b + neither, result.Answer("both"), 1e-12);
        Check.Close(1 - a - b + neither, result.Answer("two"), 1e-11);
        Check.Close(neither - (a * b), result.Answer("cov"), 1e-12);
        Check.Close(((1 - a) * 2 / 3) + ((1 - b) * 3 / 5), result.Shock("s").Mean.Value, 1e-12);
    }

    [Theory]
    [InlineData("gaussian: {kendallTau: 0.5}")]
    [InlineData("studentT: {correlation: [[1, -0.5], [-0.5, 1]], degreesOfFreedom: 3}")]
    [InlineData("gumbel: {theta: 60}")]
    [InlineData("clayton: {kendallTau: 0.6}")]
    [InlineData("frechet: {upper: 0.3, lower: 0.5}")]
    public void The_engines_agree_on_coupled_severities(string copula) =>
        sandbox.RunBoth(
            Windstorm(
                "independent",
                ", severity: {weibull: {shape: 0.9, scale: 2}}",
                $"severityCopula: {{{copula}}}"
            ),
            40_000
        );

    [Theory]
    [InlineData("discrete: {values: [0, 2, 9], probabilities: [0.1, 0.6, 0.3]}")]
    [InlineData("pareto: {shape: 9, minimum: 2}")]
    public void Comonotonic_equal_losses_are_one_loss_of_twice_the_size(string law)
    {
        string twice = law.Replace("2", "4").Replace("9]", "18]");
        Result sum = sandbox.Run(
            Job($"units: [{{name: a, ownRate: 1.5, severity: {{{twice}}} }}]")
        );
        Result pair = sandbox.Run(
            Job(
                $"units: [{{name: a, count: 2, severity: {{{law}}} }}], shocks: [{{name: "
                    + "s, rate: 1.5, hits: {a: 1} }], severityCopula: {comonotonic: {} }"
            )
        );
        ModelResults.AssertSame(sum, pair);
    }

    [Fact]
    public void A_discrete_loss_is_coupled_with_a_continuous_one() =>
        sandbox.RunBoth(
            Job(
                """
                units: [{name: a, severity: {discrete: {values: [1, 6], probabilities: [0.8, 0.2]}}}, {name: b, severity: {gamma: {shape: 0.7, scale: 3}}}, {name: c}],
                shocks: [{name: s, rate: 0.8, hits: {a: 0.9, b: 0.6, c: 0.3}, triggers: comonotonic}], severityCopula: {gumbel: {theta: 3}}
                """.ReplaceLineEndings(" ")
            )
        );

    [Fact]
    public void Three_coupled_units_are_simulated_and_keep_their_exact_moments()
    {
        const string Law = "severity: {lognormal: {mu: 0, sigma: 0.5}}";
        string job = Job(
            $"units: [{{name: a, count: 2, {Law}}}, {{name: b, {Law}}}], shocks: "
                + "[{name: s, rate: 2, hits: {a: 1, b: 1} }], severityCopula: "
                + $"{{gaussian: {{kendallTau: {1.0 / 3}}} }}",
            "second: {moment: {order: 2, central: true}}, third: "
                + "{moment: {order: 3, central: true}}"
        );
        Result result = sandbox.Run(job, "--trials", "50000");
        Assert.Equal(Method.Simulation, result.Method);
        Assert.Contains(result.Warnings, warning =>
            warning.Contains("3 losses whose sizes the severity copula couples")
        );
        Check.Close(
            2 * ((3 * Math.Exp(0.5)) + (6 * Math.Exp(0.375))),
            result.Answer("second"),
            1e-9
        );
        Check.Close(
            2 * ((3 * Math.Exp(1.125)) + (18 * Math.Exp(0.875)) + (6 * Math.Exp(0.75))),
            result.Answer("third"),
            1e-8
        );
        Check.WithinChance(Math.Sqrt(result.Answer("second")), result.Total.StandardDeviation.Of());
        Assert.Contains("has no analytic total", sandbox.Refusal(job, "--method", "analytic"));
    }

    [Fact]
    public void The_moment_fit_has_the_three_moments()
    {
        // The windstorm's total with independent Lomax losses has the cumulants 55, 205 and 1845.
        var law = ShockPlatform.Engine.Measures.GeneralizedF.Fit(new(55, 205, 1845));
        double[] raw =
        [
            .. Enumerable
                .Range(1, 3)
                .Select(n =>
                    Enumerable
                        .Range(0, n)
                        .Aggregate(1.0, (product, i) =>
                            product * law.Scale * (law.K + i) / (law.Alpha - i - 1)
                        )
                ),
        ];
        Assert.Equal(
            [55, 205 + (55 * 55), 1845 + (3 * 55 * 205) + (55 * 55 * 55)],
            raw.Select(moment => Math.Round(moment, 6))
        );
        double quantile = sandbox
            .Run(Windstorm("comonotonic", Lomax, queries: "q: {momentFitQuantile: {level: 0.995}}"))
            .Answer("q");
        Check.Close(
            0.995,
            FisherSnedecor.CDF(
                2 * law.K,
                2 * law.Alpha,
                law.Alpha / (law.K * law.Scale) * quantile
            ),
            1e-9
        );
        Assert.Contains(
            "the skewness must lie between",
            sandbox.Refusal(
                Windstorm("independent", queries: "q: {momentFitQuantile: {level: 0.9}}")
            )
        );
    }

    [Theory]
    [InlineData(
        "shocks: [{name: s, rate: 1, hits: {a: 0.7, b: 0.7}, triggers: exclusive}]",
        "the probabilities of 's' add up to 1.4"
    )]
    [InlineData(
        "shocks: [{name: s, rate: 1, hits: {aa: 0.5}}]",
        "hits.aa: 'aa' is not one of the units. Did you mean 'a'?"
    )]
    [InlineData("shocks: [{name: s, hits: {a: 0.5}}]", "rate: is missing")]
    [InlineData("shocks: [{name: s, rate: 1}]", "hits: is missing")]
    [InlineData(
        "shocks: [{name: s, rate: 1, hits: {a: 1}, outcomes: [{units: [a], probability: 1}]}]",
        "stands in place of hits"
    )]
    [InlineData(
        "shocks: [{name: s, rate: 1, outcomes: [{units: [a, a], probability: 1}]}]",
        "'a' is repeated"
    )]
    [InlineData(
        "severityCopula: {gaussian: {correlation: [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]]}}",
        "its least eigenvalue is -0.8"
    )]
    [InlineData(
        "severityCopula: {gaussian: {correlation: [[1, 0.5], [0.5, 1]]}}",
        "must have 3 rows of 3 numbers"
    )]
    [InlineData(
        "severityCopula: {gaussian: {correlation: [[1, 0.5, 0], [0.4, 1, 0], [0, 0, 1]]}}",
        "must be symmetric"
    )]
    [InlineData("severityCopula: {gaussian: {kendallTau: -0.5}}", "not positive semi-definite")]
    [InlineData("severityCopula: {studentT: {kendallTau: 0.5}}", "degreesOfFreedom: is missing")]
    [InlineData("severityCopula: {plackett: {theta: 2}}", "is a copula in two dimensions only")]
    [InlineData("severityCopula: {countermonotonic: {}}", "is a copula in two dimensions only")]
    [InlineData("severityCopula: {frank: {theta: -2}}", "in 3 dimensions, from 0 to 300")]
    [InlineData("severityCopula: {clayton: {theta: -0.6}}", "in 3 dimensions, from -0.5")]
    [InlineData("severityCopula: {gumbel: {targetCorrelation: 0.5}}", "only serves a countCopula")]
    [InlineData("returnPeriods: [0.5]", "returnPeriods[0]: 0.5 is not allowed")]
    public void A_bad_model_is_refused(string keys, string fault) =>
        Assert.Contains(
            fault,
            sandbox.Refusal(
                Job($"units: [{{name: a{Lomax}}}, {{name: b{Lomax}}}, {{name: c{Lomax}}}], {keys}")
            )
        );

    [Fact]
    public void An_infinite_variance_has_no_correlation() =>
        Assert.Contains(
            "the variance for 'F' is infinite",
            sandbox.Refusal(
                Windstorm(
                    "independent",
                    ", severity: {lomax: {shape: 1.5, scale: 1}}",
                    queries: "r: {correlation: {between: [F, G]}}"
                )
            )
        );
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.References;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.References.LatticeReference;

namespace ShockPlatform.Tests.Engine.Models.CreditRiskPlus;

public sealed class ExtendedCreditTests : IDisposable
{
    private const int Length = 160;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("fft")]
    [InlineData("recursion")]
    public void Dependent_factors_with_losses_by_cause_match_direct_integration(string algorithm)
    {
        Result result = sandbox.Run(
            $"analytic: {{algorithm: {algorithm}}}\n"
                + """
                model:
                  creditRiskPlus:
                    factorCovariance: 0.2
                    factors: [{name: f, variance: 0.7}, {name: g, variance: 0.45}]
                    units:
                      - {name: a, exposure: 100, pd: 0.5, weights: {f: 0.6}, severityByFactor: {f: {discrete: {values: [1, 3], probabilities: [0.5, 0.5]}}}}
                      - {name: b, exposure: 200, pd: 0.4, weights: {g: 1}}
                """
        );
        JointReference
            .Mixed(
                t => Math.Pow(t, 4) * Math.Exp(-5 * t),
                t =>
                    JointReference.Of(
                        Poisson(0.2, Length),
                        Compound(
                            NegativeBinomial(t / 0.5, 0.5 * 0.3, 50),
                            [0, 0.5, 0, 0.5],
                            Length
                        ),
                        Compound(NegativeBinomial(t / 0.25, 0.25 * 0.4, 50), [0, 0, 1], Length)
                    )
            )
            .AssertMatches(result, result.By("factor"), 100);
        Results.AssertAddsUp(result);
    }

    [Theory]
    [InlineData("fft")]
    [InlineData("recursion")]
    public void A_tempered_stable_factor_gives_a_count_of_that_family(string algorithm)
    {
        Result result = sandbox.Run(
            $"analytic: {{algorithm: {algorithm}}}\n"
                + """
                model:
                  creditRiskPlus:
                    byFactor: true
                    factors: [{name: f, variance: 0.35, stableIndex: 0.3}]
                    units: [{name: a, exposure: 1, rate: 4, weights: {f: 0.75}}]
                """
        );
        JointReference
            .Of(
                Poisson(1, Length),
                CountReference.TemperedStable(3, 0.3, Math.Pow(2, 0.7) / 0.3, 2, Length)
            )
            .AssertMatches(result, result.By("factor"));
        Check.Close(Math.Sqrt(4 + (9 * 0.35)), result.Total.StandardDeviation.Value, 1e-12);
    }

    [Fact]
    public void A_groups_losses_are_each_rounded_on_their_own()
    {
        Result result = sandbox.Run(
            """
            model:
              creditRiskPlus:
                lossUnit: 10
                units: [{name: a, exposure: 10, pd: 0.3}, {name: b, rate: 0}]
                groups: [{name: both, rate: 0.5, outcomes: [{probability: 1, losses: {a: 13, b: 26}}]}]
            """
        );

        // The own defaults, and the four ways to round the group's two losses, are independent
        // Poisson counts.
        (double Rate, int A, int B)[] kinds =
        [
            (0.3, 1, 0),
            (0.5 * 0.7 * 0.4, 1, 2),
            (0.5 * 0.3 * 0.4, 2, 2),
            (0.5 * 0.7 * 0.6, 1, 3),
            (0.5 * 0.3 * 0.6, 2, 3),
        ];
        var byKind = JointReference.Of([
            .. kinds.Select(kind =>
                Compound(Poisson(kind.Rate, 30), [.. new double[kind.A + kind.B], 1], Length)
            ),
        ]);
        double[] Part(Func<int, double> share) =>
            Tabulate(Length, s => kinds.Select((_, k) => share(k) * byKind.Parts[k][s]).Sum());
        double OfA(int k) => (double)kinds[k].A / (kinds[k].A + kinds[k].B);
        (byKind with { Parts = [Part(OfA), Part(k => 1 - OfA(k))] }).AssertMatches(
            result,
            result.Units,
            10
        );
        (byKind with { Parts = [byKind.Parts[0], Part(k => k == 0 ? 0 : 1)] }).AssertMatches(
            result,
            result.By("group"),
            10
        );
    }

    [Fact]
    public void A_beta_loss_given_default_is_the_same_inline_and_in_a_table()
    {
        sandbox.Write("book.csv", "name,exposure,lgd,LGD SD,pd\na,100,0.4,0.2,0.5\nb,30,1,0,0.2\n");
        Result table = sandbox.Run("model: {creditRiskPlus: {portfolio: {file: book.csv}}}");
        Result inline = sandbox.Run(
            "model: {creditRiskPlus: {units: [{name: a, exposure: 100, lgd: 0.4, "
                + "lgdDeviation: 0.2, pd: 0.5}, {name: b, exposure: 30, pd: 0.2}]}}"
        );
        Result collective = sandbox.Run(
            """
            model:
              collective:
                units:
                  - {name: a, frequency: {poisson: {mean: 0.5}}, severity: {beta: {a: 2, b: 3, scale: 100}}}
                  - {name: b, frequency: {poisson: {mean: 0.2}}, severity: {constant: {value: 30}}}
            """
        );
        Assert.Equal(inline.ResultDigest, table.ResultDigest);
        table.Groupings.Clear();
        Results.AssertAgree(collective, table, 1);
        Check.Close(
            Math.Sqrt((0.5 * 2000) + (0.2 * 900)),
            table.Total.StandardDeviation.Value,
            1e-12
        );
    }

    [Fact]
    public void Bernoulli_defaults_are_binomial_and_within_the_Barbour_Hall_bound()
    {
        string units = string.Join(
            ", ",
            Enumerable.Range(0, 12).Select(i => $"{{name: o{i}, exposure: 1, pd: 0.25}}")
        );
        string Job(string defaults) =>
            "levels: [0.95]\nqueries: {p: {exceedance: {above: 4}}}\nmodel: "
            + $"{{creditRiskPlus: {{defaults: {defaults}, units: [{units}]}}}}";
        Result poisson = sandbox.Run(Job("poisson")),
            bernoulli = sandbox.Run(Job("bernoulli"), "--trials", "100000");
        double[] law = Binomial(12, 0.25);
        Check.WithinChance(law.Skip(5).Sum(), bernoulli.Answers["p"].Estimate());
        Check.WithinChance(
            Dot(Tail(law, 0.95).Weights, SizeBiased(law)),
            bernoulli.Total.Levels[0].ExpectedShortfall.Estimate()
        );
        Check.Close((1 - Math.Exp(-3)) / 4, poisson.Answers["barbourHallBound"].Value, 1e-12);
        Assert.InRange(
            poisson.Answers["p"].Value - bernoulli.Answers["p"].Value,
            0.01,
            poisson.Answers["barbourHallBound"].Value
        );
    }

    [Fact]
    public void Bernoulli_defaults_keep_their_probability_under_factors()
    {
        Result result = sandbox.Run(
            """
            levels: [0.01]
            model:
              creditRiskPlus:
                defaults: bernoulli
                factorCovariance: 0.3
                factors: [{name: f, variance: 2}, {name: g, variance: 0.5, stableIndex: 0.6}]
                units: [{name: a, exposure: 7, pd: 0.6, weights: {f: 0.5, g: 0.3}}]
            """,
            "--trials",
            "100000"
        );
        Check.Close(4.2, result.Units[0].Mean.Value, 1e-10);
        Check.WithinChance(4.2, result.Total.Mean.Estimate());
        Check.WithinChance(7 * Math.Sqrt(0.24), result.Total.StandardDeviation.Estimate());
        Assert.All(result.By("factor"), cause =>
            Check.WithinChance(
                cause.Mean.Value / 0.99,
                cause.Levels[0].ExpectedShortfallContribution.Estimate()
            )
        );
    }

    [Fact]
    public void Interpolated_percentiles_are_linear_between_loss_units()
    {
        Result result = sandbox.Run(
            "levels: [0.3, 0.95]\nmodel: {creditRiskPlus: {lossUnit: 50, "
                + "interpolatedPercentiles: true, units: [{name: a, exposure: 50, rate: 1}]}}"
        );
        Check.Close(
            50 * (2 + ((0.95 - (2.5 / Math.E)) * 6 * Math.E)),
            result.Answers["interpolatedPercentile@0.95"].Value,
            1e-12
        );
        Assert.Equal(0, result.Answers["interpolatedPercentile@0.3"].Value);
    }
}

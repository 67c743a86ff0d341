using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Engine.Methods;

/// <summary>
/// An error is neither far too small nor far too large, and what it cannot say, a warning does.
/// </summary>
public sealed class HonestErrorTests
{
    private const string Once = "frequency: {binomial: {trials: 1, probability: 1}}";

    // From a Poisson-weighted series of incomplete gamma functions.
    [Theory]
    [InlineData(
        "layered",
        5000,
        "gamma: {shape: 0.5, scale: 4000}",
        "attachment: 10200000, limit: 500000",
        440319.6409,
        483317.1489
    )]
    [InlineData(
        "net",
        2000,
        "exponential: {mean: 1000}",
        "attachment: 2190000",
        2165717.1305,
        2180428.9891
    )]
    public void A_stop_loss_on_a_large_book_keeps_its_quantile_off_the_atom(
        string view,
        int claims,
        string size,
        string layer,
        double valueAtRisk,
        double shortfall
    )
    {
        string unit =
            $"{{name: a, frequency: {{poisson: {{mean: {claims}}}}}, severity: "
            + $"{{{size}}}, aggregateLayer: {{{layer}}}}}";
        Result result = JobRunner.Run(
            $"levels: [0.995]\nmodel: {{collective: {{view: {view}, units: [{unit}]}}}}"
        );
        Check.Covers(
            valueAtRisk,
            result.Total.Levels[0].ValueAtRisk.Estimate(),
            referenceError: 1e-9
        );
        Check.Covers(
            shortfall,
            result.Total.Levels[0].ExpectedShortfall.Estimate(),
            referenceError: 1e-9
        );
        Assert.Empty(result.Warnings);
    }

    // The influence function, by quadrature, gives 0.814.
    [Fact]
    public void The_shortfall_of_a_narrow_law_and_its_contributions_have_their_true_errors()
    {
        Result result = Simulate(
            $"{{name: a, {Once}, severity: {{lognormal: {{mean: 1000, cv: 0.02}}}}}}, "
                + $"{{name: b, {Once}, severity: {{gamma: {{mean: 500, cv: 0.001}}}}}}",
            0.999,
            100_000
        );
        Assert.InRange(result.Total.Levels[0].ExpectedShortfall.Error, 0.814 / 1.3, 0.814 * 1.3);
        Assert.InRange(
            result.Units[0].Levels[0].ExpectedShortfallContribution.Error,
            0.814 / 1.3,
            0.814 * 1.3
        );
        Assert.InRange(result.Units[1].Levels[0].ExpectedShortfallContribution.Error, 0.04, 0.1);
    }

    [Theory]
    [InlineData("frequency: {poisson: {mean: 5}}, severity: {lomax: {shape: 2.2, scale: 1000}}")]
    [InlineData(
        "frequency: {poisson: {mean: 5}}, severity: {burr: {shape: 2, power: 1.8, scale: 1000}}"
    )]
    [InlineData("frequency: {extendedLogarithmic: {k: 5, q: 1}}")]
    public void A_deviation_with_no_fourth_moment_is_warned_of_and_covered(string unit)
    {
        Result exact = JobRunner.Run($"model: {{collective: {{units: [{{name: a, {unit}}}]}}}}");
        Result simulated = Simulate($"{{name: a, {unit}}}", 0.99, 50_000);
        Assert.True(simulated.Warns("standard deviation"));
        Check.Covers(
            exact.Total.StandardDeviation.Value,
            simulated.Total.StandardDeviation.Estimate(),
            errors: 2
        );
        Assert.Equal(exact.Total.Mean, simulated.Total.ExactMean);
        Assert.Null(exact.Total.ExactMean);
    }

    [Fact]
    public void A_limit_on_each_claim_restores_the_standard_errors() =>
        Assert.Empty(
            Simulate(
                "{name: a, frequency: {poisson: {mean: 5}}, severity: {lomax: "
                    + "{shape: 2.2, scale: 1000}}, occurrenceLayer: {limit: 5000}}",
                0.99,
                50_000
            ).Warnings
        );

    [Fact]
    public void Groups_and_contributions_to_VaR_that_rest_on_few_losses_are_warned_of()
    {
        Result result = JobRunner.Run(
            """
            levels: [0.99]
            method: simulation
            simulation: {trials: 20000}
            model:
              creditRiskPlus:
                groupBy: [desk]
                units:
                  - {name: many, exposure: 1.37, rate: 500, labels: {desk: retail}}
                  - {name: rare, exposure: 3.1, pd: 0.005, labels: {desk: corporate}}
            """
        );
        Assert.True(
            result.Warns(
                "2 groups by 'desk', such as 'corporate', rest on few losses: "
                    + "1 to expected shortfall and 1 to VaR"
            ),
            $"{result.Warnings}"
        );
    }

    // By integrating the binomial probabilities against the beta law.
    [Fact]
    public void A_contagion_piled_at_its_ends_is_integrated_with_no_warning()
    {
        static string Unit(string name, double p) =>
            $"{{name: {name}, frequency: {{binomial: {{trials: 5, probability: {p}}}}}}}";
        Result result = JobRunner.Run(
            "levels: [0.999]\nmodel: {collective: {frequencyContagion: {variance: "
                + $"100}}, units: [{Unit("a", 0.2)}, {Unit("b", 0.4)}, {Unit("c", 0.9)}]}}}}"
        );
        Check.Close(13.217037779, result.Total.Levels[0].ExpectedShortfall.Value, 1e-9);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData("analytic")]
    [InlineData("simulation")]
    public void An_infinite_contribution_has_no_error(string method)
    {
        Result result = JobRunner.Run(
            $$"""
            levels: [0.9]
            method: {{method}}
            model:
              commonShock:
                units: [{name: wild, ownRate: 1, severity: {lomax: {shape: 0.9, scale: 1} } }, {name: tame, severity: {exponential: {mean: 2} } }]
                shocks: [{name: storm, rate: 1, hits: {wild: 0.5, tame: 0.5} }]
            """
        );
        Figure[] infinite =
        [
            .. result
                .Units.Concat(result.By("shock"))
                .Select(row => row.Levels[0].ExpectedShortfallContribution)
                .Where(share => double.IsInfinity(share.Value)),
        ];
        Assert.Equal([0, 0, 0], infinite.Select(share => share.Error));
        Assert.All(result.By("shock"), row =>
            Assert.True(double.IsFinite(row.Levels[0].ValueAtRiskContribution.Error))
        );
    }

    // Gamma claims of one scale share any total in proportion to their shapes, so a line's part of
    // ES is a double series.
    [Fact]
    public void A_small_line_gets_its_contribution_to_a_thousandth_of_its_own_size()
    {
        Result result = JobRunner.Run(
            """
            levels: [0.995]
            model:
              collective:
                units:
                  - {name: large, frequency: {poisson: {mean: 2}}, severity: {gamma: {shape: 400, scale: 1}}}
                  - {name: small, frequency: {poisson: {mean: 30}}, severity: {gamma: {shape: 0.5, scale: 1}}}
            """
        );
        double quantile = result.Total.Levels[0].ValueAtRisk.Value;
        double Term(int large, int small) =>
            MathNet.Numerics.Distributions.Poisson.PMF(2, large)
            * MathNet.Numerics.Distributions.Poisson.PMF(30, small)
            * 0.5
            * small
            * MathNet.Numerics.SpecialFunctions.GammaUpperRegularized(
                (400 * large) + (0.5 * small) + 1,
                quantile
            );
        double truth =
            Enumerable
                .Range(0, 25)
                .Sum(large => Enumerable.Range(1, 90).Sum(small => Term(large, small))) / 0.005;
        Figure share = result.Units[1].Levels[0].ExpectedShortfallContribution;
        Check.Close(truth, share.Value, 1e-3);
        Assert.InRange(share.Error, 0, 1e-3 * truth);
    }

    private static Result Simulate(string units, double level, int trials) =>
        JobRunner.Run(
            $"levels: [{level}]\nmethod: simulation\nsimulation: {{trials: "
                + $"{trials}}}\nmodel: {{collective: {{units: [{units}]}}}}"
        );
}

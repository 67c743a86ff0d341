using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Pipeline.Treaties;

public sealed class TreatyTests : IDisposable
{
    private const string Claims =
        "collective: {units: [{name: a, frequency: {poisson: {mean: 2}}, severity: {constant: {value: 10}}}]}";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    // Each claim fills the layer, so it recovers 4 min(N, 2) and reinstates once if N > 0.
    [Fact]
    public void A_reinstated_layer_has_its_closed_form()
    {
        Result result = Run(
            Claims,
            "{name: x, per: loss, attachment: 5, limit: 4, reinstatements: [0.5], premium: 2}"
        );
        double any = 1 - Math.Exp(-2);
        double two = 1 - (3 * Math.Exp(-2));
        TreatyFigures treaty = result.Reinsurance.Treaties[0];
        Assert.Equal(4 * (any + two), treaty.ExpectedRecovery.Value, 1e-9);
        Assert.Equal(any, treaty.AttachmentProbability.Value, 1e-12);
        Assert.Equal(two, treaty.ExhaustionProbability.Value, 1e-12);
        Assert.Equal(4 * (any + two) / (1 + (0.5 * any)), treaty.PurePremium.Value, 1e-9);
        Assert.Equal(0.5, treaty.RateOnLine.Value);
        Assert.Equal(20 - (4 * (any + two)) + any, result.Total.Mean.Value, 1e-8);
    }

    // One exponential loss of mean 10: E[min(max(X - a, 0), l)] = 10 (exp(-a / 10) - exp(-(a + l) /
    // 10)).
    [Fact]
    public void A_stop_loss_on_a_density_is_within_its_errors_of_the_closed_form()
    {
        const string One =
            "collective: {units: [{name: a, frequency: {binomial: {trials: 1, probability: 1}}, severity: {gamma: {shape: 1, scale: 10}}}]}";
        Result result = Run(One, "{name: s, per: year, attachment: 13, limit: 7}");
        TreatyFigures treaty = result.Reinsurance.Treaties[0];
        AssertHolds(10 * (Math.Exp(-1.3) - Math.Exp(-2)), treaty.ExpectedRecovery);
        AssertHolds(Math.Exp(-1.3), treaty.AttachmentProbability);
        AssertHolds(Math.Exp(-2), treaty.ExhaustionProbability);
        AssertHolds((10 * Math.Log(100)) - 7, result.Total.Levels[0].ValueAtRisk);
        AssertHolds((10 * Math.Log(100)) + 3, result.Total.Levels[0].ExpectedShortfall);
    }

    // Two exponential losses of mean 5 in each event: their sum has the stop loss exp(-x / 5) (10 +
    // x).
    [Fact]
    public void A_layer_on_the_sum_of_uncertain_losses_is_exact_though_the_net_is_simulated()
    {
        const string Pair =
            "commonShock: {units: [{name: a, count: 2, severity: {gamma: {shape: 1, scale: 5}}}], shocks: [{name: s, rate: 3, hits: {a: 1}}]}";
        Result result = Run(Pair, "{name: x, per: event, attachment: 15, limit: 10}");
        Assert.Equal(Method.Simulation, result.Method);
        AssertHolds(
            3 * ((25 * Math.Exp(-3)) - (35 * Math.Exp(-5))),
            result.Reinsurance.Treaties[0].ExpectedRecovery
        );
    }

    [Fact]
    public void A_heavy_tail_keeps_its_shortfall_under_a_stop_loss_below_the_quantile()
    {
        const string Heavy =
            "collective: {units: [{name: a, frequency: {poisson: {mean: 5}}, severity: {lomax: {shape: 1.5, scale: 10}}}]}";
        Result result = Run(Heavy, "{name: s, per: year, attachment: 100, limit: 50}");
        Figure gross = result.Reinsurance.Gross.Levels[0].ExpectedShortfall;
        Assert.Equal(
            gross.Value - 50,
            result.Total.Levels[0].ExpectedShortfall.Value,
            2e-4 * gross.Value
        );
        Assert.Equal(double.PositiveInfinity, result.Total.StandardDeviation.Value);
    }

    [Fact]
    public void The_released_layer_keys_give_the_same_net()
    {
        const string Unit =
            "collective: {units: [{name: a, frequency: {poisson: {mean: 4}}, severity: {lognormal: {mu: 2, sigma: 1}}";
        Result keyed = JobRunner.Run(
            $"levels: [0.99]\nmodel: {{{Unit}, occurrenceLayer: {{attachment: 10, limit: 30}}}}], view: net}}}}"
        );
        Result result = Run($"{Unit}}}]}}", "{name: x, per: loss, attachment: 10, limit: 30}");
        Assert.Equal(keyed.Total, result.Total);
    }

    [Fact]
    public void Yearly_terms_are_used_up_in_the_order_of_the_dates()
    {
        sandbox.Write("years.csv", "year,day,event,unit,loss\n1,200,7,late,30\n1,20,8,early,30\n");
        Result result = sandbox.Run(
            "levels: [0.5]\nmodel: {yearLosses: {years: 2, losses: {file: years.csv}}, reinsurance: [{name: x, per: event, attachment: 10, aggregateLimit: 25}]}"
        );
        Assert.Equal(
            [("early", 5.0), ("late", 12.5)],
            result.Units.Select(unit => (unit.Name, unit.Mean.Value)).Order()
        );
    }

    [Fact]
    public void Exceedance_curves_and_files_are_net()
    {
        sandbox.Write("a.csv", "EventID,Rate,Loss\n1,0.05,100\n2,0.5,10\n");
        Result result = sandbox.Run(
            "model: {commonShock: {eventTables: [{unit: a, events: {file: a.csv}}], returnPeriods: [50]}, reinsurance: [{name: =x, per: event, attachment: 40}]}",
            "--out",
            sandbox.PathOf("out")
        );
        Assert.Equal(40, result.Answers["oep@50"].Value, 1e-9);
        Assert.Contains("1,2,1,50,40", File.ReadAllText(sandbox.PathOf("out/ept.csv")));
        Assert.StartsWith("'=x,3,", File.ReadAllLines(sandbox.PathOf("out/treaties.csv"))[1]);
        Assert.Contains(
            "Gross, ceded and net",
            File.ReadAllText(sandbox.PathOf("out/report.html"))
        );
    }

    [Theory]
    [InlineData(
        "{name: x, per: loss, subject: [b]}",
        "reinsurance[0].subject[0]: 'b' is not one of the units"
    )]
    [InlineData("{name: x, attachment: 5}", "reinsurance[0].per: is missing")]
    [InlineData(
        "{name: x, per: loss, attachment: 5, reinstatements: [1]}",
        "reinstatements: need a limit"
    )]
    [InlineData(
        "{name: x, per: loss, limit: 5, reinstatements: [1], aggregateLimit: 9}",
        "aggregateLimit cannot stand"
    )]
    [InlineData(
        "{name: x, per: loss, limit: 5, reinstatements: [1], premium: 6}",
        "premium: 6 makes a reinstatement cost more"
    )]
    [InlineData(
        "{name: x, share: 0.6}, {name: y, share: 0.5}",
        "reinsurance[1]: the treaties x, y overlap"
    )]
    [InlineData(
        "{name: x, per: loss, attachment: 1}, {name: y, per: year, attachment: 50}",
        "could together recover more"
    )]
    [InlineData("{name: x, share: 0.1}, {name: x, share: 0.1}", "'x' is repeated")]
    public void A_bad_treaty_is_refused_at_its_line(string treaties, string fault)
    {
        string refusal = sandbox.Refusal($"model:\n  {Claims}\n  reinsurance: [{treaties}]");
        Assert.StartsWith("job.yaml:3: ", refusal);
        Assert.Contains(fault, refusal);
    }

    [Fact]
    public void Layers_that_lie_above_each_other_in_their_yearly_terms_do_not_overlap()
    {
        Result result = Run(
            Claims,
            "{name: x, per: loss, limit: 10, aggregateLimit: 20}, {name: y, per: loss, limit: 10, aggregateDeductible: 20}"
        );
        Assert.Equal(0, result.Total.Levels[0].ExpectedShortfall.Value);
    }

    private static void AssertHolds(double truth, Figure figure)
    {
        Assert.Equal(truth, figure.Value, figure.Error + 1e-12);
        Assert.True(figure.Error < 1e-4 * truth, $"{figure}");
    }

    private static Result Run(string model, string treaties) =>
        JobRunner.Run(
            $"levels: [0.99]\nsimulation: {{trials: 20000}}\nmodel: {{{model}, reinsurance: [{treaties}]}}"
        );
}

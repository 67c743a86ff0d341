using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Allocation;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Engine.Models.CreditRiskPlus;
using ShockPlatform.Numerics.Lanes;
using ShockPlatform.Numerics.Random;
using ShockPlatform.Tests.Support;
using Result = ShockPlatform.Contracts.V1.Result;

namespace ShockPlatform.Tests.Engine.Methods.Simulation;

public sealed class ImportanceSamplingTests : IDisposable
{
    private const string Top = "levels: [0.99, 0.9999]\nsimulation: {importanceSampling: true}\n";
    private const string Obligors =
        "factors: [{name: f, variance: 0.8}, {name: g, variance: 1.5}], units: "
        + "[{name: a, exposure: 7.3, pd: 0.6, weights: {f: 0.7}}, {name: b, exposure: "
        + "2.1, pd: 0.9, weights: {f: 0.2, g: 0.8}}, {name: c, exposure: 30, pd: 0.05}]";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("creditRiskPlus: {" + Obligors + "}")]
    [InlineData("creditRiskPlus: {lossUnit: 2, " + Obligors + "}")]
    [InlineData("creditRiskPlus: {lossUnit: 1, factorCovariance: 0.4, " + Obligors + "}")]
    [InlineData(
        "creditRiskPlus: {severity: {discrete: {values: [0.5, 1], probabilities: [0.5, 0.5]}}, "
            + Obligors
            + "}"
    )]
    [InlineData(
        "commonShock: {units: [{name: a, count: 500, ownRate: 0.01}, {name: b, "
            + "severity: {gamma: {shape: 2, scale: 3}}}], shocks: [{name: s, rate: "
            + "0.4, hits: {a: 0.03, b: 0.6}}]}"
    )]
    [InlineData(
        "commonShock: {units: [{name: a, count: 3}, {name: b, severity: {discrete: "
            + "{values: [0, 4], probabilities: [0.5, 0.5]}}}], shocks: [{name: s, rate: 2, "
            + "hits: {a: 0.2, b: 0.6}, triggers: comonotonic}]}"
    )]
    [InlineData("commonShock: {eventTables: [{unit: a, events: {file: events.csv}}]}")]
    public void Weighted_trials_agree_with_the_analytic_figures(string model)
    {
        sandbox.Write("events.csv", "id,rate,mean\n1,0.5,3\n2,0.02,40\n3,0.001,150\n");
        string job = $"{Top}model: {{{model}}}";
        Result exact = sandbox.RunBoth(job, 40_000);
        Result weighted = sandbox.Run(job, "--method", "simulation", "--trials", "40000");

        // Only contributions to VaR may be rough: in so small a book they jump from one total to
        // the next.
        Assert.All(WarningsOnTrials(weighted), warning =>
            Assert.Contains("few losses: 0 to expected shortfall", warning)
        );
        Check.WithinChance(
            exact.Total.Levels[1].ValueAtRisk.Value,
            weighted.Total.Levels[1].ValueAtRisk.Of()
        );
        Assert.InRange(weighted.Total.Levels[1].ExpectedShortfall.Of().RelativeError, 0, 0.01);
        Assert.Equal(
            weighted.ResultDigest,
            sandbox
                .Run(job, "--method", "simulation", "--trials", "40000", "--threads", "1")
                .ResultDigest
        );
    }

    [Fact]
    public void Its_intervals_hold_the_exact_figures_as_often_as_they_claim()
    {
        var random = new Random(1);
        double[] losses = [.. Enumerable.Range(0, 200).Select(_ => random.LogUniform(5, 200))];
        var factor = new CreditFactor(
            0.7,
            [.. Enumerable.Range(0, 200)],
            [.. losses.Select(_ => 0.8)]
        );
        var model = new CreditRiskPlusModel(
            new CreditBook(losses, [.. losses.Select(_ => 0.03)], [factor]),
            1
        );
        double[] levels = [0.9997];
        RiskFigures exact = Engines.Analyse(model, levels);
        var plan = new ImportancePlan(model, levels);
        RiskFigures[] runs =
        [
            .. Enumerable
                .Range(1, 200)
                .Select(seed =>
                    Run(new SimulationEngine(model, levels, (ulong)seed) { Importance = plan })
                ),
        ];

        // A right method leaves these ranges about once in a thousand.
        Assert.InRange(Held(figures => figures.Levels[0].ExpectedShortfall), 179, 199);
        Assert.InRange(Held(figures => figures.Levels[0].ValueAtRisk), 179, 200);
        Assert.InRange(Held(figures => figures.Shares[0].Levels[0].ExpectedShortfall[0]), 179, 200);

        int Held(Func<RiskFigures, Estimate> figure) =>
            runs.Count(run =>
                Math.Abs(figure(run).Value - figure(exact).Value) <= 1.96 * figure(run).Error
            );

        static RiskFigures Run(SimulationEngine engine) =>
            new TailReplay(
                engine,
                engine.Merge([engine.Shard(new TrialRange(0, 4096), 4096, default)]),
                []
            ).Allocate(ShockPlatform.Numerics.Workers.One);
    }

    [Fact]
    public void A_target_error_is_met_with_few_trials()
    {
        Result result = sandbox.Run(
            "levels: [0.999999]\nmethod: simulation\nsimulation: {importanceSampling: "
                + $"true, targetError: 0.002}}\nmodel: {{creditRiskPlus: {{{Obligors}}}}}"
        );
        Assert.InRange(result.Total.Levels[0].ExpectedShortfall.Of().RelativeError, 0, 0.002);
        Assert.InRange(result.Simulation.Trials, 8192, 500_000);
    }

    [Fact]
    public void The_cross_check_and_stand_alone_capital_use_the_weighted_trials()
    {
        string job =
            $"{Top}model: {{creditRiskPlus: {{lossUnit: 1, "
            + $"{Obligors}}}}}\ncapital: {{presets: [baselEconomic]}}";
        Result both = sandbox.Run(job, "--method", "both", "--trials", "20000");
        Assert.True(both.CrossCheck.Agrees);
        Assert.Contains(both.CrossCheck.Comparisons, comparison =>
            comparison.Figure == "total.expectedShortfall@0.9999"
        );
        Result weighted = sandbox.Run(job, "--method", "simulation", "--trials", "20000");
        Assert.All(WarningsOnTrials(weighted), warning =>
            Assert.Contains("few losses: 0 to expected shortfall", warning)
        );
    }

    [Theory]
    [InlineData(
        "commonShock: {units: [{name: a, ownRate: 1, severity: {lomax: {shape: 3, scale: 1}}}]}",
        "Only constant, discrete, exponential and gamma"
    )]
    [InlineData(
        "commonShock: {firstLossOnly: true, units: [{name: a, ownRate: 1}]}",
        "It serves creditRiskPlus and commonShock"
    )]
    public void A_model_with_no_tilt_is_refused(string model, string fault) =>
        Assert.Contains(
            fault,
            sandbox.Refusal($"{Top}model: {{{model}}}", "--method", "simulation")
        );

    [Fact]
    public void Normal_pairs_are_Box_and_Mullers_at_every_place_in_a_span()
    {
        var stream = new RandomStream(3);
        double[] uniforms = [.. Enumerable.Range(0, 1006).Select(_ => stream.NextUniform())];
        double[] values = [.. uniforms];
        NormalPairs.Apply(new ExpKernel(1, 0), values);
        for (int i = 0; i < values.Length; i += 2)
        {
            double radius = Math.Sqrt(-2 * Math.Log(uniforms[i]));
            Check.Close(
                Math.Exp(radius * double.CosPi((2 * uniforms[i + 1]) - 1)),
                values[i],
                1e-14
            );
            Check.Close(
                Math.Exp(radius * double.SinPi((2 * uniforms[i + 1]) - 1)),
                values[i + 1],
                1e-14
            );
            double[] alone = uniforms[i..(i + 2)];
            NormalPairs.Apply(new ExpKernel(1, 0), alone);
            Assert.Equal(alone, values[i..(i + 2)]);
        }
    }

    // With such high PDs, Poisson defaults rightly get a warning of their own.
    private static IEnumerable<string> WarningsOnTrials(Result result) =>
        result
            .WarningDetails.Where(warning => warning.Code != "repeatedDefaults")
            .Select(warning => warning.Text);
}

using MathNet.Numerics.Distributions;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Uncertainty;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Running;
using ShockPlatform.Pipeline.Steps;
using ShockPlatform.Tests.Support;
using Xunit.Abstractions;

namespace ShockPlatform.Tests.Pipeline.Uncertainty;

/// <summary>
/// How often the 90% interval holds the VaR of the model that made the data. docs/uncertainty.md
/// has the counts.
/// </summary>
public sealed class IntervalCoverageTests(ITestOutputHelper output)
{
    // The second lowest and the second highest of 39 draws are the ends of a 90% interval.
    private const string Settings =
        "levels: [0.99]\nanalytic: {tolerance: 0.01}\nparameterUncertainty: {draws: 39}\n";

    private static readonly Dictionary<string, Study> Studies = new()
    {
        ["lognormal"] = new(
            "severity: {claims: {file: 0.csv}, family: lognormal}",
            "collective: {units: [{name: a, frequency: {poisson: {mean: 20}}, severity: {lognormal: {mu: 2, sigma: 1}}}]}",
            random => Histories.Claims(random, 10, 20, () => LogNormal.Sample(random, 2, 1))
        ),
        ["tail"] = new(
            "severity: {claims: {file: 0.csv}, family: generalizedPareto}",
            "collective: {units: [{name: a, frequency: {poisson: {mean: 5}}, severity: {generalizedPareto: {shape: 0.4, scale: 10, location: 0}}}]}",
            random =>
                Histories.Claims(random, 12, 5, () =>
                    25 * (Math.Pow(random.NextDouble(), -0.4) - 1)
                )
        ),
        ["contagion"] = new(
            "contagion: {claims: {file: 0.csv}, family: lognormal}",
            "collective: {frequencyContagion: {variance: 0.1}, severityContagion: {variance: 0.05}, units: [{name: a, frequency: {poisson: {mean: 50}}, severity: {lognormal: {mu: 2, sigma: 0.8}}}]}",
            random =>
                Histories.Claims(random, 15, 50, () => LogNormal.Sample(random, 2, 0.8), 0.1, 0.05)
        ),
        ["defaults"] = new(
            "defaultHistory: {counts: {file: 0.csv}}",
            "creditRiskPlus: {factors: [{name: f, variance: 0.5}], units: [{name: a, exposure: 1, rate: 20, weights: {f: 1}}]}",
            random =>
                Histories.Defaults(random, 20, 1000, () => 0.02 * Histories.Factor(random, 0.5))
        ),
    };

    public static TheoryData<string> Names => [.. Studies.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Nine_intervals_in_ten_hold_the_true_value_at_risk(string name)
    {
        Study study = Studies[name];
        double truth = Histories
            .Run($"levels: [0.99]\nmodel: {{{study.Truth}}}")
            .Total.Levels[0]
            .ValueAtRisk.Value;
        int histories = Check.Scaled(4);
        DrawnFigure[] drawn =
        [
            .. Enumerable.Range(1, histories).Select(seed => ValueAtRiskOf(study, seed)),
        ];
        int tooHigh = drawn.Count(figure => figure.Quantile(0.05).Value > truth);
        int tooLow = drawn.Count(figure => figure.Quantile(0.95).Value < truth);
        output.WriteLine(
            $"{name}: {histories - tooHigh - tooLow} of {histories} hold it, {tooLow} lie below and {tooHigh} above"
        );

        // Three standard errors.
        double slack = 3 * Math.Sqrt(0.09 * histories);
        Assert.InRange(tooHigh + tooLow, (0.1 * histories) - slack, (0.1 * histories) + slack);
    }

    // The refit steps alone, since the fit's back-test would take most of the time.
    private static DrawnFigure ValueAtRiskOf(Study study, int seed)
    {
        JobRun run = Histories.Prepare(
            $"{Settings}simulation: {{seed: {seed}}}\ncalibration: {{{study.Calibration}}}",
            study.History(new MathNet.Numerics.Random.MersenneTwister(seed))
        );
        SolvedDraw[] draws =
        [
            .. Enumerable
                .Range(0, run.Plan.RefitSteps)
                .SelectMany(step =>
                    RefitStep
                        .Run((CalibrationJob)run.Resolved, step, Workers.One)
                        .Parse(SolvedDraws.Parser)
                        .Draws
                ),
        ];
        Assert.All(draws, draw => Assert.Empty(draw.Failure));
        return new DrawnFigure(
            [.. draws.Select(draw => draw.Figures.Total.Levels[0].ValueAtRisk.Estimate())],
            failed: 0
        );
    }

    private sealed record Study(string Calibration, string Truth, Func<Random, string> History);
}

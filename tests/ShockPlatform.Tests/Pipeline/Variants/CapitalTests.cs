using System.Globalization;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Tests.Cli;
using ShockPlatform.Tests.Pipeline.Models;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Pipeline.Variants;

public sealed class CapitalTests : IDisposable
{
    private const string Presets =
        "capital: {presets: [solvencyII, swissSolvencyTest, baselEconomic, operationalRisk]}\n";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData(0.001, 29.65)]
    [InlineData(0.01, 92.32)]
    [InlineData(0.03, 128.44)]
    public void IRB_risk_weights_are_the_frameworks(double pd, double percent)
    {
        Result result = sandbox.Run(
            $"{Presets}model: {{creditRiskPlus: {{lossUnit: 7, rounding: up, units: "
                + $"[{{name: a, exposure: 100, lgd: 0.45, pd: {pd}}}]}}}}"
        );
        Assert.Equal(percent, result.Capital.Irb.RiskWeightedAssets.Value, 2);
    }

    // Two exponential losses of mean 1 add up to a gamma one, whose survival function is (1 + x)
    // exp(-x).
    [Theory]
    [InlineData("analytic")]
    [InlineData("simulation")]
    public void Each_preset_has_its_measure_allocation_and_diversification(string method)
    {
        const string Loss =
            "frequency: {binomial: {trials: 1, probability: 1}}, severity: {exponential: {mean: 1}}";
        Result result = sandbox.Run(
            $"{Presets}levels: [0.9]\nmodel: {{collective: {{units: [{{name: "
                + $"a, {Loss}}}, {{name: b, {Loss}}}]}}}}",
            "--method",
            method,
            "--out",
            sandbox.PathOf("out")
        );
        static double Quantile(double tail) =>
            MathNet.Numerics.RootFinding.Bisection.FindRoot(
                x => ((1 + x) * Math.Exp(-x)) - tail,
                0,
                30,
                1e-13
            );
        double q = Quantile(0.01);
        double[] together =
        [
            Quantile(0.005) - 2,
            q + ((2 + q) / (1 + q)),
            Quantile(0.001) - 2,
            Quantile(0.001),
        ];
        double[] alone = [Math.Log(200) - 1, Math.Log(100) + 1, Math.Log(1000) - 1, Math.Log(1000)];
        void Near(double truth, Figure figure) =>
            Check.Covers(
                truth,
                new Estimate(figure.Value, figure.Error),
                errors: method == "analytic" ? 1 : 5
            );
        foreach ((int i, CapitalFigures preset) in result.Capital.Figures.Index())
        {
            Near(together[i], preset.Capital);
            Near(together[i] / 2, preset.Parts[0].Allocated);
            Near(alone[i], preset.Parts[1].StandAlone);
            Near((2 * alone[i]) - together[i], preset.DiversificationBenefit);
            Check.Close(preset.Capital.Value, preset.Parts.Sum(part => part.Allocated.Value), 1e-9);
        }

        Assert.Contains("not a regulatory filing", result.Capital.Notice);
        double allocated = File.ReadLines(sandbox.PathOf("out/capital.csv"))
            .Where(line => line.StartsWith("Solvency II,", StringComparison.Ordinal))
            .Sum(line => double.Parse(line.Split(',')[3], CultureInfo.InvariantCulture));
        Check.Close(result.Capital.Figures[0].Capital.Value, allocated, 1e-9);
    }

    [Fact]
    public void A_groups_stand_alone_figure_is_that_of_a_book_with_nothing_else()
    {
        Result Run(IEnumerable<int> rows, string by = ", standAloneBy: desk")
        {
            sandbox.Write(
                "book.csv",
                "name,exposure,pd,desk\n"
                    + string.Concat(rows.Select(i => $"o{i},{1 + (i % 7)},0.01,d{i % 2}\n"))
            );
            return sandbox.Run(
                $"capital: {{presets: baselEconomic{by}}}\nmodel: {{creditRiskPlus: "
                    + "{factors: [{name: f, variance: 1}], defaultWeights: {f: 1}, "
                    + "portfolio: {file: book.csv}, groupBy: desk}}"
            );
        }

        IEnumerable<int> all = Enumerable.Range(0, 1200);
        Check.Close(
            Run(all.Where(i => i % 2 == 1)).Capital.Figures[0].Capital.Value,
            Run(all).Capital.Figures[0].Parts.Single(part => part.Name == "d1").StandAlone.Value,
            1e-12
        );
        Assert.Contains("no stand-alone figures", Assert.Single(Run(all, by: "").Warnings));
    }

    [Fact]
    public void Scenarios_match_the_changed_models_and_know_their_changes_better_than_their_figures()
    {
        static string Book(double pd = 0.05, double variance = 0.5, double exposure = 30) =>
            $$"""
                levels: [0.99]
                simulation: {trials: 200000}
                model:
                  creditRiskPlus:
                    factors: [{name: f, variance: {{variance}} }]
                    groupBy: desk
                    units:
                {{string.Concat(
                    Enumerable.Range(1, 60).Select(i =>
                        $"      - {{name: o{i}, exposure: {(i == 1 ? exposure : i * 1.37)}, pd: {(i % 2 == 0 ? pd : 0.05)}, weights: {{f: 1}}, labels: {{desk: d{i % 2}}}}}\n"
                    )
                )}}
                """;
        Result result = sandbox.Run(
            Book()
                + """
                scenarios:
                  - {name: pds, changes: [{scale: pd, by: 1.5, where: {desk: d0}}, {scale: pd, by: 1.2, where: {desk: d0}}]}
                  - {name: variance, changes: [{scale: factorVariance, by: 1.1, names: f}]}
                  - {name: one name, changes: [{scale: severity, by: 0.5, names: [o1]}]}
                """
        );
        TotalLoss[] exact =
        [
            result.Total,
            sandbox.Run(Book(pd: 0.09)).Total,
            sandbox.Run(Book(variance: 0.55)).Total,
            sandbox.Run(Book(exposure: 15)).Total,
        ];
        static Estimate Of(Figure figure) => new(figure.Value, figure.Error);
        foreach ((int i, ScenarioFigures row) in result.Scenarios.Scenarios.Index().Skip(1))
        {
            Check.WithinChance(
                exact[i].Levels[0].ExpectedShortfall.Value,
                Of(row.Levels[0].ExpectedShortfall),
                row.Name
            );
            Check.WithinChance(
                exact[i].Mean.Value - exact[0].Mean.Value,
                Of(row.MeanChange),
                row.Name
            );
            Check.WithinChance(
                exact[i].Levels[0].ValueAtRisk.Value - exact[0].Levels[0].ValueAtRisk.Value,
                Of(row.Levels[0].ValueAtRiskChange),
                row.Name
            );
            Check.WithinChance(
                exact[i].Levels[0].ExpectedShortfall.Value
                    - exact[0].Levels[0].ExpectedShortfall.Value,
                Of(row.Levels[0].ExpectedShortfallChange),
                row.Name
            );
        }

        ScenarioLevel small = result.Scenarios.Scenarios[3].Levels[0];
        Assert.True(small.ExpectedShortfallChange.Error < 0.2 * small.ExpectedShortfall.Error);
    }

    [Fact]
    public void The_errors_of_changes_match_their_spread_over_seeds()
    {
        string Job(double mean) =>
            RefusalTests.Unit(
                $"poisson: {{mean: {mean}}}",
                "lognormal: {mu: 0, sigma: 0.7}",
                "levels: 0.95\n"
            );
        TotalLoss before = sandbox.Run(Job(4)).Total,
            after = sandbox.Run(Job(4.4)).Total;
        ScenarioFigures[] runs =
        [
            .. Enumerable
                .Range(1, 100)
                .Select(seed =>
                    sandbox
                        .Run(
                            Job(4)
                                + "scenarios: [{name: more, changes: [{scale: "
                                + "frequency, by: 1.1}]}]",
                            "--trials",
                            "40000",
                            "--seed",
                            $"{seed}"
                        )
                        .Scenarios.Scenarios[1]
                ),
        ];
        void AssertSpread(double truth, Func<ScenarioFigures, Figure> change) =>
            Assert.InRange(
                Math.Sqrt(
                    runs.Average(run =>
                        Math.Pow((change(run).Value - truth) / change(run).Error, 2)
                    )
                ),
                0.7,
                1.3
            );
        AssertSpread(after.Mean.Value - before.Mean.Value, run => run.MeanChange);
        AssertSpread(after.Levels[0].ValueAtRisk.Value - before.Levels[0].ValueAtRisk.Value, run =>
            run.Levels[0].ValueAtRiskChange
        );
        AssertSpread(
            after.Levels[0].ExpectedShortfall.Value - before.Levels[0].ExpectedShortfall.Value,
            run => run.Levels[0].ExpectedShortfallChange
        );
    }

    [Theory]
    [InlineData(
        "scenarios: [{name: s, changes: [{scale: pd, by: 2}]}]",
        "scale: should be frequency"
    )]
    [InlineData("scenarios: [{name: s, changes: [{scale: shockRate, by: 2}]}]", "changes nothing")]
    [InlineData(
        "scenarios: [{name: s, changes: [{scale: severity, by: 2, names: b}]}]",
        "'b' is not a unit"
    )]
    [InlineData("scenarios: [{name: s, changes: [{scale: severity}]}]", "by: is missing")]
    [InlineData(
        "scenarios: [{name: s, changes: [{scale: severity, by: 2, where: {desk: x}}]}]",
        "is not one of the model's groupings"
    )]
    [InlineData(
        "scenarios: [{name: base, changes: [{scale: severity, by: 2}]}]",
        "is kept for the unchanged model"
    )]
    [InlineData("capital: {presets: [solvency3]}", "is not a known value")]
    [InlineData("capital: {}", "presets: is missing")]
    [InlineData("horizon: 2\ncapital: {presets: solvencyII}", "horizon: must be 1")]
    public void A_change_or_preset_that_cannot_apply_is_refused(string top, string fault) =>
        Assert.Contains(fault, sandbox.Refusal(RefusalTests.Unit(top: top)));

    // An exponential loss of mean 1 has the expected shortfall 1 - ln(1 - level).
    [Fact]
    public void A_job_has_measures_of_its_own_and_the_Swiss_figure_less_the_mean()
    {
        Result result = JobRunner.Run(
            "capital: {presets: swissSolvencyTest, measures: [{name: appetite, measure: expectedShortfall, level: 0.9, lessMean: true}]}\n"
                + "model: {collective: {units: [{name: a, frequency: {binomial: {trials: 1, probability: 1}}, severity: {exponential: {mean: 1}}}]}}"
        );
        Assert.Equal(1 + Math.Log(100), result.Capital.Figures[0].Capital.Value, 1e-3);
        Assert.Equal(Math.Log(100), result.Capital.Figures[0].CapitalLessMean.Value, 1e-3);
        Assert.Equal("appetite", result.Capital.Figures[1].Name);
        Assert.Equal(Math.Log(10), result.Capital.Figures[1].Capital.Value, 1e-3);
    }

    [Theory]
    [InlineData("name: x, level: 0.9", "capital.measures[0].measure")]
    [InlineData("name: x, measure: valueAtRisk, level: 99", "capital.measures[0].level")]
    [InlineData("name: solvencyII, measure: valueAtRisk, level: 0.9", "capital.measures[0].name")]
    public void A_faulty_measure_is_refused(string measure, string field)
    {
        BadInputException refusal = Assert.Throws<BadInputException>(() =>
            JobRunner.Prepare(
                ModelKinds.Job("collective", $"capital: {{measures: [{{{measure}}}]}}")
            )
        );
        Assert.Equal(field, Assert.Single(refusal.Faults).Field);
    }
}

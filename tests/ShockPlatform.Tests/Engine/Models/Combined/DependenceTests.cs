using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Tests.Pipeline.Models;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Engine.Models.Combined.Companies;

namespace ShockPlatform.Tests.Engine.Models.Combined;

public sealed class DependenceTests
{
    private const string Queries =
        "queries: {root: {squareRootCapital: {level: 0.99}}, worst: {worstValueAtRisk: {level: 0.99}}}\n";

    private const string Lomax = "{lomax: {shape: 2, scale: 1}}";

    // For d such losses the worst VaR is 2 sqrt(d (d - 1) / (1 - level)) - d. The three forms have
    // a quantile function, a grid, and only trials.
    [Theory]
    [InlineData("loss: " + Lomax, 0.001)]
    [InlineData(
        "model: {collective: {units: [{name: a, frequency: {binomial: {trials: 1, probability: 1}}, severity: "
            + Lomax
            + "}]}}",
        0.001
    )]
    [InlineData(
        "model: {multipleRiskFactor: {reading: losses, units: [{name: a, scale: 1, ownShape: 2}]}}",
        0.05
    )]
    public void The_worst_case_of_Pareto_losses_is_the_closed_form(string part, double mostError)
    {
        Result result = JobRunner.Run(
            $"{Job("", part, part, part)}{Queries}simulation: {{trials: 20000}}"
        );
        Estimate worst = result.Answers["worst"].Of();
        Check.Covers((2 * Math.Sqrt(600)) - 3, worst, errors: 1.5);
        Assert.InRange(worst.RelativeError, 0, mostError);
        Check.Covers(27, result.Dependence.Levels[0].Comonotonic.Of(), errors: 3);
    }

    [Fact]
    public void For_normal_parts_the_square_root_formula_is_the_model()
    {
        Result result = JobRunner.Run(
            Job("gaussian: {correlation: [[1, 0.5], [0.5, 1]]}", Normal(-4, 3), Normal(9, 5))
                + Queries
        );
        double score = Chance.Of(0.99).NormalScore;
        DependenceLevel level = Assert.Single(result.Dependence.Levels);
        Check.Covers(7 * score, result.Answers["root"].Of());
        Check.Covers(5 + (7 * score), level.Modelled.Of());
        Check.Covers(5 + (Math.Sqrt(34) * score), level.Independent.Of());
        Check.Covers(5 + (8 * score), level.Comonotonic.Of());
        Assert.Equal(result.Answers["worst"], level.Worst);
        Assert.True(level.Worst.Value > level.Comonotonic.Value);
    }

    [Fact]
    public void The_square_root_formula_takes_a_matrix_of_its_own()
    {
        string company = Job("frank: {theta: 2}", Normal(0, 3), Normal(0, 5));
        Result result = JobRunner.Run(
            company
                + "queries: {root: {squareRootCapital: {level: 0.99, correlation: [[1, -1], [-1, 1]]}}}"
        );
        Check.Covers(2 * Chance.Of(0.99).NormalScore, result.Answers["root"].Of());
        Assert.Equal(result.Answers["root"], result.Dependence.Levels[0].SquareRootCapital);
    }

    [Theory]
    [InlineData("gumbel: {theta: 1.5}")]
    [InlineData("")]
    public void Capital_comes_by_part_with_exact_stand_alone_figures(string copula)
    {
        const string Capital = "capital: {presets: solvencyII}\n";
        Result result = JobRunner.Run(
            $"{Job(copula, Dice, Normal(-2, 3), Claims)}{Capital}method: simulation\nsimulation: {{trials: 30000}}"
        );
        CapitalFigures figures = result.Capital.Figures[0];
        Figure Alone(string name) => figures.Parts.Single(part => part.Name == name).StandAlone;
        Assert.Equal(3, figures.Parts.Count);
        Check.Covers(3 * Chance.Of(0.995).NormalScore, Alone("p1").Of());
        ModelResults.Same(
            JobRunner.Run(Capital + Claims).Capital.Figures[0].Capital,
            Alone("p2"),
            "p2"
        );
        Check.Close(figures.Capital.Value, figures.Parts.Sum(part => part.Allocated.Value), 1e-9);
    }

    [Fact]
    public void A_scenario_reaches_one_part()
    {
        Result result = JobRunner.Run(
            Job("clayton: {theta: 1}", Dice, Normal(-2, 3), Claims)
                + "simulation: {trials: 20000}\nscenarios: [{name: s, changes: [{scale: severity, by: 2, where: {part: p2}}, {scale: severity, by: 3, names: p1}]}]"
        );
        Check.Close(
            result.Total.Mean.Value + 8.4 - 4,
            result.Scenarios.Scenarios[1].ExactMean.Value,
            1e-9
        );
    }

    // The total is normal, with the mean 5 and the deviation 7.
    [Fact]
    public void A_stop_loss_and_a_price_work_on_the_whole()
    {
        string company = Job(
            "gaussian: {correlation: [[1, 0.5], [0.5, 1]]}",
            Normal(-4, 3),
            Normal(9, 5)
        );
        string treaty = ", reinsurance: [{name: stop, per: year, attachment: 12, share: 0.5}]}\n";
        Result result = JobRunner.Run(
            $"{company[..^2]}{treaty}{Queries}simulation: {{trials: 50000}}\nprices: {{p: {{distortion: wang, parameter: 0.3, assetLevel: 0.99}}}}"
        );
        double gross = 5 + (7 * Chance.Of(0.99).NormalScore);
        double stopLoss =
            7 * (MathNet.Numerics.Distributions.Normal.PDF(0, 1, 1) - Special.NormalSurvival(1));
        Check.WithinChance(
            stopLoss / 2,
            result.Reinsurance.Treaties[0].ExpectedRecovery.Of(),
            "recovery"
        );
        Check.WithinChance((gross + 12) / 2, result.Total.Levels[^1].ValueAtRisk.Of(), "net VaR");
        Check.WithinChance(gross, result.Dependence.Levels[0].Modelled.Of(), "gross VaR");
        Check.Close(
            result.Prices[0].Premium.Value,
            result.Prices[0].Units.Sum(unit => unit.Premium.Value),
            1e-3
        );
    }

    [Fact]
    public void A_pairs_premium_is_shared_alike_by_both_engines()
    {
        string job =
            Job("frank: {theta: 5}", Dice, Dice)
            + "prices: {p: {distortion: wang, parameter: 0.3, assetLevel: 0.98}}\n";
        PriceFigures exact = JobRunner.Run(job).Prices[0];
        PriceFigures simulated = JobRunner
            .Run($"{job}method: simulation\nsimulation: {{trials: 50000}}")
            .Prices[0];
        Assert.All(exact.Units, unit =>
        {
            Assert.InRange(unit.Premium.Of().RelativeError, 0, 1e-4);
            Check.WithinChance(
                unit.Premium.Value,
                simulated.Units.Single(same => same.Name == unit.Name).Premium.Of(),
                unit.Name
            );
        });
    }

    [Fact]
    public void Each_kind_that_is_only_simulated_keeps_its_own_law_as_a_part()
    {
        string[] parts =
        [
            "model: {creditThreshold: {degreesOfFreedom: 6, units: [{name: a, exposure: 3, pd: 0.1}, {name: b, exposure: 5, pd: 0.2}]}}",
            "model: {yearLosses: {years: 4, rows: [{year: 1, loss: 2}, {year: 3, loss: 6}]}}",
            Claims[..^1]
                + ", reinsurance: [{name: x, per: loss, attachment: 3, limit: 4, reinstatements: [1]}]}",
        ];
        Result result = JobRunner.Run(
            Job("comonotonic: {}", parts)
                + "simulation: {trials: 50000}\nscenarios: [{name: s, changes: [{scale: pd, by: 2}]}]"
        );
        Result[] alone = Array.ConvertAll(parts, part =>
            JobRunner.Run(
                $"levels: [0.98]\n{part}\nmethod: simulation\nsimulation: {{trials: 50000}}"
            )
        );
        Estimate together = result.Total.Levels[0].ExpectedShortfall.Of();
        Figure[] shortfalls = Array.ConvertAll(alone, own => own.Total.Levels[0].ExpectedShortfall);
        Check.WithinChance(
            shortfalls.Sum(own => own.Value),
            together with
            {
                Error = together.Error + shortfalls.Sum(own => own.Error),
            }
        );
        Check.Close(
            result.Total.Mean.Value + 1.3,
            result.Scenarios.Scenarios[1].ExactMean.Value,
            1e-6,
            "the mean with doubled PDs"
        );
        Assert.Contains("p2/expectedRecovery.x", result.Answers.Keys);
    }

    [Fact]
    public void The_parts_pools_layers_and_groupings_keep_their_names()
    {
        const string Tower =
            "model: {collective: {units: [{name: a, frequency: {poisson: {mean: 1}}, severity: {constant: {value: 5}}, "
            + "layers: [{name: low, occurrenceLayer: {attachment: 0, limit: 2}}, {name: high, occurrenceLayer: {attachment: 2, limit: 9}}]}]}}";
        Result result = JobRunner.Run(
            Job(
                "",
                Tower,
                $"model: {{{ModelKinds.All["common shock"]}}}",
                Of("", Dice, Normal(1, 1))
            )
        );
        Assert.Equal(
            ["p0/a", "p1/a", "p1/b", "p2/p0/a", "p2/p0/b", "p2/p1"],
            result.Units.Select(unit => unit.Name).Order()
        );
        Assert.Equal(
            ["p0/a/high", "p0/a/low", "p1", "p2"],
            result.By("layer").Select(group => group.Name).Order()
        );
        Assert.Equal(
            ["p0", "p1", "p2/p0", "p2/p1"],
            result.By("subpart").Select(group => group.Name).Order()
        );
        Results.AssertAddsUp(result);
    }
}

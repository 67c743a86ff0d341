using MathNet.Numerics.Distributions;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Pipeline.Models;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Pipeline.Prices;

public sealed class PriceTests : IDisposable
{
    private const string Once = "frequency: {binomial: {trials: 1, probability: 1}}";

    // Mildenhall and Major's discrete case.
    private const string Textbook = $$$"""
        model:
          collective:
            units:
              - {name: a, {{{Once}}}, severity: {discrete: {values: [0, 8, 10], probabilities: [0.5, 0.25, 0.25]} } }
              - {name: b, {{{Once}}}, severity: {discrete: {values: [0, 1, 90], probabilities: [0.5, 0.25, 0.25]} } }

        """;

    private static readonly Dictionary<string, Func<double, double>> Distortions = new()
    {
        ["proportionalHazard, parameter: 0.6"] = s => Math.Pow(s, 0.6),
        ["wang, parameter: 0.4"] = s => Normal.CDF(0, 1, Normal.InvCDF(0, 1, s) + 0.4),
        ["dual, parameter: 2.5"] = s => 1 - Math.Pow(1 - s, 2.5),
        ["tailValueAtRisk, parameter: 0.45"] = s => Math.Min(s / 0.55, 1),
        ["costOfCapital, parameter: 0.1"] = s => s > 0 ? (s + 0.1) / 1.1 : 0,
    };

    private readonly Sandbox sandbox = new();

    public static TheoryData<string> Families => [.. Distortions.Keys];

    public static TheoryData<string> Kinds =>
        ["collective", "count copula", "common shock", "first loss", "extended credit"];

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void The_textbook_case_has_its_published_premiums()
    {
        PriceFigures price = PriceOf(
            Textbook,
            "proportionalHazard, targetReturn: 0.1, assetLevel: 0.999"
        );
        Check.Close((27.25 + 10) / 1.1, price.Premium.Value, 1e-12);

        price = PriceOf(Textbook, "wang, parameter: 0.671974, assetLevel: 0.999");
        Check.Close(51.142, price.Premium.Value, 2e-5);
        Check.Close(6.034, Unit(price, "a").Value, 1e-4);
        Check.Close(45.11, Unit(price, "b").Value, 1e-4);
    }

    // The same sixteen equally likely outcomes, on a grid, in a table, and summed here.
    [Theory]
    [MemberData(nameof(Families))]
    public void Grids_and_listed_years_give_the_sum_over_all_outcomes(string distortion)
    {
        Outcome[] outcomes =
        [
            .. from a in (int[])[0, 0, 8, 10]
            from b in (int[])[0, 0, 1, 90]
            select new Outcome(a, b),
        ];
        IEnumerable<string> rows = outcomes.Select(
            (one, i) =>
                $"{{year: {i + 1}, unit: a, loss: {one.A}}}, {{year: {i + 1}, unit: b, loss: {one.B}}}"
        );
        string listed =
            $"model: {{yearLosses: {{years: 16, rows: [{string.Join(", ", rows)}]}}}}\n";
        foreach (string model in (string[])[Textbook, listed])
        {
            PriceFigures price = PriceOf(model, $"{distortion}, assetLevel: 0.8");

            Assert.Equal(90, price.Assets.Value);
            Check.Close(
                Allocated(outcomes, one => one.Total, 90, Distortions[distortion]),
                price.Premium.Value,
                1e-10
            );
            Check.Close(
                Allocated(outcomes, one => one.A, 90, Distortions[distortion]),
                Unit(price, "a").Value,
                1e-9
            );
            Check.Close(
                Allocated(outcomes, one => one.B, 90, Distortions[distortion]),
                Unit(price, "b").Value,
                1e-9
            );
        }
    }

    // The total of two gamma losses of one scale is independent of their shares in it.
    [Fact]
    public void A_continuous_law_meets_its_closed_form_within_its_errors()
    {
        string model =
            $"model: {{collective: {{units: [{Gamma("a", 0.25)}, {Gamma("b", 0.75)}]}}}}\n";
        PriceFigures price = PriceOf(model, "proportionalHazard, parameter: 0.5, assetLevel: 0.99");

        Check.Covers(10 * Math.Log(100), price.Assets.Estimate(), "assets");
        Check.Covers(9.9, price.ExpectedLoss.Estimate(), "expected loss");
        Check.Covers(18, price.Premium.Estimate(), "premium");
        Check.Covers(4.5, Unit(price, "a").Estimate(), "unit");
        Assert.InRange(price.Premium.Error, 0, 18e-4);

        static string Gamma(string name, double shape) =>
            $"{{name: {name}, {Once}, severity: {{gamma: {{shape: {shape}, scale: 10}}}}}}";
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_engines_agree_and_the_units_add_up(string kind)
    {
        const string Asked = "dual, targetReturn: 0.1, assetLevel: 0.97";
        PriceFigures exact = PriceOf(ModelKinds.Job(kind), Asked);
        PriceFigures simulated = PriceOf(
            ModelKinds.Job(kind, "method: simulation\nsimulation: {trials: 40000}\n"),
            Asked
        );

        Check.WithinChance(exact.Premium.Value, simulated.Premium.Estimate(), "premium");
        Check.WithinChance(exact.Parameter.Value, simulated.Parameter.Estimate(), "parameter");
        Check.WithinChance(Unit(exact, "a").Value, Unit(simulated, "a").Estimate(), "unit");
        foreach (PriceFigures price in (PriceFigures[])[exact, simulated])
        {
            Check.Close(price.Premium.Value, price.Units.Sum(unit => unit.Premium.Value), 1e-9);
            Check.Close(
                (price.ExpectedLoss.Value + (0.1 * price.Assets.Value)) / 1.1,
                price.Premium.Value,
                1e-9
            );
        }
    }

    // A layer of an exponential loss of mean 10 is exceeded with the probability exp(-(5 + x) /
    // 10).
    [Theory]
    [InlineData("auto")]
    [InlineData("simulation")]
    public void A_treaty_has_its_exact_price_whatever_the_method(string method)
    {
        string job = $$"""
            method: {{method}}
            simulation: {trials: 20000}
            model:
              collective: {units: [{name: a, {{Once}}, severity: {exponential: {mean: 10} } }]}
              reinsurance:
                - {name: layer, per: year, attachment: 5, limit: 70}
                - {name: open, per: year, attachment: 75}

            """;
        Result result = JobRunner.Run(
            $"{job}prices: {{p: {{distortion: proportionalHazard, parameter: 0.5, assetLevel: 0.99}}}}"
        );

        Figure layer = result.Prices[0].Treaties[0].Premium;
        Check.Covers(20 * (Math.Exp(-0.25) - Math.Exp(-3.75)), layer.Estimate());
        Assert.InRange(layer.Error, 0, 1e-4 * layer.Value);
        Assert.Equal(0, result.Prices[0].Treaties[1].Premium.Value);
        Assert.True(result.Warns("'open' is below its expected recovery"));
    }

    // The larger loss alone reaches the layer, and uses 40 of its 100.
    [Fact]
    public void The_cost_of_capital_runs_to_the_most_that_a_treaty_can_pay()
    {
        const string Treaty =
            "  reinsurance: [{name: t, per: loss, attachment: 50, limit: 100, aggregateLimit: 100}]\n";
        PriceFigures price = PriceOf(Textbook + Treaty, "costOfCapital, parameter: 0.1");

        Check.Close((10 + (0.1 * 40)) / 1.1, price.Treaties[0].Premium.Value, 1e-9);
    }

    // With the assets out of reach, Wang's premium of a normal loss is its mean plus k deviations.
    [Theory]
    [InlineData("auto", 1)]
    [InlineData("simulation", 5)]
    public void Gains_count_against_the_premium(string method, double errors)
    {
        string job = $$"""
            method: {{method}}
            simulation: {trials: 40000}
            model:
              combined:
                parts:
                  - {name: a, loss: {normal: {mean: -4, standardDeviation: 3} } }
                  - {name: b, loss: {normal: {mean: 1, standardDeviation: 4} } }

            """;
        PriceFigures price = PriceOf(job, "wang, parameter: 0.2, assetLevel: 0.999999");

        Check.Covers(
            -3 + (0.2 * 5),
            price.Premium.Estimate(),
            "premium",
            errors,
            referenceError: 1e-5
        );
        Check.Covers(
            -4 + (0.2 * 9 / 5),
            Unit(price, "a").Estimate(),
            "unit",
            errors,
            referenceError: 1e-5
        );
    }

    // With 60 seeds the ratio strays from 1 by about 0.1.
    [Fact]
    public void The_standard_errors_are_the_spread_over_seeds()
    {
        const string Asked = "wang, parameter: 0.5, assetLevel: 0.95";
        PriceFigures exact = PriceOf(ModelKinds.Job("collective"), Asked);
        PriceFigures[] runs =
        [
            .. Enumerable
                .Range(1, 60)
                .Select(seed =>
                    PriceOf(
                        ModelKinds.Job(
                            "collective",
                            $"method: simulation\nsimulation: {{trials: 4000, seed: {seed}}}\n"
                        ),
                        Asked
                    )
                ),
        ];

        Assert.InRange(Ratio(price => price.Premium), 0.65, 1.35);
        Assert.InRange(Ratio(price => Unit(price, "b")), 0.65, 1.35);

        double Ratio(Func<PriceFigures, Figure> figure) =>
            Math.Sqrt(
                runs.Sum(run => Math.Pow(figure(run).Value - figure(exact).Value, 2))
                    / runs.Sum(run => Math.Pow(figure(run).Error, 2))
            );
    }

    [Fact]
    public void Simulated_prices_have_the_same_bits_on_any_threads_and_go_to_a_file()
    {
        string job = ModelKinds.Job(
            "common shock",
            "method: simulation\nsimulation: {trials: 20000}\nprices: {=p: {distortion: wang, targetReturn: 0.1}}"
        );
        Result result = sandbox.Run(job, "--threads", "3", "--out", sandbox.PathOf("out"));

        Assert.Equal(sandbox.Run(job, "--threads", "1").ResultDigest, result.ResultDigest);
        Assert.Equal(result.Total.Levels[0].ValueAtRisk, result.Prices[0].Assets);
        Assert.Contains(
            $"'=p,unit,a,{Unit(result.Prices[0], "a").Value},",
            File.ReadAllText(sandbox.PathOf("out/prices.csv")),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(
        "distortion: wang, targetReturn: -0.1",
        "p.targetReturn: no parameter reaches -0.1"
    )]
    [InlineData(
        "distortion: wang, targetReturn: 0.1, assetLevel: 0.2",
        "p.targetReturn: no parameter reaches it. The assets at level 0.2 are 0"
    )]
    [InlineData(
        "distortion: wang, targetReturn: 12",
        "p.targetReturn: 12 is not allowed. Give a yearly return from 0 to 1. If 12 is a percentage, write 0.12."
    )]
    [InlineData("distortion: wang", "p: has neither a parameter nor a targetReturn.")]
    [InlineData("distortion: wang, parameter: 1, targetReturn: 0.1", "p: has both")]
    [InlineData("parameter: 1", "p.distortion: is missing.")]
    [InlineData(
        "distortion: proportionalHazard, parameter: 2",
        "p.parameter: 2 is not allowed. Give the exponent"
    )]
    [InlineData("distortion: dual, parameter: 0.5", "p.parameter: 0.5 is not allowed.")]
    [InlineData("distortion: dual, parameter: 2, assetLevel: 1", "p.assetLevel: 1 is not allowed.")]
    public void A_bad_price_is_refused_with_its_line_and_mend(string price, string fault) =>
        Assert.Contains(
            $"job.yaml:7: prices.{fault}",
            sandbox.Refusal($"{Textbook}prices:\n  p: {{{price}}}"),
            StringComparison.Ordinal
        );

    private static PriceFigures PriceOf(string job, string price) =>
        JobRunner.Run($"{job}prices: {{p: {{distortion: {price}}}}}").Prices.Single();

    private static Figure Unit(PriceFigures price, string name) =>
        price.Units.Single(unit => unit.Name == name).Premium;

    private static double Allocated(
        Outcome[] outcomes,
        Func<Outcome, double> loss,
        double assets,
        Func<double, double> g
    )
    {
        Outcome[] tail = [.. outcomes.Where(one => one.Total >= assets)];
        double body = outcomes
            .Except(tail)
            .Select(one => one.Total)
            .Distinct()
            .Sum(total =>
                outcomes.Where(one => one.Total == total).Average(loss)
                * (g(Above(total - 0.5)) - g(Above(total)))
            );
        return body
            + (assets * g(Above(assets - 0.5)) * tail.Average(one => loss(one) / one.Total));

        double Above(double total) =>
            (double)outcomes.Count(one => one.Total > total) / outcomes.Length;
    }

    private sealed record Outcome(double A, double B)
    {
        public double Total => A + B;
    }
}

using MathNet.Numerics;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.References;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.References.LatticeReference;

namespace ShockPlatform.Tests.Engine.Models.Collective;

public sealed class LayerTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Paid_reinstatements_have_the_known_pure_premium_and_net_to_it()
    {
        string job = File.ReadAllText(Sandbox.Example("reinstatements.yaml"));
        double premium = sandbox.Run(job).Answers["purePremium.treaty"].Value;
        Assert.Equal(4.31935, premium, 5e-6);
        Check.Close(
            premium,
            sandbox
                .Run(
                    job.Replace("rates: [1, 1]", $"rates: [1, 1], premium: {premium}"),
                    "--method",
                    "analytic"
                )
                .Total.Mean.Value,
            1e-8
        );
    }

    // Claims of 1 under a limit of 20, whose count is Poisson with a gamma mean: here geometric.
    // Its quadrature has nodes on both sides of those that surely exhaust the limit.
    [Theory]
    [InlineData(10)]
    [InlineData(500)]
    public void A_limit_that_large_counts_surely_exhaust_has_the_known_mean(double count)
    {
        string Unit(string name) =>
            $"{{name: {name}, frequency: {{poisson: {{mean: {count}}}}}, "
            + "severity: {constant: {value: 1}}, aggregateLayer: {limit: 20}}";
        Result result = JobRunner.Run(
            "levels: [0.9]\nmethod: analytic\nmodel: {collective: {frequencyContagion: {variance: 1}, "
                + $"units: [{Unit("a")}, {Unit("b")}]}}}}"
        );

        double mean = count * (1 - Math.Pow(count / (count + 1), 20));
        Assert.Equal(2 * mean, result.Total.Mean.Value, result.Total.Mean.Error);
        Assert.InRange(result.Total.Mean.Error, 0, 1e-4 * mean);
    }

    [Fact]
    public void A_limit_that_is_exhausted_every_year_is_a_certain_loss()
    {
        Result result = JobRunner.Run(
            "model: {collective: {units: [{name: a, frequency: {poisson: {mean: 500}}, "
                + "severity: {exponential: {mean: 1}}, aggregateLayer: {attachment: 5, limit: 20}}]}}"
        );

        Assert.Equal(20, result.Total.Mean.Value);
        Assert.Equal(0, result.Total.StandardDeviation.Value);
        Assert.All(result.Total.Levels, level =>
            Check.Close(20, level.ExpectedShortfall.Value, 1e-9)
        );
    }

    [Theory]
    [MemberData(nameof(Check.Seeds), 24, MemberType = typeof(Check))]
    public void Towers_on_a_lattice_match_enumeration_in_every_view(int seed)
    {
        var random = new Random(seed);
        int[] sizes = [2 * random.Next(1, 3), 2 * random.Next(3, 6), 2 * random.Next(6, 12)];
        (int first, int second, int third) = (
            2 * random.Next(3),
            2 * random.Next(1, 4),
            2 * random.Next(1, 8)
        );
        (int Attachment, int Limit, double Share)[] occurrence =
            [(first, second, 0.5), (first + second, third, 1)],
            annual = [(0, 1000, 1), (0, 1000, 1)];
        switch (seed % 4)
        {
            case 1:
                (occurrence, annual) = ([(0, 1000, 1), (0, 1000, 1)], occurrence);
                break;
            case 2:
                (occurrence, annual) = ([occurrence[1], occurrence[1]], occurrence);
                break;
            case 3:
                annual = [(1, 5, 1), (first, 2 * third, 1)];
                break;
        }

        string view = random.Pick("ceded", "net", "layered", "gross");
        string Text((int Attachment, int Limit, double Share) layer) =>
            $"{{attachment: {layer.Attachment}, "
            + $"{(layer.Limit < 1000 ? $"limit: {layer.Limit}, " : "")}share: "
            + $"{layer.Share}}}";
        string job = $$$"""
            levels: [0.6, 0.95]
            model:
              collective:
                view: {{{view}}}
                units:
                  - name: a
                    frequency: {binomial: {trials: 6, probability: 0.4} }
                    severity: {empirical: {values: [{{{string.Join(", ", sizes)}}}]} }
                    layers:
                      - {name: x, occurrenceLayer: {{{Text(
                occurrence[0]
            )}}}, aggregateLayer: {{{Text(annual[0])}}} }
                      - {name: y, occurrenceLayer: {{{Text(
                occurrence[1]
            )}}}, aggregateLayer: {{{Text(annual[1])}}} }
                  - {name: b, frequency: {binomial: {trials: 1, probability: 0.3} }, severity: {constant: {value: 5} } }
            """;

        int Pay((int Attachment, int Limit, double Share) layer, int amount) =>
            (int)(layer.Share * Math.Clamp(amount - layer.Attachment, 0, layer.Limit));
        (double, int[]) Outcome(int code)
        {
            int[] claims =
            [
                .. Enumerable
                    .Range(0, 6)
                    .Select(i => (code >> (2 * i)) & 3)
                    .Select(pick => pick == 3 ? 0 : sizes[pick]),
            ];
            int[] ceded =
            [
                .. Enumerable
                    .Range(0, 2)
                    .Select(l => Pay(annual[l], claims.Sum(claim => Pay(occurrence[l], claim)))),
            ];
            int other = code >> 12 == 0 || view == "ceded" ? 0 : 5;
            double probability = claims.Aggregate(code >> 12 == 0 ? 0.7 : 0.3, (product, claim) =>
                product * (claim == 0 ? 0.6 : 0.4 / 3)
            );
            return (
                probability,
                view is "net" or "gross"
                    ? [claims.Sum() - (view == "net" ? ceded.Sum() : 0), other]
                    : [.. ceded, other]
            );
        }

        bool isSplit = view is "ceded" or "layered";
        var truth = JointReference.Of(
            Enumerable.Range(0, 1 << 13).Select(Outcome),
            isSplit ? 3 : 2,
            150
        );
        Result result = sandbox.Run(job, "--trials", "100000");
        Results.AssertAddsUp(result);
        Assert.Equal(
            view != "gross" && (seed % 4 == 3 || (seed % 4 == 2 && view == "net")),
            result.Method == Method.Simulation
        );
        if (result.Method == Method.Analytic)
        {
            truth.AssertMatches(result, isSplit ? result.By("layer") : result.Units);
            truth.AssertMatches(
                sandbox.Run(job + "\nanalytic: {algorithm: recursion}"),
                isSplit ? result.By("layer") : result.Units
            );
            return;
        }

        Check.WithinChance(
            Dot(Tail(truth.Total, 0.95).Weights, SizeBiased(truth.Total)),
            result.Total.Levels[1].ExpectedShortfall.Estimate()
        );
        Check.Close(SizeBiased(truth.Total).Sum(), result.Units.Sum(unit => unit.Mean.Value), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Check.Seeds), 10, MemberType = typeof(Check))]
    public void A_stop_loss_on_gamma_claims_matches_its_series(int seed)
    {
        var random = new Random(seed);
        (double mean, double shape) = (random.LogUniform(0.5, 200), random.LogUniform(0.4, 4));
        double deviation = Math.Sqrt(mean * shape * (shape + 1));
        double attachment = Math.Max(
            (mean * shape) + (deviation * ((3 * random.NextDouble()) - 1)),
            0
        );
        double limit = random.Pick(
            1e9,
            double.PositiveInfinity,
            deviation * random.LogUniform(0.3, 5)
        );
        Result result = sandbox.Run(
            $$$"""
            levels: [0.99]
            model:
              collective:
                units:
                  - name: a
                    frequency: {poisson: {mean: {{{mean}}} } }
                    severity: {gamma: {shape: {{{shape}}}, scale: 1} }
                    aggregateLayer: {attachment: {{{attachment}}} {{{(
                double.IsFinite(limit) ? $", limit: {limit}" : ""
            )}}} }
            """
        );
        double[] counts = Poisson(mean, 450);
        double Above(double x, int power) =>
            x > 1e8
                ? 0
                : counts
                    .Select(
                        (p, n) =>
                            n == 0
                                ? 0
                                : p
                                    * Math.Pow(n * shape, power)
                                    * SpecialFunctions.GammaUpperRegularized((n * shape) + power, x)
                    )
                    .Sum();
        double StopLoss(double x) => x > 1e8 ? 0 : Above(x, 1) - (x * Above(x, 0));
        double quantile = Math.Clamp(
            MathNet.Numerics.RootFinding.Brent.FindRoot(x => Above(x, 0) - 0.01, 0, 2000, 1e-11)
                - attachment,
            0,
            limit
        );
        Check.Covers(
            StopLoss(attachment) - StopLoss(attachment + limit),
            result.Total.Mean.Estimate(),
            "mean",
            referenceError: 1e-10
        );
        Check.Covers(quantile, result.Total.Levels[0].ValueAtRisk.Estimate(), "VaR");
        Check.Covers(
            quantile + ((StopLoss(attachment + quantile) - StopLoss(attachment + limit)) / 0.01),
            result.Total.Levels[0].ExpectedShortfall.Estimate(),
            "ES"
        );
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Layers_of_one_claim_are_correlated_as_their_moments_say()
    {
        const string Job = """
            queries: {rho: {correlation: {between: [a/low, a/high]}}}
            simulation: {trials: 200000}
            model:
              collective:
                units:
                  - name: a
                    frequency: {poisson: {mean: 2}}
                    severity: {exponential: {mean: 1}}
                    layers: [{name: low, occurrenceLayer: {attachment: 0, limit: 1}}, {name: high, occurrenceLayer: {attachment: 1}}]
            """;
        double exact = Math.Exp(-1) / Math.Sqrt((2 - (4 / Math.E)) * 2 / Math.E);
        Check.Close(exact, sandbox.Run(Job).Answers["rho"].Value, 1e-10);
        Check.WithinChance(
            exact,
            sandbox
                .Run(
                    Job.Replace(
                        "limit: 1}",
                        "limit: 1}, aggregateLayer: {attachment: 0, limit: 100}"
                    )
                )
                .Answers["rho"]
                .Estimate()
        );
    }

    // Exponential claims moved to whole numbers are geometric.
    [Theory]
    [InlineData("lower", 0)]
    [InlineData("rounding", 0.5)]
    [InlineData("upper", 1)]
    public void The_other_discretizations_give_their_own_law_and_state_its_distance(
        string rule,
        double shift
    )
    {
        const string Model =
            "levels: [0.99]\nmodel: {collective: {units: [{name: a, frequency: "
            + "{poisson: {mean: 6}}, severity: {exponential: {mean: 4}}}]}}\n";
        double[] claim = Tabulate(400, k =>
            Math.Min(Math.Exp(-(k - 1 + shift) / 4), 1) - Math.Exp(-(k + shift) / 4)
        );
        double[] law = Compound(Poisson(6, 50), claim, 400);
        (int quantile, double[] weights) = Tail(law, 0.99);
        RiskMeasures rough = sandbox
            .Run(Model + $"analytic: {{step: 1, discretization: {rule}}}")
            .Total.Levels[0];
        Assert.Equal(quantile, rough.ValueAtRisk.Value);
        Check.Close(Dot(weights, SizeBiased(law)), rough.ExpectedShortfall.Value, 1e-9);
        Check.Covers(
            sandbox.Run(Model).Total.Levels[0].ExpectedShortfall.Value,
            rough.ExpectedShortfall.Estimate(),
            referenceError: 1e-4
        );
    }
}

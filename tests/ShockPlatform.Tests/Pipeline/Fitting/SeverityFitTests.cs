using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics.Random;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Pipeline.Fitting.Calibrations;
using Severity = ShockPlatform.Engine.Distributions.Severity;

namespace ShockPlatform.Tests.Pipeline.Fitting;

public class SeverityFitTests
{
    private const string Claims = "claims: {file: 0.csv}";

    private static readonly (
        string Family,
        Severity Law,
        (string Name, double Value)[] Truth
    )[] Families =
    [
        ("exponential", new Gamma(1, 3e6), [("mean", 3e6)]),
        ("gamma", new Gamma(2.5, 40), [("shape", 2.5), ("scale", 40)]),
        ("lognormal", new Lognormal(-4, 1.2), [("mu", -4), ("sigma", 1.2)]),
        ("weibull", new Weibull(0.7, 900), [("shape", 0.7), ("scale", 900)]),
        ("lomax", GeneralizedPareto.Lomax(1.8, 50), [("shape", 1.8), ("scale", 50)]),
        ("pareto", GeneralizedPareto.Pareto(2.2, 7), [("shape", 2.2)]),
        ("generalizedPareto", new GeneralizedPareto(-0.3, 5, 0), [("shape", -0.3)]),
        ("burr", new Burr(0.8, 3, 20), [("shape", 0.8), ("power", 3), ("scale", 20)]),
        ("logLogistic", new Burr(1, 2.5, 10), [("shape", 2.5), ("scale", 10)]),
        ("inverseGaussian", new InverseGaussian(4, 6), [("mean", 4), ("shape", 6)]),
        ("beta", new Beta(2, 5), [("a", 2), ("b", 5)]),
    ];

    // Odd seeds truncate and censor the claims.
    [Theory]
    [MemberData(nameof(Check.Seeds), 22, MemberType = typeof(Check))]
    public void Each_family_recovers_its_parameters(int seed)
    {
        (string family, Severity law, (string Name, double Value)[] truth) = Families[
            seed % Families.Length
        ];
        (double threshold, double limit) =
            seed % 2 == 1 ? (law.InverseSurvival(0.85), law.InverseSurvival(0.04)) : (0, 1e30);
        string csv = Csv(
            "loss,limit",
            Draw(law, 3000, seed).Select(x => $"{Math.Min(x, limit)},{limit}")
        );
        FitOutcome outcome = Fit(
            $"severity: {{{Claims}, family: {family}, reportingThreshold: {threshold}}}",
            csv
        );
        Assert.All(truth, parameter => outcome.Recovers(parameter.Name, parameter.Value));
        Assert.Empty(outcome.Warnings);
        Assert.InRange(outcome.Fit.Candidates[0].AndersonDarling, 0, 4);
        PlotPoint median = outcome.Fit.Plots[0].Quantiles.First(point => point.At > 0.5);
        PlotPoint excess = outcome.Fit.Plots[0].MeanExcess[0];
        Check.Close(median.Observed, median.Fitted, 0.1, "median");
        Check.Close(excess.Observed, excess.Fitted, 0.2, "mean excess");
    }

    [Fact]
    public void Closed_forms_give_the_estimates_their_errors_and_the_statistics()
    {
        double[] claims = [.. Draw(new Lognormal(1, 0.5), 400, 1).Order()];
        double mu = claims.Average(Math.Log),
            sigma = Math.Sqrt(claims.Average(x => Math.Pow(Math.Log(x) - mu, 2)));
        FitOutcome outcome = Fit($"severity: {{{Claims}, family: lognormal}}", Csv("loss", claims));
        Check.Close(mu, outcome.Of("mu").Value, 1e-7);
        Check.Close(sigma, outcome.Of("sigma").Value, 1e-6);
        Check.Close(sigma / 20, outcome.Of("mu").Error, 1e-4);
        Check.Close(sigma / Math.Sqrt(800), outcome.Of("sigma").Error, 1e-4);

        double[] ranks =
        [
            .. claims.Select(x => MathNet.Numerics.Distributions.LogNormal.CDF(mu, sigma, x)),
        ];
        FitCandidate fit = outcome.Fit.Candidates[0];
        Check.Close(
            4 + (400 * (1 + Math.Log(2 * Math.PI * sigma * sigma) + (2 * mu))),
            fit.Aic,
            1e-10
        );
        Check.Close(
            ranks.Select((u, i) => Math.Max(u - (i / 400.0), ((i + 1) / 400.0) - u)).Max(),
            fit.KolmogorovSmirnov,
            1e-4
        );
        Check.Close(
            -400
                - ranks
                    .Select((u, i) => ((2 * i) + 1) * Math.Log(u * (1 - ranks[399 - i])))
                    .Average(),
            fit.AndersonDarling,
            1e-4
        );
    }

    [Fact]
    public void Each_claim_can_have_its_own_threshold_and_be_censored()
    {
        const string Rows =
            "loss,threshold,censored\n5,1,0\n7,2,no\n3,0,\n10,2,1\n4,3,0\n12,1,yes\n6,5,false\n";
        Check.Close(
            33.0 / 5,
            Fit($"severity: {{{Claims}, family: exponential}}", Rows).Of("mean").Value,
            1e-6
        );
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(7)]
    public void With_no_family_named_the_true_one_is_within_reach_of_the_best(int which)
    {
        FitOutcome outcome = Fit(
            $"severity: {{{Claims}}}",
            Csv("loss", Draw(Families[which].Law, 1500, 3))
        );
        FitCandidate[] ranking = [.. outcome.Fit.Candidates];
        Assert.All(ranking, candidate => Assert.True(candidate.HasAic, candidate.Family));
        Assert.Equal(
            ranking.Select(candidate => Math.Round(candidate.Aic, 3)).Order(),
            ranking.Select(candidate => Math.Round(candidate.Aic, 3))
        );
        Assert.InRange(
            ranking.Single(candidate => candidate.Family == Families[which].Family).Aic
                - ranking.Single(candidate => candidate.Chosen).Aic,
            0,
            6
        );
    }

    [Theory]
    [InlineData("empirical")]
    [InlineData("lognormal")]
    public void A_tail_is_spliced_on_a_body_and_the_frequency_allows_for_the_unreported(string body)
    {
        var law = Mixture.Spliced(new Lognormal(1, 0.8), new GeneralizedPareto(0.3, 4, 8), 8, 0.15);
        var random = new Random(1);
        string csv = Csv(
            "year,loss",
            Draw(law, 4000, 2).Where(x => x >= 1.5).Select(x => $"{2001 + random.Next(20)},{x}")
        );
        FitOutcome outcome = Fit(
            $"severity: {{{Claims}, family: generalizedPareto, threshold: 8, "
                + $"reportingThreshold: 1.5, body: {body}}}",
            csv
        );
        double seen = body == "empirical" ? law.Survival(1.5) : 1;
        outcome.Recovers("shape", 0.3);
        outcome.Recovers("scale", 4);
        outcome.Recovers("tailProbability", 0.15 / seen);
        outcome.Recovers("frequency.mean", 200 * seen);
        outcome.PassesBackTests();
        using var sandbox = new Sandbox();
        Result result = sandbox.Run(
            System.Text.Encoding.UTF8.GetString(outcome.Attachments[0].Bytes.Span)
        );
        Check.Close(
            200
                * (
                    body == "empirical"
                        ? seen * law.Within(1.5, double.PositiveInfinity).Cumulants.Mean
                        : law.Cumulants.Mean
                ),
            result.Total.Mean.Value,
            0.08
        );
    }

    [Fact]
    public void Doubtful_fits_are_said_plainly()
    {
        FitOutcome light = Fit(
            $"severity: {{{Claims}, family: lomax}}",
            Csv("loss", Draw(new Gamma(3, 1), 300, 1))
        );
        light.Warns("on the edge of the range");
        light.Warns("does not suit the claims");
        Assert.Equal(double.PositiveInfinity, light.Of("shape").Error);
        Fit(
                $"severity: {{{Claims}, family: pareto}}",
                Csv("loss", Draw(GeneralizedPareto.Pareto(0.7, 1), 300, 1))
            )
            .Warns("its mean is infinite");
        Fit($"severity: {{{Claims}, family: gamma}}", "loss\n0\n1\n2\n4\n7\n9")
            .Warns("only 5 claims");
    }

    [Theory]
    [InlineData("", "loss\n1\n2\n2\n2\n3", "too little data")]
    [InlineData("threshold: 9", "loss\n1\n2", "no claim reaches")]
    [InlineData("family: beta", "loss\n1\n2\n3\n4\n5", "claims below 1")]
    [InlineData("", "loss\n1\n-2", "0.csv:3")]
    [InlineData("", "sum\n1", "no column has this name")]
    [InlineData("", "loss,censored\n1,maybe", "neither yes nor no")]
    [InlineData("", "loss,threshold\n1,2", "below its own threshold")]
    [InlineData("body: gamma", "loss\n1", "needs family: generalizedPareto")]
    [InlineData("threshold: 2, reportingThreshold: 1", "loss\n1", "Give one of the two")]
    [InlineData("period: {firstYear: 2000}", "loss\n1", "date")]
    [InlineData(
        "period: {firstYear: 2000, lastYear: 1999}",
        "year,loss\n2000,1",
        "holds none of the rows"
    )]
    public void Bad_input_is_refused(string keys, string csv, string message) =>
        Assert.Contains(message, Refusal($"severity: {{{Claims}, {keys}}}", csv));

    private static double[] Draw(Severity law, int count, int seed)
    {
        RandomStream stream = new StreamFamily((ulong)seed, 0).Of(0);
        return [.. Enumerable.Range(0, count).Select(_ => law.Sample(ref stream))];
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Pipeline.Models;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Support.JobRunner;

namespace ShockPlatform.Tests.Pipeline.Queries;

/// <summary>The general answers against closed forms.</summary>
public class GeneralQueryTests
{
    private const string TwoLines = """
        units: [{name: a, frequency: {poisson: {mean: 2}}, severity: {exponential: {mean: 5}}}, {name: b, frequency: {poisson: {mean: 3}}, severity: {exponential: {mean: 5}}}]
        """;

    [Fact]
    public void A_collective_model_gives_covariances_and_moments()
    {
        Result result = Run(
            $$"""
            model: {collective: {frequencyContagion: {variance: 0.25}, {{TwoLines}} } }
            queries: {ab: {covariance: {between: [a, b]} }, square: {moment: {order: 2} } }
            """
        );
        Check.Close(0.25 * 10 * 15, result.Answer("ab"), 1e-9, "the covariance");
        Check.Close(
            (5 * 50) + (1.25 * 25 * 25),
            result.Answer("square"),
            1e-9,
            "the second moment"
        );
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void The_occurrence_loss_is_that_of_one_year_whatever_the_horizon(int horizon)
    {
        Result result = Run(
            $"horizon: {horizon}\nmodel: {{collective: {{{TwoLines}}}}}\nqueries: "
                + "{oep: {occurrenceLoss: {returnPeriod: 200}}}"
        );
        Check.Close(
            -5 * Math.Log(-Math.Log(0.995) / 5),
            result.Answer("oep"),
            1e-8,
            "the occurrence loss"
        );
    }

    [Fact]
    public void Simulated_events_give_a_poisson_streams_waiting_times_and_rates()
    {
        Result result = Run(
            $$"""
            horizon: 2
            model: {collective: { {{TwoLines}} } }
            queries: {second: {kthLoss: {k: 2, within: 0.3} }, alone: {fatalRate: {units: [b]} }, quiet: {jointSurvival: {times: {a: 0.5, b: 0.1} } } }
            """
        );
        Check.Covers(
            1 - (2.5 * Math.Exp(-1.5)),
            result.Answers["second"].Of(),
            "the second loss",
            errors: 4
        );
        Check.Covers(3, result.Answers["alone"].Of(), "the rate", errors: 4);
        Check.Covers(Math.Exp(-1.3), result.Answers["quiet"].Of(), "no loss", errors: 4);
        Assert.Equal(
            ["simulated", "simulated", "simulated"],
            result.WarningDetails.Select(warning => warning.Code)
        );
    }

    [Fact]
    public void Two_obligors_have_the_correlation_of_their_factor()
    {
        Result result = Run(
            ModelKinds.Job("credit", "queries: {rho: {correlation: {between: [a, b]}}}")
        );
        double first = 0.3 + (0.8 * 0.21 * 0.21),
            second = 0.2 + (0.8 * 0.2 * 0.2);
        Check.Close(
            0.8 * 0.21 * 0.2 / Math.Sqrt(first * second),
            result.Answer("rho"),
            1e-10,
            "the correlation"
        );
    }
}

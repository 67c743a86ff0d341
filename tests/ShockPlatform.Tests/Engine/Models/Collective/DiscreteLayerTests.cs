using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Engine.Models.Collective;

/// <summary>
/// An annual layer on claims of 2 or 6, whose quantile lies far below its limit, against a sum over
/// the counts.
/// </summary>
public class DiscreteLayerTests
{
    private const string Layered =
        "{name: a, frequency: {poisson: {mean: 30}}, severity: "
        + "{discrete: {values: [2, 6], probabilities: [0.8, 0.2]}}, "
        + "aggregateLayer: {attachment: 122, limit: 60}}";

    [Theory]
    [InlineData("", "fft")]
    [InlineData("", "recursion")]
    [InlineData(
        ", {name: b, frequency: {poisson: {mean: 1e-9}}, severity: {exponential: {mean: 1}}}",
        "fft"
    )]
    public void The_shortfall_counts_the_whole_layer(string other, string algorithm)
    {
        Result result = JobRunner.Run(
            $"levels: [0.99]\nanalytic: {{algorithm: {algorithm}}}\nmodel: "
                + $"{{collective: {{units: [{Layered}{other}]}}}}"
        );
        RiskMeasures found = result.Total.Levels[0];

        // The small and the large claims are independent Poisson counts.
        double excess = Enumerable
            .Range(0, 120)
            .Sum(small =>
                Enumerable
                    .Range(0, 60)
                    .Sum(large =>
                        Chance(24, small)
                        * Chance(6, large)
                        * Math.Max(
                            Math.Clamp((2 * small) + (6 * large) - 122, 0, 60)
                                - found.ValueAtRisk.Value,
                            0
                        )
                    )
            );
        Check.Close(
            found.ValueAtRisk.Value + (excess / 0.01),
            found.ExpectedShortfall.Value,
            1e-6,
            "ES"
        );
        Check.Close(
            found.ExpectedShortfall.Value,
            result.Unit("a").Levels[0].ExpectedShortfallContribution.Value,
            1e-6,
            "its contribution"
        );

        static double Chance(double mean, int count) =>
            MathNet.Numerics.Distributions.Poisson.PMF(mean, count);
    }
}

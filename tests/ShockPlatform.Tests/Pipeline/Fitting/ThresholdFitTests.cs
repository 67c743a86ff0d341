using MathNet.Numerics.Distributions;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Tests.Pipeline.Uncertainty;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Pipeline.Fitting.Calibrations;

namespace ShockPlatform.Tests.Pipeline.Fitting;

public sealed class ThresholdFitTests
{
    private const string Start = "defaultHistory: {counts: {file: 0.csv}, model: creditThreshold";

    private static readonly Dictionary<string, double> Pds = new()
    {
        ["AAA"] = 1e-9,
        ["BBB"] = 0.004,
        ["B"] = 0.05,
    };

    [Fact]
    public void The_PDs_and_the_asset_correlation_are_recovered()
    {
        FitOutcome outcome = Fit(Start + "}", History(100));
        outcome.Recovers("assetCorrelation", 0.15, widest: 0.2);
        outcome.Recovers("BBB.pd", 0.004);
        outcome.Recovers("B.pd", 0.05, widest: 0.15);

        // Many of BBB's years have no default, and so share one rank. This is the 0.1% point for B.
        Assert.InRange(
            outcome.Fit.BackTests.Single(test => test.Subject == "B").KolmogorovSmirnov,
            0,
            0.195
        );
        Check.Close(0.5 / 50_001, outcome.Of("AAA.pd").Value, 1e-12);
        outcome.Warns("has no default");
    }

    [Fact]
    public void One_rating_has_the_estimates_of_its_probit_normal_mixture()
    {
        FitOutcome joint = Fit(Start + ", rating: B}", History(15));
        FitOutcome alone = Fit(
            "defaultHistory: {counts: {file: 0.csv}, rating: B, mixture: probitNormal}",
            History(15)
        );
        Check.Close(alone.Of("assetCorrelation").Value, joint.Of("assetCorrelation").Value, 1e-6);
        Check.Close(alone.Of("pd").Value, joint.Of("pd").Value, 1e-6);
    }

    [Fact]
    public void A_portfolio_takes_the_PDs_of_its_ratings_and_their_uncertainty()
    {
        Result result = Histories.Run(
            "levels: [0.99]\nparameterUncertainty: {draws: 20}\ncalibration: {"
                + Start
                + ", portfolio: {file: 1.csv}}}",
            History(15),
            Csv(
                "name,exposure,rating",
                Enumerable.Range(0, 60).Select(i => $"loan {i},10,{Pds.Keys.ElementAt(i % 3)}")
            )
        );
        Check.Close(
            200 * Pds.Keys.Sum(rating => result.Fit.Parameters[$"{rating}.pd"].Value),
            result.Total.Mean.Value,
            1e-9
        );
        Assert.Equal(0, result.Uncertainty.FailedDraws);
        Assert.InRange(
            result.Total.Mean.Value,
            result.Uncertainty.Mean.Low.Value,
            result.Uncertainty.Mean.High.Value
        );
        Assert.Contains(result.Uncertainty.Parameters, parameter =>
            parameter.Name == "assetCorrelation"
        );
    }

    [Theory]
    [InlineData(Start + ", mixture: beta}", "must be probitNormal")]
    [InlineData(Start + ", shape: 2}", "only applies to model: multipleRiskFactor")]
    [InlineData(Start + ", rating: AAA}", "too little data")]
    [InlineData(
        "defaultHistory: {counts: {file: 0.csv}, portfolio: {file: 0.csv}}",
        "only applies to model: creditThreshold"
    )]
    public void Bad_settings_are_refused(string calibration, string words) =>
        Assert.Contains(words, Refusal(calibration, History(5)));

    private static string History(int years)
    {
        var random = new Random(3);
        var rows = new List<string>();
        for (int year = 2021 - years; rows.Count < years * Pds.Count; year++)
        {
            double factor = Normal.Sample(random, 0, 1);
            foreach ((string rating, double pd) in Pds)
            {
                double given = Normal.CDF(
                    0,
                    1,
                    (Normal.InvCDF(0, 1, pd) - (Math.Sqrt(0.15) * factor)) / Math.Sqrt(0.85)
                );
                rows.Add($"{year},{rating},500,{Binomial.Sample(random, given, 500)}");
            }
        }

        return Csv("year,rating,obligors,defaults", rows);
    }
}

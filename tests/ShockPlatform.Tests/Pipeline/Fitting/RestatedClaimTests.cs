using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Pipeline.Fitting.Calibrations;

namespace ShockPlatform.Tests.Pipeline.Fitting;

/// <summary>Trend, development and exposure.</summary>
public sealed class RestatedClaimTests
{
    private const string Start = "severity: {claims: {file: 0.csv}, family: exponential, ";

    private static readonly Row[] Rows =
    [
        .. Enumerable.Range(0, 60).Select(i => new Row(2020 + (i % 3), 10 + (i * i / 20.0))),
    ];
    private static readonly string Claims = Csv(
        "year,loss",
        Rows.Select(row => $"{row.Year},{row.Loss}")
    );

    // An exponential law's estimate is the sum of the excesses over the number of uncensored
    // claims.
    [Fact]
    public void A_trend_moves_each_claim_with_its_threshold_and_its_limit()
    {
        string capped = Csv(
            "year,loss,limit",
            Rows.Select(row => $"{row.Year},{Math.Min(row.Loss, 100)},100")
        );
        FitOutcome outcome = Fit(
            Start + "reportingThreshold: 10, trend: {rate: 0.1, toYear: 2025}}",
            capped
        );
        double excess = Rows.Sum(row =>
            (Math.Min(row.Loss, 100) - 10) * Math.Pow(1.1, 2025 - row.Year)
        );
        Check.Close(excess / Rows.Count(row => row.Loss < 100), outcome.Of("mean").Value, 1e-6);
    }

    [Fact]
    public void The_threshold_applies_to_the_restated_claims()
    {
        FitOutcome outcome = Fit(
            Start + "threshold: 50, trend: {rate: 0.1, toYear: 2025}}",
            Claims
        );
        double[] above =
        [
            .. Rows.Select(row => row.Loss * Math.Pow(1.1, 2025 - row.Year))
                .Where(loss => loss >= 50),
        ];
        Check.Close(above.Average() - 50, outcome.Of("mean").Value, 1e-6);
        outcome.Warns($"{60 - above.Length} claims lie below the threshold");
        Fit(Start + "threshold: 10, trend: {rate: 0.1, toYear: 2025}}", Claims)
            .Warns("reportingThreshold");
    }

    [Fact]
    public void An_index_and_the_development_of_amounts_multiply()
    {
        FitOutcome outcome = Fit(
            Start
                + "trend: {index: {file: 1.csv}, toYear: 2024}, development: [{year: 2022, amount: 1.5}]}",
            Claims,
            "year,index\n2020,100\n2021,120\n2022,125\n2024,150"
        );
        double[] factors = [1.5, 1.25, 1.2 * 1.5];
        Check.Close(
            Rows.Average(row => row.Loss * factors[row.Year - 2020]),
            outcome.Of("mean").Value,
            1e-6
        );
    }

    [Theory]
    [InlineData(Start, "frequency.mean")]
    [InlineData("frequency: {claims: {file: 0.csv}, ", "mean")]
    public void The_count_is_for_the_exposure_and_allows_for_claims_not_yet_reported(
        string start,
        string name
    )
    {
        FitOutcome outcome = Fit(
            start
                + "exposures: {file: 1.csv}, exposure: 300, development: [{year: 2022, count: 2}]}",
            Claims,
            "year,exposure\n2020,100\n2021,110\n2022,200"
        );
        Check.Close(300 * 60 / 310.0, outcome.Of(name).Value, 1e-12);
        Check.Close(300 * Math.Sqrt(60) / 310, outcome.Of(name).Error, 1e-12);
    }

    [Theory]
    [InlineData("trend: {rate: 4, toYear: 2025}", "write 0.04")]
    [InlineData("trend: {rate: 0.04}", "trend.toYear")]
    [InlineData("trend: {toYear: 2025}", "one of rate and index")]
    [InlineData("trend: {rate: 0.04, toYear: 25}", "Check toYear")]
    [InlineData("trend: {index: {file: 1.csv}, toYear: 2020}", "no row for the year 2021")]
    [InlineData("development: [{year: 2023, count: 2}]", "2023 is not in the period")]
    [InlineData("development: [{year: 2022, count: 2}, {year: 2022, amount: 2}]", "repeated")]
    [InlineData("development: [{year: 2022}]", "has no factor")]
    [InlineData("exposure: 5", "needs the exposures")]
    [InlineData("exposures: {file: 2.csv}", "no exposure for the year 2021")]
    public void Bad_settings_are_refused(string settings, string words) =>
        Assert.Contains(
            words,
            Refusal(
                Start + settings + "}",
                Claims,
                "year,index\n2020,100\n2022,125",
                "year,exposure\n2020,1\n2022,1"
            )
        );

    [Fact]
    public void A_trend_needs_dates() =>
        Assert.Contains(
            "date",
            Refusal(
                Start + "trend: {rate: 0.04, toYear: 2025}}",
                Csv("loss", Rows.Select(row => row.Loss))
            )
        );

    private sealed record Row(int Year, double Loss);
}

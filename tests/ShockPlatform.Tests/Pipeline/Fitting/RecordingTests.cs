using MathNet.Numerics.Distributions;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Pipeline.Fitting.Calibrations;

namespace ShockPlatform.Tests.Pipeline.Fitting;

/// <summary>How the claims were recorded must not be taken for how they occur.</summary>
public sealed class RecordingTests
{
    private const string Claims = "claims: {file: 0.csv}";

    [Theory]
    [InlineData("family: pareto", false)]
    [InlineData("family: pareto", true)]
    [InlineData("family: empirical", false)]
    [InlineData("family: generalizedPareto, threshold: 40", false)]
    public void A_threshold_that_changes_over_the_years_is_no_spread_of_the_counts(
        string family,
        bool hasDeductibles
    )
    {
        var random = new Random(3);
        FitOutcome fit = Fit(
            $"severity: {{{Claims}, {family}}}",
            Recorded(random, year =>
                (year < 2010 ? 10 : 20) * (hasDeductibles ? random.Pick(1, 1.5) : 1)
            )
        );
        fit.Recovers("frequency.mean", 200, widest: 0.06);
        Assert.NotNull(fit.Model.Collective.Units[0].Frequency.Poisson);
    }

    [Theory]
    [InlineData("family: empirical")]
    [InlineData("family: generalizedPareto, threshold: 40")]
    [InlineData("family: generalizedPareto, threshold: 40, body: pareto")]
    public void Each_claims_own_threshold_grosses_up_the_count(string family)
    {
        var random = new Random(4);
        FitOutcome fit = Fit(
            $"severity: {{{Claims}, {family}}}",
            Recorded(random, _ => random.Pick(10, 15, 25, 50))
        );
        fit.Recovers("frequency.mean", 200, widest: 0.08);
        Assert.NotNull(fit.Model.Collective.Units[0].Frequency.Poisson);
    }

    [Fact]
    public void Thresholds_that_no_claim_bridges_are_refused() =>
        Assert.Contains(
            "nothing tells how many",
            Refusal(
                $"severity: {{{Claims}, family: empirical}}",
                "loss,threshold\n2,1\n3,1\n20,10\n30,10"
            )
        );

    [Theory]
    [InlineData("firstYear: 2001", "ends on 2003-03-01")]
    [InlineData("firstYear: 2002", "ends on 2003-03-01")]
    [InlineData("lastYear: 2002", "starts only on 2001-09-01")]
    public void An_end_of_the_period_that_is_left_open_is_still_checked(
        string period,
        string warning
    )
    {
        IEnumerable<string> dates = Enumerable
            .Range(0, 547)
            .Select(day => $"{new DateOnly(2001, 9, 1).AddDays(day):yyyy-MM-dd}");
        FitOutcome fit = Fit($"frequency: {{{Claims}, period: {{{period}}}}}", Csv("date", dates));
        Assert.Contains(
            warning,
            Assert.Single(fit.Warnings.Distinct(), one => one.Code == WarningCode.PartYear).Text
        );
    }

    [Fact]
    public void A_binomial_count_that_ends_at_the_most_seen_is_used_only_when_asked_for()
    {
        string counts = Csv(
            "year,count",
            Enumerable.Range(2001, 20).Select(year => $"{year},{9 + (year % 3)}")
        );
        FitOutcome chosen = Fit("frequency: {counts: {file: 0.csv}}", counts);
        Assert.NotNull(chosen.Model.Collective.Units[0].Frequency.Poisson);
        chosen.Warns("vary much less than Poisson");
        Fit("frequency: {counts: {file: 0.csv}, family: binomial}", counts)
            .Warns("allows no more than 11 claims");
    }

    [Fact]
    public void An_empirical_law_that_ends_at_a_policy_limit_says_so() =>
        Fit($"severity: {{{Claims}, family: empirical}}", "loss,limit\n1,9\n4,9\n7,9\n9,9")
            .Warns("ends at 9, because the largest claims are censored. The 25% of claims");

    [Fact]
    public void A_fitted_mean_far_from_the_observed_one_is_warned_of()
    {
        // A few claims near 0 make a lognormal law far too wide for the rest.
        var random = new Random(5);
        IEnumerable<string> rows = Enumerable
            .Range(0, 2000)
            .Select(i =>
                $"{2001 + (i % 20)},{(i % 50 == 0 ? 1e-4 : 1) * (1 + random.NextDouble()):G6}"
            );
        FitOutcome fit = Fit($"severity: {{{Claims}, family: lognormal}}", Csv("year,loss", rows));
        fit.Warns("but the claims' is 1.4");
        fit.Warns("but the observed mean is 14");
    }

    [Theory]
    [InlineData(10, 0.2)]
    [InlineData(10, 1)]
    [InlineData(20, 0.5)]
    [InlineData(20, 2)]
    [InlineData(40, 0.5)]
    public void Two_errors_of_a_factors_variance_cover_the_truth(int years, double variance)
    {
        var random = new Random(years);
        int samples = Check.Scaled(200);
        int byMoments = 0;
        int byLikelihood = 0;
        for (int sample = 0; sample < samples; sample++)
        {
            int[] counts =
            [
                .. Enumerable
                    .Range(0, years)
                    .Select(_ =>
                        Poisson.Sample(
                            random,
                            1e-9 + (20 * variance * Gamma.Sample(random, 1 / variance, 1))
                        )
                    ),
            ];
            string table = Csv(
                "year,obligors,defaults",
                counts.Select((count, t) => $"{2001 + t},5000,{count}")
            );
            byMoments += Covers(
                Fit("defaultHistory: {counts: {file: 0.csv}}", table).Of("factorVariance")
            );
            byLikelihood += Covers(
                ShockPlatform
                    .Engine.Calibration.CountFit.NegativeBinomial(
                        [
                            .. counts.Select(
                                (count, t) =>
                                    new ShockPlatform.Engine.Calibration.YearCount(t, count)
                            ),
                        ],
                        default
                    )
                    .MixingVariance
            );
        }

        double least = (0.95 * samples) - (3 * Math.Sqrt(0.95 * 0.05 * samples));
        Assert.True(
            Math.Min(byMoments, byLikelihood) >= least,
            $"{byMoments} and {byLikelihood} of {samples}"
        );

        int Covers(ShockPlatform.Engine.Core.Estimate estimate) =>
            Math.Abs(estimate.Value - variance) <= 2 * estimate.Error ? 1 : 0;
    }

    // 200 Pareto claims a year from 10 on, of which only those above their threshold are listed.
    private static string Recorded(Random random, Func<int, double> threshold) =>
        Csv(
            "year,loss,threshold",
            from year in Enumerable.Range(2000, 20)
            from claim in Enumerable.Range(0, Poisson.Sample(random, 200))
            let loss = 10 * Math.Pow(1 - random.NextDouble(), -1 / 2.5)
            let floor = threshold(year)
            where loss >= floor
            select $"{year},{loss},{floor}"
        );
}

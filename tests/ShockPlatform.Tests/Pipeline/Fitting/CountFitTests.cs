using MathNet.Numerics.Distributions;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Pipeline.Fitting.Calibrations;

namespace ShockPlatform.Tests.Pipeline.Fitting;

/// <summary>Frequencies, contagion and default histories.</summary>
public class CountFitTests
{
    private const string Counts = "counts: {file: 0.csv}";
    private const string Storms =
        "claimCount: {mean: 67, variance: 605.68}, claimSize: "
        + "{mean: 17842, standardDeviation: 32329}";

    [Fact]
    public void Years_with_no_claim_count_as_zero_and_a_threshold_is_undone()
    {
        const string Claims =
            "date,loss\n2001-01-05,3\n2001-06-01,0.5\n2004-03-01,2\n2004-12-30,9\n";
        FitOutcome plain = Fit("frequency: {claims: {file: 0.csv}, family: poisson}", Claims);
        Assert.Equal(new(1, 0.5), plain.Of("mean"));
        Check.Close(0.5 / Math.E, plain.Fit.BackTests[0].Years[1].Probability.Value, 1e-12);
        plain.Warns("only 4 years");

        FitOutcome corrected = Fit(
            "frequency: {claims: {file: 0.csv}, family: poisson, threshold: 2, "
                + "severity: {exponential: {mean: 4}}, period: {lastYear: 2006}}",
            Claims
        );
        Check.Close(0.5 * Math.Exp(0.5), corrected.Of("mean").Value, 1e-12);
        Assert.Equal(0.5, corrected.Of("recordedMean").Value);
        Assert.Equal(
            0.2,
            Fit(
                    "frequency: {claims: {file: 0.csv}, exposures: {file: 1.csv}, family: poisson}",
                    Claims,
                    "year,exposure\n2000,4\n2001,4\n2002,4\n2003,4\n2004,4"
                )
                .Of("rate")
                .Value
        );
    }

    [Fact]
    public void A_year_that_is_only_partly_covered_is_pointed_out() =>
        Fit(
                "frequency: {claims: {file: 0.csv}}",
                Csv(
                    "date",
                    Enumerable
                        .Range(0, 900)
                        .Select(day => $"{new DateOnly(2001, 1, 1).AddDays(day):yyyy-MM-dd}")
                )
            )
            .Warns("ends on 2003-06-19");

    [Theory]
    [MemberData(nameof(Check.Seeds), 3, MemberType = typeof(Check))]
    public void Each_count_recovers_its_parameters(int seed)
    {
        var random = new Random(seed);
        string Rows(Func<int, int> count) =>
            Csv(
                "year,count,exposure",
                Enumerable
                    .Range(1, 300)
                    .Select(year => $"{year},{count(10 + (year % 30))},{10 + (year % 30)}")
            );
        FitOutcome spread = Fit(
            $"frequency: {{{Counts}, exposure: 50}}",
            Rows(exposure => Poisson.Sample(random, 0.4 * exposure * Gamma.Sample(random, 3, 3)))
        );
        spread.Recovers("mean", 20);
        spread.Recovers("size", 3);
        spread.Recovers("variance", 20 + (400 / 3.0));
        spread.PassesBackTests();
        Fit(
                $"frequency: {{{Counts}, family: binomial}}",
                Rows(exposure => Binomial.Sample(random, 0.3, exposure))
            )
            .Recovers("probability", 0.3);

        FitOutcome narrow = Fit(
            $"frequency: {{{Counts}}}",
            Csv(
                "year,count",
                Enumerable
                    .Range(1, 300)
                    .Select(year => $"{year},{Binomial.Sample(random, 0.6, 40)}")
            )
        );
        narrow.Recovers("trials", 40);
        narrow.Recovers("mean", 24);
    }

    [Theory]
    [InlineData("negativeBinomial", "year,count\n1,4\n2,5\n3,4", "the size is infinite")]
    [InlineData("binomial", "year,count\n1,0\n2,9\n3,1", "the trials are infinite")]
    public void A_count_on_its_boundary_becomes_poisson(string family, string csv, string warning)
    {
        FitOutcome outcome = Fit($"frequency: {{{Counts}, family: {family}}}", csv);
        outcome.Warns(warning);
        Assert.NotNull(outcome.Model.Collective.Units[0].Frequency.Poisson);
    }

    // Li and Ferrara's section 6, whose shape is 3.137.
    [Fact]
    public void The_storms_give_the_papers_parameters_and_the_model_their_variance()
    {
        FitOutcome outcome = Fit(
            $"contagion: {{moments: {{{Storms}, annualLoss: {{standardDeviation: 697245}}}}}}"
        );
        Assert.Equal(0.12, outcome.Of("frequencyContagion").Value, 1e-12);
        Assert.Equal(0.13953, outcome.Of("severityContagion").Value, 5e-6);
        Assert.Equal(29_634, outcome.Of("underlyingDeviation").Value, 2.0);
        Assert.Equal(3.137, outcome.Of("shape").Value, 5e-4);

        // (5.3).
        using var sandbox = new Sandbox();
        FitOutcome dispersed = Fit(
            $"contagion: {{dispersion: 0.05, family: gamma, moments: {{{Storms}, "
                + "annualLoss: {standardDeviation: 697245}}}"
        );
        Check.Close(0.07 / 1.05, dispersed.Of("frequencyContagion").Value, 1e-12);
        string job =
            System.Text.Encoding.UTF8.GetString(dispersed.Attachments[0].Bytes.Span)
            + "analytic: {tolerance: 0.05}";
        Check.Close(697_245, sandbox.Run(job).Total.StandardDeviation.Value, 1e-9);
    }

    [Fact]
    public void Negative_contagion_becomes_zero()
    {
        FitOutcome outcome = Fit(
            "contagion: {moments: {claimCount: {mean: 10, variance: 8}, claimSize: "
                + "{mean: 2, variance: 1}, annualLoss: {variance: 30}}}"
        );
        outcome.Warns("negative frequencyContagion");
        outcome.Warns("negative severityContagion");
        Assert.Equal(
            (0, 0, 4),
            (
                outcome.Of("frequencyContagion").Value,
                outcome.Of("severityContagion").Value,
                outcome.Of("shape").Value
            )
        );
    }

    [Theory]
    [MemberData(nameof(Check.Seeds), 3, MemberType = typeof(Check))]
    public void Shared_contagion_is_recovered_from_claims_and_from_their_summary(int seed)
    {
        var random = new Random(seed);
        var cells = new List<(int Year, string Line, double[] Claims)>();
        for (int year = 1; year <= 400; year++)
        {
            (double counts, double sizes) = (
                Gamma.Sample(random, 10, 10),
                Gamma.Sample(random, 5, 5)
            );
            cells.Add(
                (
                    year,
                    "a",
                    [
                        .. Enumerable
                            .Range(0, Poisson.Sample(random, 20 * counts))
                            .Select(_ => sizes * Gamma.Sample(random, 0.5, 1)),
                    ]
                )
            );
            cells.Add(
                (
                    year,
                    "b",
                    [
                        .. Enumerable
                            .Range(0, Poisson.Sample(random, 3 * counts))
                            .Select(_ => sizes * Gamma.Sample(random, 1, 0.5)),
                    ]
                )
            );
        }

        FitOutcome claims = Fit(
            "contagion: {family: gamma, claims: {file: 0.csv}}",
            Csv(
                "year,line,loss",
                cells.SelectMany(cell => cell.Claims.Select(x => $"{cell.Year},{cell.Line},{x}"))
            )
        );
        claims.Recovers("frequencyContagion", 0.1);
        claims.Recovers("severityContagion", 0.2);
        claims.Recovers("a.shape", 0.5);
        claims.Recovers("b.scale", 2);
        claims.PassesBackTests();
        IEnumerable<string> summary = cells.Select(cell =>
            $"{cell.Year},{cell.Line},{cell.Claims.Length},{cell.Claims.DefaultIfEmpty().Average()},{(cell.Claims.Length > 1 ? MathNet.Numerics.Statistics.Statistics.StandardDeviation(cell.Claims) : null)}"
        );
        FitOutcome years = Fit(
            "contagion: {family: gamma, years: {file: 0.csv}}",
            Csv("Year,Line,Count,Average Loss,S.D. Loss", summary)
        );
        Assert.All(claims.Fit.Parameters, parameter =>
            Check.Close(parameter.Value.Value, years.Of(parameter.Key).Value, 1e-9)
        );
    }

    [Theory]
    [MemberData(nameof(Check.Seeds), 4, MemberType = typeof(Check))]
    public void Default_mixtures_recover_their_parameters(int seed)
    {
        var random = new Random(seed);
        bool isBeta = seed % 2 == 0;
        double Chance() =>
            isBeta
                ? Beta.Sample(random, 3, 57)
                : Normal.CDF(0, 1, Normal.Sample(random, -1.8, 0.3));
        string csv = Csv(
            "year,obligors,defaults",
            Enumerable
                .Range(1, 150)
                .Select(year =>
                    $"{year},{300 + year},{Binomial.Sample(random, Chance(), 300 + year)}"
                )
        );
        FitOutcome outcome = Fit(
            $"defaultHistory: {{{Counts}, mixture: {(isBeta ? "beta" : "probitNormal")}}}",
            csv
        );
        outcome.Recovers(isBeta ? "a" : "mu", isBeta ? 3 : -1.8);
        outcome.Recovers(isBeta ? "b" : "sigma", isBeta ? 57 : 0.3);
        outcome.Recovers("pd", isBeta ? 0.05 : Normal.CDF(0, 1, -1.8 / Math.Sqrt(1.09)));
        outcome.Recovers("momentCorrelation", isBeta ? 1 / 61.0 : outcome.Of("correlation").Value);
        outcome.PassesBackTests();
    }

    [Fact]
    public void Ratings_get_a_factor_and_scales_that_give_back_their_moments()
    {
        const string History =
            "year,rating,obligors,defaults\n1,B,100,2\n2,B,100,12\n3,B,100,4\n1,A,100,1\n2,A,100,1\n3,A,100,1\n1,AAA,9,0\n2,AAA,9,0\n3,AAA,9,0";
        const double Joint = (2 + 132 + 12) / 3.0 / 9900;
        FitOutcome credit = Fit($"defaultHistory: {{{Counts}}}", History);
        Check.Close(Joint, credit.Of("B.momentJointPd").Value, 1e-12);
        Check.Close((Joint / 0.0036) - 1, credit.Model.CreditRiskPlus.Factors[0].Variance, 1e-12);
        Assert.Equal((1, 0), (credit.Of("B.weight").Value, credit.Of("A.correlation").Value));
        credit.Warns("'A' the negative default correlation");
        credit.Warns("'AAA' is left out");
        Fit($"defaultHistory: {{{Counts}, rating: A, mixture: beta}}", History)
            .Warns("boundary of independent defaults");
        Fit($"defaultHistory: {{{Counts}, rating: A, mixture: probitNormal}}", History)
            .Warns("boundary of independent defaults");

        FitOutcome times = Fit($"defaultHistory: {{{Counts}, model: multipleRiskFactor}}", History);
        double Survival(int obligors, string rating) =>
            Math.Pow(
                1 + (obligors / times.Of($"{rating}.scale").Value),
                -times.Model.MultipleRiskFactor.Factors[0].Shape
            );
        Check.Close(0.99, Survival(1, "A"), 1e-12);
        Check.Close(Joint, 1 - (2 * Survival(1, "B")) + Survival(2, "B"), 1e-9);
    }

    [Theory]
    [InlineData("frequency: {" + Counts + "}", "year,count\n1,0\n2,0", "no year has a claim")]
    [InlineData("frequency: {" + Counts + "}", "year,count\n1,1.5", "not a whole number")]
    [InlineData(
        "frequency: {" + Counts + "}",
        "year,count,exposure\n1,1,1\n3,1,1",
        "no exposure for the year 2"
    )]
    [InlineData(
        "frequency: {" + Counts + ", family: negativeBinomial}",
        "year,count\n1,3",
        "needs 3 years"
    )]
    [InlineData(
        "frequency: {" + Counts + ", family: binomial, trials: 2}",
        "year,count\n1,3",
        "no fewer than the claims"
    )]
    [InlineData("frequency: {" + Counts + ", threshold: 2}", "year,count\n1,3", "needs a severity")]
    [InlineData(
        "frequency: {" + Counts + ", exposure: 2}",
        "year,count\n1,3",
        "needs the exposures"
    )]
    [InlineData(
        "frequency: {"
            + Counts
            + ", family: binomial, trials: 4, threshold: 9, severity: {exponential: {mean: 1}}}",
        "year,count\n1,3",
        "cannot be run"
    )]
    [InlineData("frequency: {}", "", "from one place")]
    [InlineData(
        "contagion: {moments: {" + Storms + "}}",
        "",
        "annualLoss.standardDeviation: is missing"
    )]
    [InlineData(
        "contagion: {moments: {" + Storms + ", annualLoss: {standardDeviation: 1e7}}}",
        "",
        "vary more than they do"
    )]
    [InlineData(
        "contagion: {family: lomax, moments: {"
            + Storms
            + ", annualLoss: {standardDeviation: 1.7e6}}}",
        "",
        "no lomax law"
    )]
    [InlineData("contagion: {claims: {file: 0.csv}}", "year,loss\n1,3\n3,3", "all equal")]
    [InlineData("contagion: {claims: {file: 0.csv}}", "year,loss\n1,3\n2,4", "too little data")]
    [InlineData(
        "defaultHistory: {" + Counts + "}",
        "year,obligors,defaults\n1,5,6",
        "more than the 5 obligors"
    )]
    [InlineData(
        "defaultHistory: {" + Counts + "}",
        "year,obligors,defaults\n1,5,1\n1,5,1",
        "has 2 rows"
    )]
    [InlineData(
        "defaultHistory: {" + Counts + ", rating: C}",
        "year,rating,obligors,defaults\n1,B,5,1",
        "no obligors of the rating 'C'"
    )]
    [InlineData(
        "defaultHistory: {" + Counts + "}",
        "year,obligors,defaults\n1,5,0\n2,5,0\n3,5,0",
        "too little data"
    )]
    public void Bad_input_is_refused(string yaml, string csv, string message) =>
        Assert.Contains(message, Refusal(yaml, csv));
}

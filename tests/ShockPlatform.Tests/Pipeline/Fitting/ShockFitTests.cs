using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Calibration;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Pipeline.Fitting.Calibrations;

namespace ShockPlatform.Tests.Pipeline.Fitting;

/// <summary>Common shocks, loan books and operational risk.</summary>
public class ShockFitTests
{
    private const string Events = "events: {file: 0.csv}";

    // Lindskog and McNeil's case 2.
    private const string Book = """
        commonShock:
          loanBook:
            portfolio: {file: 0.csv}
            ratings: [{name: r1, defaultRate: 0.005, ownShare: 0.4}, {name: r2, defaultRate: 0.02, ownShare: 0.4}]
            sectors:
              - {name: s1, share: 0.2, relativeRate: 1}
              - {name: s2, share: 0.5, relativeRate: 5}
              - {name: s3, share: 0.1, relativeRate: 2}
              - {name: s4, share: 0.4, relativeRate: 4}

        """;

    private const string Portfolio =
        "name,sector,rating,exposure\na,s1,r1,100\nb,s2,r2,10\nc,s3,r2,10\nd,s4,r1,100\n";

    [Theory]
    [MemberData(nameof(Check.Seeds), 3, MemberType = typeof(Check))]
    public void Rates_severities_and_the_copula_are_recovered(int seed)
    {
        var random = new Random(seed);
        string Event(int year, int pattern)
        {
            double z = Normal.Sample(random, 0, 1);
            return $"{year},{(pattern == 2 ? 0 : Math.Exp(1 + z))},{(pattern == 1 ? null : Math.Exp(2 + (0.5 * ((0.6 * z) + Normal.Sample(random, 0, 0.8)))))}";
        }

        IEnumerable<string> rows = Enumerable
            .Range(1, 40)
            .SelectMany(year =>
                Enumerable
                    .Range(1, 3)
                    .SelectMany(pattern =>
                        Enumerable
                            .Range(0, Poisson.Sample(random, 4 * pattern))
                            .Select(_ => Event(year, pattern))
                    )
            );
        string csv = Csv("year,a,b", rows);
        FitOutcome outcome = Fit(
            $"commonShock: {{{Events}, units: [a, b], family: lognormal}}",
            csv
        );
        Assert.All(
            [
                ("a", 4),
                ("b", 8),
                ("a+b", 12),
                ("a.mu", 1),
                ("b.sigma", 0.5),
                ("correlation.a+b", 0.6),
            ],
            ((string Name, double Value) truth) => outcome.Recovers(truth.Name, truth.Value)
        );
        outcome.PassesBackTests();
        FitOutcome gumbel = Fit(
            $"commonShock: {{{Events}, units: [a, b], family: gamma, copula: gumbel, years: 80}}",
            csv
        );
        gumbel.Recovers("kendallTau", 2 / Math.PI * Math.Asin(0.6));
        gumbel.Recovers("a+b", 6);
    }

    [Theory]
    [MemberData(nameof(Check.Seeds), 5, MemberType = typeof(Check))]
    public void Kendalls_tau_with_ties_matches_a_count_of_all_pairs(int seed)
    {
        var random = new Random(seed);
        double[] x = [.. Enumerable.Range(0, 80).Select(_ => (double)random.Next(9))],
            y = [.. x.Select(value => (double)random.Next(12) - value)];
        double Sum(double[] a, double[] b) =>
            a.SelectMany(
                    (_, i) => a.Select((_, j) => Math.Sign(a[i] - a[j]) * Math.Sign(b[i] - b[j]))
                )
                .Sum();
        Check.Close(
            Sum(x, y) / Math.Sqrt(Sum(x, x) * Sum(y, y)),
            RankCorrelation.KendallTau(x, y).Value,
            1e-13
        );
    }

    // Higham's example.
    [Fact]
    public void The_nearest_correlation_matrix_is_the_published_one()
    {
        Matrix<double> nearest = RankCorrelation.NearestCorrelation(
            Matrix<double>.Build.DenseOfRowArrays([1, 1, 0], [1, 1, 1], [0, 1, 1]),
            default
        );
        Assert.Equal(0.7607, nearest[0, 1], 5e-5);
        Assert.Equal(0.1573, nearest[0, 2], 5e-5);
    }

    [Fact]
    public void Taus_that_contradict_each_other_give_the_nearest_valid_matrix()
    {
        IEnumerable<string> rows = Enumerable
            .Range(1, 9)
            .SelectMany(i => (string[])[$"{i},{i},0", $"0,{i},{i}", $"{i},0,{10 - i}"]);
        Fit(
                $"commonShock: {{{Events}, units: [a, b, c], years: 3, family: empirical}}",
                Csv("a,b,c", rows)
            )
            .Warns("The nearest valid one is used");
    }

    [Theory]
    [InlineData(1, "taken as comonotonic")]
    [InlineData(-1, "taken as independent")]
    public void A_tau_beyond_the_copulas_range_is_said_plainly(int sign, string warning) =>
        Fit(
                $"commonShock: {{{Events}, units: [a, b], years: 3, copula: gumbel}}",
                Csv("a,b", Enumerable.Range(1, 9).Select(i => $"{i},{20 + (sign * i)}"))
            )
            .Warns(warning);

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    public void The_inputs_of_the_papers_second_case_give_its_parameters(double f)
    {
        FitOutcome outcome = Fit(Book + $"    scale: {0.2 * f}", Portfolio);
        double[] hits = [0.5, 0.25, 0.125, 0.25, 2, 1, 0.5, 1],
            globalHits = [1, 0.25, 1.25, 0.5, 4, 1, 5, 2],
            rates = [0.2, 1, 0.4, 0.8];
        for (int i = 0; i < 8; i++)
        {
            Check.Close(f * rates[i % 4], outcome.Of($"s{1 + (i % 4)}.rate").Value, 1e-12);
            Check.Close(
                hits[i] / (100 * f),
                outcome.Of($"s{1 + (i % 4)}.hits.r{1 + (i / 4)}").Value,
                1e-12
            );
            Check.Close(
                globalHits[i] / (100 * f),
                outcome.Of($"s{1 + (i % 4)}.globalHits.r{1 + (i / 4)}").Value,
                1e-12
            );
        }

        using var sandbox = new Sandbox();
        sandbox.Write("0.csv", Portfolio);
        Check.Close(
            1.4,
            sandbox
                .Run(System.Text.Encoding.UTF8.GetString(outcome.Attachments[0].Bytes.Span))
                .Total.Mean.Value,
            1e-10
        );
    }

    // The paper needs f of at least 0.05.
    [Fact]
    public void The_least_scale_is_the_default_and_the_limit()
    {
        Check.Close(0.2 * 0.05, Fit(Book, Portfolio).Of("scale").Value, 1e-12);
        Assert.Contains("Give at least 0.01", Refusal(Book + "    scale: 0.009", Portfolio));
        Assert.Contains(
            "add up to more than 1",
            Refusal(Book.Replace("share: 0.5", "share: 0.7"), Portfolio)
        );
    }

    [Theory]
    [MemberData(nameof(Check.Seeds), 2, MemberType = typeof(Check))]
    public void Operational_risk_recovers_each_cell_from_losses_above_a_threshold(int seed)
    {
        var random = new Random(seed);
        var rows = new List<string> { "5,trading,fraud,30" };
        for (int year = 1; year <= 80; year++)
        {
            (double fraud, double errors) = (
                Gamma.Sample(random, 2, 2),
                Gamma.Sample(random, 5, 5)
            );
            foreach (
                (string cell, double rate, double mu) in (ReadOnlySpan<(string, double, double)>)
                    [
                        ("retail,fraud", 20 * fraud, 2),
                        ("retail,errors", 10 * errors, 3),
                        ("trading,errors", 6 * errors, 4),
                    ]
            )
            {
                rows.AddRange(
                    Enumerable
                        .Range(0, Poisson.Sample(random, rate))
                        .Select(_ => $"{year},{cell},{LogNormal.Sample(random, mu, 1)}")
                );
            }
        }

        FitOutcome outcome = Fit(
            "operationalRisk: {losses: {file: 0.csv}, threshold: 5, family: lognormal}",
            Csv("year,business line,event type,gross loss", rows)
        );
        Assert.All(
            [
                ("retail/fraud.rate", 20),
                ("retail/fraud.mu", 2),
                ("trading/errors.rate", 6),
                ("trading/errors.mu", 4),
                ("fraud.variance", 0.5),
                ("errors.variance", 0.2),
            ],
            ((string Name, double Value) truth) => outcome.Recovers(truth.Name, truth.Value)
        );
        outcome.Warns("'trading/fraud' has too few losses");
        outcome.PassesBackTests();
        Obligor retail = outcome.Model.CreditRiskPlus.Units[0];
        Check.Close(
            outcome.Of("retail/fraud.rate").Value,
            retail.Rate * retail.Weights["fraud"],
            1e-12
        );
    }

    [Fact]
    public void A_back_test_points_out_a_year_that_the_model_cannot_explain()
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, 300)
            .Select(i => $"{(i < 200 ? 2001 + (i % 10) : 2007)},{1 + (i % 17)}");
        Fit($"commonShock: {{{Events}, units: [a], family: empirical}}", Csv("year,a", rows))
            .Warns("the year 2007");
    }

    [Theory]
    [InlineData("units: [a, c]", "no column has this name")]
    [InlineData("units: [a, b]", "no event has a loss for 'b'")]
    [InlineData("units: [a, a]", "different loss columns")]
    [InlineData("units: [a], copula: studentT", "degreesOfFreedom: is missing")]
    [InlineData("units: [a], years: 2, period: {firstYear: 1}", "cannot stand beside period")]
    [InlineData("units: [a], loanBook: {}", "cannot stand beside events")]
    public void Bad_input_is_refused(string keys, string message) =>
        Assert.Contains(message, Refusal($"commonShock: {{{Events}, {keys}}}", "year,a,b\n1,2,0"));
}

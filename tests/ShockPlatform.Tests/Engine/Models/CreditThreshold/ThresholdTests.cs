using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Engine.Models.CreditThreshold;

public sealed class ThresholdTests : IDisposable
{
    private const double Level = 0.995;

    private readonly Sandbox sandbox = new();

    public static TheoryData<int> Seeds => Check.Seeds(6);

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [MemberData(nameof(Seeds))]
    public void One_factor_gives_the_convolved_law_with_its_contributions(int seed)
    {
        Loan[] loans = Loans(new Random(seed), 12, factors: 1);
        double freedom = seed % 3 == 0 ? 6 : double.PositiveInfinity;
        var exact = new ThresholdReference(loans, freedom);
        Result result = JobRunner.Run(Job(loans, freedom));
        double mean = exact.Moment(1);
        Assert.Equal(Method.Analytic, result.Method);
        Check.Close(Math.Sqrt(exact.Moment(2, mean)), result.Total.StandardDeviation.Value, 1e-8);
        Check.Close(
            exact.Moment(3, mean) / Math.Pow(exact.Moment(2, mean), 1.5),
            result.Total.Skewness.Value,
            1e-7
        );
        Assert.Equal(exact.ValueAtRisk(Level), result.Total.Levels[0].ValueAtRisk.Value);
        Check.Close(
            exact.ExpectedShortfall(Level),
            result.Total.Levels[0].ExpectedShortfall.Value,
            1e-7
        );
        foreach (int i in (int[])[0, 5])
        {
            LevelContribution own = result.Unit($"u{i}").Levels[0];
            Check.Close(exact.ShortfallOf(i, Level), own.ExpectedShortfallContribution.Value, 1e-6);
            Check.Close(
                exact.ValueAtRiskOf(i, Level),
                own.ValueAtRiskContribution.Value,
                1e-6,
                absolute: 1e-9
            );
        }

        Results.AssertAddsUp(result);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Two_factors_are_simulated_with_an_exact_mean_and_deviation(bool isShifted)
    {
        Loan[] loans = Loans(new Random(7), 20, factors: 2);
        var exact = new ThresholdReference(loans, between: -0.3);
        Result result = JobRunner.Run(
            $"simulation: {{trials: 200000, importanceSampling: {isShifted}}}\n"
                + Job(loans, between: -0.3)
        );
        Check.Close(exact.Moment(1), result.Total.Mean.Value, 1e-9);
        Check.Close(
            Math.Sqrt(exact.Moment(2, exact.Moment(1))),
            result.Total.StandardDeviation.Value,
            1e-8
        );
        Check.WithinChance(
            exact.ExpectedShortfall(Level),
            result.Total.Levels[0].ExpectedShortfall.Estimate()
        );
        foreach (int i in (int[])[0, 1, 2, 3])
        {
            Check.WithinChance(
                exact.ShortfallOf(i, Level),
                result.Unit($"u{i}").Levels[0].ExpectedShortfallContribution.Estimate()
            );
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("degreesOfFreedom: 4,")]
    public void The_errors_of_shifted_trials_hold_over_many_seeds(string freedom)
    {
        const int Runs = 60;
        string job =
            $"levels: [0.999]\nmodel: {{creditThreshold: {{{freedom} units: [{{name: a, count: 60, exposure: 1, pd: 0.02, assetCorrelation: 0.1}}, "
            + "{name: b, count: 30, exposure: 3, pd: 0.002, assetCorrelation: 0.5}]}}\n";
        Result exact = JobRunner.Run(job);
        Result[] runs =
        [
            .. Enumerable
                .Range(1, Runs)
                .Select(seed =>
                    JobRunner.Run(
                        $"{job}method: simulation\nsimulation: {{trials: 4096, seed: {seed}, importanceSampling: true}}"
                    )
                ),
        ];
        Func<Result, Figure>[] figures =
        [
            result => result.Total.Levels[0].ExpectedShortfall,
            result => result.Unit("b").Levels[0].ExpectedShortfallContribution,
            result => result.Unit("b").Levels[0].ValueAtRiskContribution,
        ];
        foreach (Func<Result, Figure> of in figures)
        {
            double[] scores =
            [
                .. runs.Select(run => (of(run).Value - of(exact).Value) / of(run).Error),
            ];
            Assert.InRange(scores.Average(), -0.6, 0.6);
            Assert.InRange(Math.Sqrt(scores.Average(score => score * score)), 0.4, 1.4);
        }

        Assert.True(runs[0].Total.Levels[0].ExpectedShortfall.Estimate().RelativeError < 0.02);
    }

    [Theory]
    [InlineData("", ", lgdDeviation: 0.2")]
    [InlineData("lossUnit: 2,", "")]
    [InlineData("lossUnit: 2, rounding: up,", ", lgdDeviation: 0.2")]
    [InlineData("severity: {discrete: {values: [0.5, 2], probabilities: [0.7, 0.3]}},", "")]
    public void The_engines_agree_on_random_and_rounded_losses(string settings, string random)
    {
        Result result = sandbox.RunBoth(
            $"levels: [0.99]\nanalytic: {{tolerance: 0.001}}\nmodel: {{creditThreshold: {{{settings} units: [{{name: a, count: 20, exposure: 7, lgd: 0.5, pd: 0.05{random}}}, "
                + $"{{name: b, exposure: 30, lgd: 0.3, pd: 0.6{random}}}, {{name: c, exposure: 11, lgd: 0.5, pd: 1{random}}}]}}}}",
            trials: 50_000
        );
        Check.Close(
            (3.5 + 5.4 + 5.5)
                * (settings.Contains("severity", StringComparison.Ordinal) ? 0.95 : 1),
            result.Total.Mean.Value,
            1e-9
        );
        Results.AssertAddsUp(result);
    }

    [Fact]
    public void Obligors_with_PDs_and_correlations_of_their_own_keep_them_in_a_shared_bucket()
    {
        var random = new Random(3);
        Loan[] loans =
        [
            .. Enumerable
                .Range(0, 300)
                .Select(_ => new Loan(
                    random.Next(1, 4),
                    random.LogUniform(0.001, 0.2),
                    0.05 + (0.4 * random.NextDouble())
                )),
        ];
        sandbox.RunBoth(Job(loans), trials: 40_000);
    }

    [Fact]
    public void Loadings_are_the_coefficients_of_correlated_factors()
    {
        static Result Run(string first, string second) =>
            JobRunner.Run(
                "levels: [0.99]\nsimulation: {trials: 1000}\nmodel: {creditThreshold: {factors: [{name: f}, {name: g}], factorCorrelation: [[1, 0.5], [0.5, 1]], "
                    + $"units: [{{name: a, exposure: 1, pd: 0.5, {first}}}, {{name: b, exposure: 1, pd: 0.5, {second}}}]}}}}"
            );

        // Two normal variables are both negative with the probability 1/4 + asin(rho) / (2 pi).
        static double Deviation(double correlation) =>
            Math.Sqrt(0.5 + (Math.Asin(correlation) / Math.PI));
        Check.Close(
            Deviation((0.3 + 0.2) * 0.6),
            Run("loadings: {f: 0.3, g: 0.4}", "loadings: {f: 0.6}").Total.StandardDeviation.Value,
            1e-10
        );
        Check.Close(
            Deviation(0.3 * 0.5 * 0.5),
            Run(
                "loadings: {g: 7}, assetCorrelation: 0.09",
                "sector: f, assetCorrelation: 0.25"
            ).Total.StandardDeviation.Value,
            1e-10
        );

        Result opposed = Run("loadings: {f: -0.5}", "loadings: {f: 0.6}");
        Assert.Equal(Method.Analytic, opposed.Method);
        Check.Close(Deviation(-0.3), opposed.Total.StandardDeviation.Value, 1e-10);
    }

    [Fact]
    public void A_default_is_an_event_and_happens_once_within_the_horizon()
    {
        const string Book =
            "creditThreshold: {assetCorrelation: 0, units: [{name: a, exposure: 10, pd: 0.1}, {name: b, exposure: 4, pd: 0.3}]}";
        Check.Close(
            (10 * 0.19) + (4 * 0.51),
            JobRunner.Run($"horizon: 2\nmodel: {{{Book}}}").Total.Mean.Value,
            1e-12
        );
        Result net = JobRunner.Run(
            $"simulation: {{trials: 40000}}\nmodel: {{{Book}, reinsurance: [{{name: x, per: event, attachment: 5}}]}}"
        );
        Check.WithinChance(0.5, net.Reinsurance.Treaties[0].ExpectedRecovery.Estimate());
        Check.WithinChance(1.7, net.Total.Mean.Estimate());
    }

    [Fact]
    public void Figures_have_the_same_bits_on_any_number_of_threads()
    {
        foreach (
            string job in (string[])
                [
                    Job(Loans(new Random(1), 30, 1)),
                    "simulation: {trials: 20000, importanceSampling: true}\n"
                        + Job(Loans(new Random(1), 30, 2), between: 0.4),
                ]
        )
        {
            Assert.Equal(
                sandbox.Run(job, "--threads", "1").ResultDigest,
                sandbox.Run(job, "--threads", "3").ResultDigest
            );
        }
    }

    [Theory]
    [InlineData("degreesOfFreedom: 0", "", "degreesOfFreedom: 0 is not allowed")]
    [InlineData("", "assetCorrelation: 1", "Give an asset correlation from 0 to 0.99")]
    [InlineData("", "rating: A", "needs a master scale")]
    [InlineData(
        "factors: [{name: f}, {name: g}]",
        "",
        "sector: is missing. Give one of the factors"
    )]
    [InlineData("factors: [{name: f}, {name: g}]", "sector: h", "'h' is not one of the factors")]
    [InlineData(
        "factors: [{name: f}, {name: g}]",
        "loadings: {f: 0.8, g: 0.8}",
        "explain 1.28 of the obligor's variance"
    )]
    [InlineData(
        "factors: [{name: f}, {name: g}], factorCorrelation: [[1, 0.2], [0.3, 1]]",
        "sector: f",
        "must be symmetric"
    )]
    [InlineData(
        "factors: [{name: f}, {name: g}], factorCorrelation: [[1]]",
        "sector: f",
        "must have 2 rows of 2 numbers"
    )]
    [InlineData(
        "factors: [{name: f}, {name: g}, {name: h}], factorCorrelation: [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]",
        "sector: f",
        "not positive semi-definite"
    )]
    public void A_bad_key_is_refused_with_its_mend(string settings, string unit, string fault) =>
        Assert.Contains(
            fault,
            sandbox.Refusal(
                $"model: {{creditThreshold: {{units: [{{name: a, exposure: 1, pd: 0.1, {unit}}}], {settings}}}}}"
            )
        );

    private static Loan[] Loans(Random random, int count, int factors) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => new Loan(
                    random.Next(1, 9),
                    random.LogUniform(0.005, 0.4),
                    0.5 * random.NextDouble(),
                    i % factors
                )),
        ];

    private static string Job(
        Loan[] loans,
        double freedom = double.PositiveInfinity,
        double between = 1
    )
    {
        IEnumerable<string> units = loans.Select(
            (loan, i) =>
                $"{{name: u{i}, exposure: {loan.Loss}, pd: {loan.Pd}, assetCorrelation: {loan.Correlation}, sector: f{loan.Factor}}}"
        );
        string student = double.IsInfinity(freedom) ? "" : $"degreesOfFreedom: {freedom}, ";
        return $"levels: [{Level}]\nmodel: {{creditThreshold: {{{student}factors: [{{name: f0}}, {{name: f1}}], factorCorrelation: [[1, {between}], [{between}, 1]], units: [{string.Join(", ", units)}]}}}}";
    }
}

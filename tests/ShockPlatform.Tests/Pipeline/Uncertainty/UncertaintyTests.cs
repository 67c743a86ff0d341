using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Running;
using ShockPlatform.Pipeline.Steps;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Pipeline.Fitting.Calibrations;
using Gamma = MathNet.Numerics.Distributions.Gamma;

namespace ShockPlatform.Tests.Pipeline.Uncertainty;

public sealed class UncertaintyTests
{
    private const string Few =
        "levels: [0.99]\nanalytic: {tolerance: 0.01}\nparameterUncertainty: {draws: 40, trials: 3000}\n";
    private const string Lognormal =
        "calibration: {severity: {claims: {file: 0.csv}, family: lognormal}}\n";

    private static readonly string Claims = MakeClaims();

    // Twice the sum over the true mean is chi-square, and a further claim over the sum is Lomax.
    [Fact]
    public void Exponential_claims_have_the_exact_interval_and_predictive_law()
    {
        double[] claims = [.. Enumerable.Range(1, 25).Select(i => -10 * Math.Log((i - 0.5) / 25))];
        double sum = claims.Sum();
        LevelUncertainty level = Histories
            .Run(
                "levels: [0.99]\nparameterUncertainty: {draws: 1000}\ncalibration: {severity: {claims: {file: 0.csv}, family: exponential}}",
                Csv("loss", claims)
            )
            .Uncertainty.Levels.Single();

        double MeanAt(double probability) => 2 * sum / ChiSquared.InvCDF(50, 1 - probability);
        double predictive = sum * (Math.Pow(100, 1.0 / 25) - 1);
        Holds(Math.Log(100) * MeanAt(0.05), level.ValueAtRiskLow);
        Holds(Math.Log(100) * MeanAt(0.95), level.ValueAtRiskHigh);
        Holds((1 + Math.Log(100)) * MeanAt(0.05), level.ExpectedShortfallLow);
        Holds((1 + Math.Log(100)) * MeanAt(0.95), level.ExpectedShortfallHigh);
        Holds(predictive, level.PredictiveValueAtRisk);
        Holds(predictive + ((sum + predictive) / 24), level.PredictiveExpectedShortfall);
        Assert.InRange(Assert.Single(level.ValueAtRiskSources).Share, 0.99, 1 + 1e-9);
    }

    [Fact]
    public void A_Poisson_rate_has_Jeffreys_s_interval_and_a_negative_binomial_predictive_law()
    {
        Result result = Histories.Run(
            "levels: [0.99]\nparameterUncertainty: {draws: 1000}\ncalibration: {frequency: {counts: {file: 0.csv}, family: poisson}}",
            "year,count\n2020,31\n2021,24"
        );
        Holds(Gamma.InvCDF(55.5, 2, 0.05), result.Uncertainty.Mean.Low);
        Holds(Gamma.InvCDF(55.5, 2, 0.95), result.Uncertainty.Mean.High);
        int quantile = Enumerable
            .Range(0, 100)
            .First(count => NegativeBinomial.CDF(55.5, 2.0 / 3, count) >= 0.99);
        Assert.InRange(
            result.Uncertainty.Levels[0].PredictiveValueAtRisk.Value,
            quantile - 1,
            quantile + 1
        );
        Assert.True(quantile > result.Total.Levels[0].ValueAtRisk.Value + 2);
    }

    [Theory]
    [InlineData("severity: {claims: {file: 0.csv}}")]
    [InlineData("severity: {claims: {file: 0.csv}, family: empirical}")]
    [InlineData(
        "severity: {claims: {file: 0.csv}, family: generalizedPareto, threshold: 12, body: lognormal, reportingThreshold: 2}"
    )]
    [InlineData(
        "severity: {claims: {file: 0.csv}, family: lognormal, reportingThreshold: 3, trend: {rate: 0.05, toYear: 2015}}"
    )]
    [InlineData("frequency: {claims: {file: 0.csv}}")]
    [InlineData("frequency: {claims: {file: 0.csv}, family: binomial, trials: 100}")]
    [InlineData("contagion: {claims: {file: 0.csv}}")]
    [InlineData("contagion: {claims: {file: 1.csv}, dispersion: 0.02, family: gamma}")]
    [InlineData(
        "contagion: {observedYears: 12, moments: {claimCount: {mean: 40, variance: 150}, claimSize: {mean: 10, variance: 80}, annualLoss: {variance: 30000}}}"
    )]
    [InlineData("operationalRisk: {losses: {file: 1.csv}, family: lognormal, threshold: 1}")]
    [InlineData("commonShock: {events: {file: 2.csv}, units: [a, b], family: lognormal}")]
    [InlineData("defaultHistory: {counts: {file: 3.csv}}")]
    [InlineData("defaultHistory: {counts: {file: 3.csv}, model: creditThreshold}")]
    [InlineData("defaultHistory: {counts: {file: 3.csv}, mixture: probitNormal}")]
    [InlineData("defaultHistory: {counts: {file: 3.csv}, model: multipleRiskFactor}")]
    public void Every_calibration_has_intervals_around_its_own_figures(string calibration)
    {
        Result result = Histories.Run($"{Few}calibration: {{{calibration}}}", Tables());
        LevelUncertainty level = result.Uncertainty.Levels.Single();
        Assert.Equal(0, result.Uncertainty.FailedDraws);
        Assert.InRange(
            result.Total.Levels[0].ValueAtRisk.Value,
            level.ValueAtRiskLow.Value,
            level.ValueAtRiskHigh.Value
        );
        Assert.InRange(
            result.Total.Mean.Value,
            result.Uncertainty.Mean.Low.Value,
            result.Uncertainty.Mean.High.Value
        );
        Assert.InRange(
            result.Uncertainty.Mean.High.Value / result.Uncertainty.Mean.Low.Value,
            1.05,
            4
        );
        Assert.NotEmpty(result.Uncertainty.Mean.Sources);
    }

    [Fact]
    public void The_draws_are_steps_and_give_the_same_bits_in_a_process_that_did_not_make_the_fit()
    {
        JobRun run = Histories.Prepare(Few + Lognormal, Claims);
        var steps = new ConcurrentQueue<StepRecord>();
        Artifact result = run.Compute(
            new Workers(3, default),
            new RunObserver { StepDone = steps.Enqueue }
        ).Result;
        Assert.Equal(Histories.Run(Few + Lognormal, Claims), result.Parse(Result.Parser));

        StepRecord[] refits = [.. steps.Where(step => step.Kind == StepKind.Refit)];
        Assert.Equal(4, refits.Length);
        AcceptedJob reloaded = JobIntake.Reload(
            refits[0].Inputs,
            input => run.Inputs.First(one => one.Digest == input.Digest),
            Workers.One
        );
        Assert.Equal(run.Resolved.Job, reloaded.Job);
        Assert.Equal(
            refits[0].Outputs[0].Digest,
            RefitStep.Run((CalibrationJob)reloaded, refits[0].Index, Workers.One).Digest
        );
    }

    [Fact]
    public void The_fitted_figures_stay_and_a_capital_has_the_interval_of_its_measure()
    {
        const string Capital = "capital: {presets: [swissSolvencyTest, solvencyII]}\n";
        Result plain = Histories.Run(
            "levels: [0.99]\nanalytic: {tolerance: 0.01}\n" + Capital + Lognormal,
            Claims
        );
        Result result = Histories.Run(Few + Capital + Lognormal, Claims);
        Assert.Equal(plain.Total, result.Total);
        Assert.NotEqual(plain.ResultDigest, result.ResultDigest);
        Assert.Equal(
            result.Uncertainty.Levels[0].ExpectedShortfallHigh,
            result.Uncertainty.Capital[0].High
        );
        Interval solvency = result.Uncertainty.Capital[1];
        Assert.Equal("solvencyII", solvency.Name);
        Assert.InRange(
            result.Capital.Figures[1].Capital.Value,
            solvency.Low.Value,
            solvency.High.Value
        );
        Check.Close(
            result.Uncertainty.Levels[1].PredictiveValueAtRisk.Value
                - result.Uncertainty.Mean.Predictive.Value,
            solvency.Predictive.Value,
            1e-12
        );
    }

    // A layer's expected recovery rises with the exponential mean, so its ends are those of that
    // mean.
    [Fact]
    public void A_treaty_has_intervals_for_its_recovery_and_its_price()
    {
        Result result = Histories.Run(
            Few
                + """
                prices: {loaded: {distortion: wang, parameter: 0.2}}
                calibration:
                  severity: {claims: {file: 0.csv}, family: exponential}
                  reinsurance: [{name: layer, per: loss, attachment: 20, limit: 30}]
                """,
            Csv("loss", Enumerable.Range(1, 25).Select(i => -10 * Math.Log((i - 0.5) / 25)))
        );
        static double Recovery(Figure mean) =>
            mean.Value * (Math.Exp(-20 / mean.Value) - Math.Exp(-50 / mean.Value));

        Interval mean = result.Uncertainty.Parameters.Single();
        TreatyUncertainty treaty = result.Uncertainty.Treaties.Single();
        Check.Close(Recovery(mean.Low), treaty.ExpectedRecovery.Low.Value, 0.005);
        Check.Close(Recovery(mean.High), treaty.ExpectedRecovery.High.Value, 0.005);
        Interval price = treaty.Prices.Single();
        Assert.InRange(
            result.Prices[0].Treaties[0].Premium.Value,
            price.Low.Value,
            price.High.Value
        );
        Assert.True(price.High.Value > treaty.ExpectedRecovery.High.Value);
        Assert.InRange(
            result.Prices[0].Premium.Value,
            result.Uncertainty.Prices[0].Low.Value,
            result.Uncertainty.Prices[0].High.Value
        );
    }

    // Only one claim with no threshold reaches the others' threshold, and a resample may lack it.
    [Fact]
    public void Failed_draws_are_counted_and_explained()
    {
        Result result = Histories.Run(
            Few + "calibration: {severity: {claims: {file: 0.csv}, family: empirical}}",
            Csv(
                "loss,threshold",
                Enumerable
                    .Range(1, 20)
                    .Select(i => $"{i},0")
                    .Append("60,0")
                    .Concat(Enumerable.Range(51, 20).Select(i => $"{i},50"))
            )
        );
        Assert.InRange(result.Uncertainty.FailedDraws, 5, 25);
        Assert.True(
            result.Warns($"{result.Uncertainty.FailedDraws} of 40 draws of the parameters failed")
        );
        Assert.True(result.Warns("nothing tells how many claims"));
    }

    [Fact]
    public void A_tail_that_may_have_no_mean_has_an_infinite_predictive_shortfall()
    {
        string claims = Csv(
            "loss",
            Enumerable.Range(1, 40).Select(i => Math.Pow((i - 0.5) / 40, -0.9))
        );
        Result result = Histories.Run(
            Few + "calibration: {severity: {claims: {file: 0.csv}, family: pareto, threshold: 1}}",
            claims
        );
        LevelUncertainty level = result.Uncertainty.Levels[0];
        Assert.True(
            double.IsFinite(result.Total.Levels[0].ExpectedShortfall.Value)
                && double.IsFinite(level.PredictiveValueAtRisk.Value)
        );
        Assert.Equal(double.PositiveInfinity, level.PredictiveExpectedShortfall.Value);
        Assert.Equal(double.PositiveInfinity, level.ExpectedShortfallHigh.Value);
        Assert.True(result.Warns("do not rule out an infinite mean"));
    }

    [Theory]
    [InlineData("parameterUncertainty: {draws: 5}\n" + Lognormal, "parameterUncertainty.draws")]
    [InlineData("parameterUncertainty: {confidence: 90}\n" + Lognormal, "write 0.9")]
    [InlineData(
        "parameterUncertainty: {draws: 100, confidence: 0.99}\n" + Lognormal,
        "Give at least 199"
    )]
    [InlineData(
        "parameterUncertainty: {}\nrunFittedModel: false\n" + Lognormal,
        "only applies when the fitted model is run"
    )]
    [InlineData(
        Few
            + "calibration: {contagion: {moments: {claimCount: {mean: 4, variance: 5}, claimSize: {mean: 1, variance: 1}, annualLoss: {variance: 10}}}}",
        "observedYears"
    )]
    [InlineData(Few + "calibration: {commonShock: {loanBook: {}}}", "needs a sample")]
    [InlineData(
        "calibration:\n  severity: {claims: {file: 0.csv}}\n  reinsurance: [{name: a, per: loss, limit: -1}]",
        "job:3: calibration.reinsurance[0].limit"
    )]
    public void Bad_settings_are_refused(string job, string words) =>
        Assert.Contains(words, Histories.Refused(job, Claims));

    private static void Holds(double truth, Figure figure)
    {
        Check.Covers(truth, figure.Estimate(), errors: 4);
        Assert.InRange(figure.Error / truth, 0, 0.025);
    }

    private static string MakeClaims()
    {
        var random = new Random(1);
        return Histories.Claims(random, 12, 25, () => LogNormal.Sample(random, 2, 0.7), 0.05, 0.02);
    }

    private static string[] Tables()
    {
        var random = new Random(2);
        string[] rows = Claims.Split('\n')[1..];
        string[] history = Histories
            .Defaults(random, 15, 800, () => 0.03 * Histories.Factor(random, 0.3))
            .Split('\n')[1..];
        return
        [
            Claims,
            Csv("year,loss,line", rows.Select(row => $"{row},{random.Pick("north", "south")}")),
            Csv(
                "year,a,b",
                rows.Select(row => $"{row},{random.Next(2) * LogNormal.Sample(random, 1, 1)}")
            ),
            Csv(
                "year,obligors,defaults,rating",
                history.SelectMany(
                    (row, t) => (string[])[$"{row},B", $"{row[..4]},900,{(t % 6 == 0 ? 1 : 0)},A"]
                )
            ),
        ];
    }
}

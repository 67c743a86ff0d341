using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Engine.Models.Collective;

/// <summary>Laws from their moments, policies, and counts that follow from the claims.</summary>
public sealed class ExposureTests : IDisposable
{
    private const string Exponential = "severity: {exponential: {mean: 10}}";
    private const string FewerTrials = "\nsimulation: {trials: 200000}";
    private const string Contagion = "severityContagion: {variance: 0.25},";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("weibull", 2, "")]
    [InlineData("lomax", 1.5, "")]
    [InlineData("pareto", 0.4, "")]
    [InlineData("generalizedPareto", 0.7, "")]
    [InlineData("generalizedPareto", 1.2, ", location: 20")]
    [InlineData("beta", 0.5, ", scale: 200")]
    [InlineData("burr", 0.9, ", power: 2")]
    [InlineData("logLogistic", 0.6, "")]
    [InlineData("inverseGaussian", 3, "")]
    [InlineData("inverseGamma", 0.5, "")]
    [InlineData("uniform", 0.5, "")]
    [InlineData("normal", 0.1, "")]
    [InlineData("mbbefd", 1.8, ", scale: 500")]
    public void A_family_has_the_mean_and_cv_that_it_is_given(string family, double cv, string more)
    {
        Result result = JobRunner.Run(
            Job(
                $"frequency: {{fixed: {{count: 4}}}}, severity: {{{family}: {{mean: 50, cv: {cv}{more}}}}}"
            )
        );
        Check.Close(200, result.Total.Mean.Value, 1e-9);
        Check.Close(100 * cv, result.Total.StandardDeviation.Value, 1e-9);
    }

    // Two uniform claims add up to a triangular law.
    [Fact]
    public void Fixed_uniform_claims_have_the_triangular_quantile()
    {
        const string Unit =
            "frequency: {fixed: {count: 4}}, severity: {shifted: {by: 5, severity: "
            + "{scaled: {by: 10, severity: {uniform: {maximum: 1}}}}}}";
        Result result = JobRunner.Run(Job(Unit) + "\nhorizon: 0.5");
        Check.Covers(30 - Math.Sqrt(2), result.Total.Levels[0].ValueAtRisk.Estimate());
    }

    [Theory]
    [InlineData("delaporte", 2)]
    [InlineData("sichel", 3)]
    public void A_mixed_count_has_the_cumulants_of_its_multiplier(string family, double skew)
    {
        Result result = JobRunner.Run(
            Job($"frequency: {{{family}: {{mean: 10, mixingCv: 0.3, shift: 0.4}}}}")
        );
        double third = 10 + (3 * 9) + (1000 * skew * Math.Pow(0.3, 4) / 0.6);
        Check.Close(Math.Sqrt(19), result.Total.StandardDeviation.Value, 1e-12);
        Check.Close(third / Math.Pow(19, 1.5), result.Total.Skewness.Value, 1e-12);
    }

    [Theory]
    [InlineData("")]
    [InlineData("frequency: {negativeBinomial: {size: 3}},")]
    [InlineData("frequency: {binomial: {trials: 40}},")]
    [InlineData("frequency: {sichel: {mixingCv: 0.4, shift: 0.5}},")]
    public void An_expected_loss_sets_the_count(string frequency)
    {
        Result result = JobRunner.Run(
            Job(
                $"{frequency} {Exponential}, expectedLoss: 70, policies: [{{deductible: 5, limit: 10}}]"
            )
        );
        Check.Close(70, result.Total.Mean.Value, 1e-12);
        Check.Close(
            7 / (Math.Exp(-0.5) - Math.Exp(-1.5)),
            result.Answers["expectedCount.a"].Value,
            1e-12
        );
    }

    [Fact]
    public void Bands_pay_their_expected_losses_over_the_horizon_whatever_the_contagion()
    {
        const string Bands =
            "policies: [{limit: 5, expectedLoss: 30}, {deductible: 8, share: 0.5, expectedLoss: 10}]";
        Result result = JobRunner.Run(Job($"{Exponential}, {Bands}", Contagion) + "\nhorizon: 2");
        Check.Close(80, result.Total.Mean.Value, 1e-9);
    }

    // The excess of an exponential claim is that claim again, and thinning keeps the size.
    [Fact]
    public void A_count_above_an_attachment_is_that_of_the_layer()
    {
        const string Unit = "frequency: {negativeBinomial: {mean: 3, variance: 7}}, " + Exponential;
        Results.AssertAgree(
            JobRunner.Run(Job(Unit)),
            JobRunner.Run(Job(Unit + ", countAbove: 40, occurrenceLayer: {attachment: 40}")),
            errors: 1
        );
    }

    [Fact]
    public void A_stress_inflates_claims_before_the_terms_and_keeps_their_number()
    {
        string job =
            Job($"{Exponential}, expectedLoss: 70, policies: [{{deductible: 10}}]")
            + "\nscenarios: [{name: dear, changes: [{scale: severity, by: 2}]}]";
        Check.WithinChance(
            140 * Math.Exp(0.5),
            JobRunner.Run(job + FewerTrials).Scenarios.Scenarios[^1].Mean.Estimate()
        );
    }

    [Theory]
    [InlineData(
        "severity: {mbbefd: {c: 3}}, policies: [{sumInsured: 100, deductible: 1, weight: 3}, "
            + "{sumInsured: 400, limit: 200, weight: 1}], occurrenceLayer: {attachment: 20, limit: 100}",
        ""
    )]
    [InlineData(
        Exponential + ", policies: [{limit: 10, weight: 1}, {deductible: 5, limit: 20, weight: 2}]",
        Contagion
    )]
    [InlineData("severity: {uniform: {maximum: 10}}, occurrenceLayer: {attachment: 12}", Contagion)]
    [InlineData(
        "severity: {normal: {mean: 5, standardDeviation: 4}}, aggregateLayer: {attachment: 30}",
        ""
    )]
    [InlineData(
        "severity: {truncated: {above: 5, atMost: 90, severity: {inverseGamma: {shape: 0.9, scale: 4}}}}",
        ""
    )]
    public void The_engines_agree(string unit, string contagion)
    {
        string job = Job(
            "frequency: {delaporte: {mean: 6, variance: 10, shift: 0.3}}, " + unit,
            contagion
        );
        Result exact = JobRunner.Run(job);
        Assert.True(exact.Total.Mean.Value > 0);
        Results.AssertAgree(
            exact,
            JobRunner.Run(job + "\nmethod: simulation" + FewerTrials),
            errors: 5
        );
    }

    [Fact]
    public void No_event_pays_more_than_its_policy_under_contagion()
    {
        string job = Job(
            $"frequency: {{poisson: {{mean: 5}}}}, {Exponential}, policies: [{{limit: 10}}]",
            Contagion
        );
        ILossModel model = ((ResolvedJob)JobRunner.Prepare(job).Resolved).Named.Model;
        var losses = new List<EventLoss>();
        for (int trial = 0; trial < 100; trial++)
        {
            model.Events.Required.Sampler(1)(trial, losses, default);
        }

        Check.Close(10, losses.Max(loss => loss.Loss), 1e-14);
    }

    [Fact]
    public void Negative_normal_claims_are_not_passed_over_in_silence() =>
        Assert.True(
            JobRunner
                .Run(Job("frequency: {fixed: {count: 1}}, severity: {normal: {mean: 1, cv: 1}}"))
                .Warns("below 0 with probability 0.159")
        );

    [Theory]
    [InlineData("expectedLoss: 5, severity: {lomax: {mean: 3, cv: 0.5}}", "a cv above 1")]
    [InlineData(
        "expectedLoss: 5, severity: {weibull: {mean: 3, cv: 0.5, shape: 2}}",
        "mixes two forms"
    )]
    [InlineData(
        "expectedLoss: 5, severity: {mbbefd: {mean: 3, cv: 0.5}}",
        "a scale above the mean"
    )]
    [InlineData(
        "expectedLoss: 5, severity: {uniform: {minimum: 3, maximum: 2}}",
        "above the minimum"
    )]
    [InlineData("expectedLoss: 5, severity: {lomax: {shape: 1, scale: 1}}", "mean is infinite")]
    [InlineData("expectedLoss: 5, frequency: {poisson: {mean: 2}}", "must leave its mean")]
    [InlineData("expectedLoss: 5, frequency: {binomial: {trials: 2}}", "the count allows 2")]
    [InlineData("expectedLoss: 5, countAbove: 0", "twice")]
    [InlineData("expectedLoss: 5, policies: [{deductible: 3}]", "no claim pays anything")]
    [InlineData("policies: [{expectedLoss: 3}, {weight: 1}]", "mixes two forms")]
    [InlineData("expectedLoss: 5, policies: [{limit: -1}, {limit: 2}]", "policies[1].weight")]
    [InlineData("frequency: {poisson: {mean: 2}}, countAbove: 1", "no claim pays more")]
    [InlineData("frequency: {fixed: {count: 2}}, countAbove: 0", "truncated")]
    [InlineData("frequency: {sichel: {mean: 2, variance: 2}}", "must exceed the mean")]
    public void Bad_input_is_refused_with_its_mend(string unit, string words) =>
        Assert.Contains(words, sandbox.Refusal(Job(unit)));

    private static string Job(string unit, string contagion = "") =>
        $"levels: [0.99]\nmodel: {{collective: {{{contagion} units: [{{name: a, {unit}}}]}}}}";
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.CoupledCounts;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Tests.References;
using ShockPlatform.Tests.Support;
using Frequency = ShockPlatform.Engine.Distributions.Frequency;

namespace ShockPlatform.Tests.Engine.Models.CoupledCounts;

/// <summary>Extra claims, layers and contagion beside a count copula.</summary>
public sealed class CoupledCollectiveTests : IDisposable
{
    private const string Claims = "severity: {gamma: {mean: 10, cv: 1.2}}";
    private const string Correlation = "\nqueries: {r: {correlation: {between: [a, b]}}}";
    private const string Simulated = "\nmethod: simulation\nsimulation: {trials: 200000}";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    // Two countermonotonic Poisson counts of a mean below ln 2 are never both positive, so their
    // covariance is minus the product of their means (Pfeifer and Neslehova, section 3).
    [Fact]
    public void Extra_claims_dilute_the_correlation()
    {
        string job = Job(
            "countCopula: {countermonotonic: {}}",
            $"{Poisson(0.25)}, extraRate: 1",
            $"{Poisson(0.25)}, extraRate: 2"
        );
        Result result = JobRunner.Run(job + Correlation + "\nhorizon: 2");
        Check.Close(-0.25 / Math.Sqrt(2.5 * 4.5), result.Answers["r"].Value, 1e-10);
        Check.Close(Math.Sqrt(6.5), result.Total.StandardDeviation.Value, 1e-10);
    }

    [Fact]
    public void A_target_is_the_correlation_with_the_extra_claims()
    {
        string job = Job(
            "countCopula: {frank: {targetCorrelation: -0.3}}",
            $"{Poisson(4)}, extraRate: 3",
            Poisson(2)
        );
        Check.Close(-0.3, JobRunner.Run(job + Correlation).Answers["r"].Value, 1e-8);
    }

    [Theory]
    [InlineData("layered")]
    [InlineData("net")]
    public void The_engines_agree_on_extra_claims_shares_and_policies(string view)
    {
        string job = Job(
            $"view: {view}, countCopula: {{gumbel: {{theta: 2}}}}",
            $"{Poisson(3)}, extraRate: 2, {Claims}, occurrenceLayer: {{attachment: 5, share: 0.5}}",
            $"expectedLoss: 40, {Claims}, policies: [{{limit: 20}}]"
        );
        Result exact = JobRunner.Run(job);
        Assert.False(exact.Warns("simulated"));
        Results.AssertAgree(exact, JobRunner.Run(job + Simulated), errors: 5);
    }

    [Fact]
    public void The_independent_copula_changes_nothing_beside_contagion_and_layers()
    {
        const string Contagion = "frequencyContagion: {variance: 0.1}";
        const string First =
            "frequency: {negativeBinomial: {mean: 4, variance: 9}}, "
            + Claims
            + ", aggregateLayer: {attachment: 30}";
        string second =
            $"{Poisson(5)}, {Claims}, layers: [{{name: x, occurrenceLayer: {{limit: 8}}}}, {{name: y, occurrenceLayer: {{attachment: 8}}}}]";
        Results.AssertAgree(
            JobRunner.Run(Job(Contagion, First, second)),
            JobRunner.Run(
                Job(Contagion + ", countCopula: {fgm: {theta: 0}}", First, second) + Simulated
            ),
            errors: 5
        );
    }

    // Equal comonotonic counts are one count, and a Poisson one under gamma contagion is negative
    // binomial.
    [Fact]
    public void Comonotonic_counts_under_contagion_are_one_mixed_count()
    {
        const string Layer = ", aggregateLayer: {attachment: 4}";
        string twice =
            "levels: [0.95]\nmodel: {collective: {units: [{name: a, frequency: {negativeBinomial: {mean: 6, variance: 24}}, "
            + "severity: {constant: {value: 2}}, aggregateLayer: {attachment: 8}}]}}";
        RiskMeasures exact = JobRunner.Run(twice).Total.Levels[0];
        string job = Job(
            "frequencyContagion: {variance: 0.5}, countCopula: {comonotonic: {}}",
            Poisson(6) + Layer,
            Poisson(6) + Layer
        );
        Check.WithinChance(
            exact.ExpectedShortfall.Value,
            JobRunner.Run(job + Simulated).Total.Levels[0].ExpectedShortfall.Estimate()
        );
    }

    [Fact]
    public void The_events_add_up_to_the_trials()
    {
        const string Unit =
            "frequency: {poisson: {mean: 3}}, "
            + Claims
            + ", occurrenceLayer: {limit: 15}, aggregateLayer: {attachment: 10}";
        string job = Job(
            "severityContagion: {variance: 0.2}, countCopula: {clayton: {theta: 2}}",
            Unit + ", extraRate: 1",
            Unit
        );
        ILossModel model = ((ResolvedJob)JobRunner.Prepare(job).Resolved).Named.Model;
        var totals = new double[50];
        model.Sampler(3).Sample(0, totals, default);
        Assert.All(totals.Index(), trial =>
        {
            var losses = new List<EventLoss>();
            model.Events.Required.Sampler(3)(trial.Index, losses, default);
            Check.Close(trial.Item, losses.Sum(loss => loss.Loss), 1e-12);
        });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_count_is_inverted_at_every_step(int family)
    {
        (Frequency count, double[] masses) = family switch
        {
            0 => ((Frequency)new Poisson(40), LatticeReference.Poisson(40, 120)),
            1 => (new NegativeBinomial(0.2, 15), LatticeReference.NegativeBinomial(0.2, 15, 300)),
            _ => (new Binomial(12, 0.9), LatticeReference.Binomial(12, 0.9)),
        };
        Assert.All(masses.Index().Where(term => term.Item > 1e-10), term =>
            Assert.Equal(
                term.Index,
                CopulaCoupling.Quantile(
                    count,
                    Chance.Of(masses[..term.Index].Sum() + (term.Item / 2))
                )
            )
        );
    }

    [Theory]
    [InlineData(
        "view: gross",
        "frequency: {poisson: {mean: 1}}, extraRate: 1",
        "only applies beside countCopula"
    )]
    [InlineData(
        "countCopula: {frank: {theta: 1}}",
        "frequency: {fixed: {count: 1}}, extraRate: 1",
        "needs a Poisson"
    )]
    [InlineData(
        "countCopula: {frank: {theta: 1}}, frequencyContagion: {variance: 1}",
        "frequency: {sichel: {mean: 1, mixingCv: 1}}",
        "cannot follow both"
    )]
    [InlineData(
        "countCopula: {frank: {targetCorrelation: 0.2}}, frequencyContagion: {variance: 1}",
        "frequency: {poisson: {mean: 1}}",
        "follow no contagion"
    )]
    public void Bad_input_is_refused(string keys, string unit, string words) =>
        Assert.Contains(words, sandbox.Refusal(Job(keys, unit, Poisson(2))));

    private static string Poisson(double mean) => $"frequency: {{poisson: {{mean: {mean}}}}}";

    private static string Job(string keys, string first, string second) =>
        $"levels: [0.95]\nmodel: {{collective: {{{keys}, units: [{{name: a, {first}}}, {{name: b, {second}}}]}}}}";
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.Collective;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Tests.References;
using ShockPlatform.Tests.Support;
using Contagion = ShockPlatform.Engine.Models.Collective.Contagion;

namespace ShockPlatform.Tests.Engine.Models.Collective;

/// <summary>The quadratures over a multiplier that work on transforms.</summary>
public class MixtureTests
{
    private const string Tariff =
        "severity: {discrete: {values: [1, 2, 5], probabilities: [0.5, 0.3, 0.2]}}";

    // The recursion mixes whole laws, and shares no step with the transforms.
    [Theory]
    [MemberData(nameof(Check.Seeds), 4, MemberType = typeof(Check))]
    public void Transforms_and_recursions_mix_to_the_same_figures(int seed)
    {
        var random = new Random(seed);
        string Unit(int j) =>
            $"{{name: u{j}, {Tariff}, frequency: {{"
            + random.Pick(
                "poisson: {mean: 7}",
                "negativeBinomial: {mean: 3, variance: 11}",
                "binomial: {trials: 9, probability: 0.3}",
                "delaporte: {mean: 2, mixingCv: 0.5, shift: 0.3}"
            )
            + "}"
            + random.Pick(
                "",
                "",
                ", aggregateLayer: {attachment: 3, limit: 30}",
                ", layers: [{name: x, occurrenceLayer: {limit: 2}}, {name: y, occurrenceLayer: {attachment: 2}}]"
            )
            + "}";
        string job =
            "levels: [0.9, 0.999]\nmodel: {collective: {frequencyContagion: {"
            + $"variance: {random.Pick(0.01, 0.3)}, family: {random.Pick("gamma", "lognormal", "inverseGaussian")}}}, "
            + $"units: [{string.Join(", ", Enumerable.Range(0, 1 + (seed % 3)).Select(Unit))}]}}}}";
        Result result = JobRunner.Run(job);
        Results.AssertAddsUp(result);
        Results.AssertAgree(
            result,
            JobRunner.Run(job + "\nanalytic: {algorithm: recursion}"),
            errors: 1
        );
    }

    // With a narrow multiplier the phase is nearly linear in its score, where two spacings can
    // alias alike.
    [Theory]
    [InlineData(3, 8)]
    [InlineData(2000, 0.001)]
    [InlineData(5000, 0.05)]
    public void A_poisson_count_mixes_to_the_negative_binomial_at_every_frequency(
        double mean,
        double variance
    )
    {
        var point = new CountQuadrature.Point(
            new CountQuadrature(Contagion.Of(ContagionLaw.Gamma, variance, 0), [new Poisson(mean)])
        );
        for (double angle = 1e-5; angle < 3; angle *= 1.02)
        {
            System.Numerics.Complex drift =
                System.Numerics.Complex.FromPolarCoordinates(1, angle) - 1;
            Assert.True(point.Integrate([drift], 1e-13));
            System.Numerics.Complex truth = System.Numerics.Complex.Exp(
                new NegativeBinomial(1 / variance, variance * mean).LogGenerating(drift)
            );
            Assert.InRange((point.Value - truth).Magnitude, 0, 1e-11);
        }
    }

    // A model of one unit is asked for its contributions when it is a part of another.
    [Fact]
    public void A_lone_unit_under_contagion_has_its_share_of_a_larger_model()
    {
        const string Mixed =
            "{name: a, frequency: {poisson: {mean: 4}}, severity: {gamma: {mean: 5, cv: 1}}, occurrenceLayer: {limit: 9}}";
        const string Job =
            "levels: [0.99]\nmodel: {combined: {parts: [{name: x, model: {collective: {severityContagion: {variance: 0.2}, units: ["
            + Mixed
            + "]}}}, {name: y, loss: {gamma: {mean: 20, cv: 0.5}}}]}}";
        Results.AssertAgree(
            JobRunner.Run(Job),
            JobRunner.Run(Job + "\nmethod: simulation\nsimulation: {trials: 200000}"),
            errors: 5
        );
    }

    [Fact]
    public void A_tabulated_poisson_count_is_negative_binomial()
    {
        TabulatedCount table = Contagion.Of(ContagionLaw.Gamma, 0.25, 0).Tabulated(new Poisson(12));
        double[] truth = LatticeReference.NegativeBinomial(4, 3, 100);
        double[] masses = table.Compound(Discrete.Constant(1).Masses(1, truth.Length), default);
        Assert.All(truth.Zip(masses), pair => Assert.Equal(pair.First, pair.Second, 1e-14));
    }

    [Fact]
    public void Auto_simulates_many_treaties_under_two_contagions_and_says_so()
    {
        static string Unit(int j) =>
            $"{{name: u{j}, frequency: {{poisson: {{mean: 9}}}}, {Tariff}, aggregateLayer: {{limit: 20}}}}";
        string job =
            "model: {collective: {frequencyContagion: {variance: 0.1}, severityContagion: {variance: 0.1}, "
            + $"units: [{string.Join(", ", Enumerable.Range(0, 6).Select(Unit))}]}}}}";
        static ILossModel Model(string text) =>
            ((ResolvedJob)JobRunner.Prepare(text).Resolved).Named.Model;
        Assert.Contains("ask for method: analytic", Model(job).Analytic.WhyNot);
        Assert.Equal(
            Model(job).Analytic.WhyNot,
            Model(job + "\nmethod: simulation").Analytic.WhyNot
        );
        Assert.NotNull(Model(job + "\nmethod: analytic").Analytic.Value);
        Assert.True(Model(job).HasDearMoments);
    }
}

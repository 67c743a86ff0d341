using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Tests.Pipeline.Models;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Engine.Models.Combined.Companies;

namespace ShockPlatform.Tests.Engine.Models.Combined;

public sealed class SumTests
{
    private const string Rough = "analytic: {tolerance: 0.001}\n";
    private const string Loans =
        "units: [{name: a, exposure: 3.3, pd: 0.3}, {name: b, exposure: 7.9, pd: 0.2}]";

    private static readonly Dictionary<string, string> Parts = new(
        ModelKinds.All.Select(kind => KeyValuePair.Create(kind.Key, $"model: {{{kind.Value}}}"))
    )
    {
        ["atoms beside a density"] = Capped,
        ["rounded book"] = $"model: {{creditRiskPlus: {{lossUnit: 2, rounding: up, {Loans}}}}}",
        ["finely rounded book"] = $"model: {{creditRiskPlus: {{lossUnit: 0.7, {Loans}}}}}",
        ["annual limit"] =
            "model: {collective: {units: [{name: a, frequency: {poisson: {mean: 2}}, severity: {constant: {value: 3}}, "
            + "aggregateLayer: {attachment: 2, limit: 9}}, {name: b, frequency: {poisson: {mean: 1}}}]}}",
        ["many claims"] =
            "model: {collective: {units: [{name: a, frequency: {poisson: {mean: 150}}}, {name: b, frequency: {poisson: {mean: 90}}}]}}",
        ["gain"] = Normal(-3, 4),
        ["certain"] = "loss: {constant: {value: 2.5}}",
        ["nested sum"] = Of("", Dice, Capped),
        ["nested pair"] = Of("clayton: {theta: 2}", Dice, Dice),
    };

    public static TheoryData<string> AnalyticParts =>
        [
            .. Parts.Keys.Where(kind =>
                ((ResolvedJob)JobRunner.Prepare(Job("", Parts[kind])).Resolved).Model.Analytic.Value
                    is not null
            ),
        ];

    [Theory]
    [MemberData(nameof(AnalyticParts))]
    public void Independent_parts_have_the_figures_of_their_simulation(string kind) =>
        Assert.Equal(Method.Analytic, RunBoth(Job("", Dice, Parts[kind], Capped) + Rough).Method);

    [Theory]
    [MemberData(nameof(AnalyticParts))]
    public void A_pair_has_the_figures_of_its_simulation(string kind) =>
        Assert.Equal(
            Method.Analytic,
            RunBoth(Job("frank: {kendallTau: 0.4}", Parts[kind], Dice) + Rough).Method
        );

    // Alone, and as one part of a pair, which hands it other rests than a sum does.
    [Theory]
    [InlineData("")]
    [InlineData("frank: {theta: 9}")]
    public void Parts_give_the_figures_of_one_model_with_all_their_units(string copula)
    {
        const string First =
            "{name: a, frequency: {poisson: {mean: 3}}, severity: {gamma: {mean: 2, cv: 0.7}}}";
        const string Second =
            "{name: b, frequency: {poisson: {mean: 0.4}}, severity: {gamma: {mean: 7, cv: 1}}}";
        static string Model(string units) => $"model: {{collective: {{units: [{units}]}}}}";
        Result whole = JobRunner.Run(Job(copula, Model($"{First}, {Second}"), Normal(0, 5)));
        Result split = JobRunner.Run(
            Job(copula, Of("", Model(First), Model(Second)), Normal(0, 5))
        );
        ModelResults.AssertSame(whole, split);
        LevelContribution expected = whole.Unit("p0/b").Levels[0];
        LevelContribution actual = split.Unit("p0/p1/b").Levels[0];
        ModelResults.Same(
            expected.ExpectedShortfallContribution,
            actual.ExpectedShortfallContribution,
            "ES of b"
        );
        ModelResults.Same(
            expected.ValueAtRiskContribution,
            actual.ValueAtRiskContribution,
            "VaR of b"
        );
        Assert.InRange(actual.ValueAtRiskContribution.Of().RelativeError, 0, 1e-3);
    }

    [Fact]
    public void The_tolerance_holds_for_the_figures_net_of_gains()
    {
        Result result = JobRunner.Run(Job("", Normal(-60, 30), Normal(-20, 40)));
        Estimate valueAtRisk = result.Total.Levels[0].ValueAtRisk.Of();
        Check.Covers(-80 + (50 * Chance.Of(0.98).NormalScore), valueAtRisk);
        Assert.InRange(valueAtRisk.RelativeError, 0, 1e-4);
        Assert.Empty(result.Warnings);
    }
}

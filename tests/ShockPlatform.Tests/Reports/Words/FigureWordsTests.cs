using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Auditing;
using ShockPlatform.Reports.Words;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Reports.Words;

public sealed class FigureWordsTests
{
    [Theory]
    [InlineData(
        "units[mcRae S.A. [old]].expectedShortfallContribution@0.99",
        "mcRae S.A. [old]: contribution to ES 99%"
    )]
    [InlineData("groupings[assetClass][retail].mean", "Asset class retail: mean")]
    public void A_contribution_keeps_the_letters_of_its_owner(string path, string words) =>
        Assert.Equal(words, FigureWords.OfContribution(path));

    [Fact]
    public void Each_figure_of_a_result_has_a_name_of_its_own_with_no_key_in_it()
    {
        using var sandbox = new Sandbox();
        Result result = sandbox.Run(
            """
            levels: [0.9, 0.99]
            capital: {presets: [baselEconomic, solvencyII]}
            prices: {quote: {distortion: wang, parameter: 0.2}}
            scenarios: [{name: worse, changes: [{scale: pd, by: 2}]}]
            model:
              creditRiskPlus:
                units: [{name: a, exposure: 12, pd: 0.05}, {name: b, exposure: 4, pd: 0.2}]
              reinsurance: [{name: quota, share: 0.25}]
            """
        );
        result.Units.Clear();
        result.Groupings.Clear();
        string[] names =
        [
            .. MessageLeaves
                .Of(result)
                .Where(leaf => leaf.Value is Figure)
                .Select(leaf => FigureWords.Of(leaf.Route, new Job())),
        ];
        Assert.Distinct(names);
        Assert.All(names, name =>
            Assert.DoesNotMatch(@"[a-z][A-Z]|[\[@]", name.Replace("VaR", ""))
        );
        Assert.Subset(
            names.ToHashSet(),
            new HashSet<string>
            {
                "Gross: VaR 99%",
                "Solvency II, a: allocated",
                "Scenario worse: change of ES 90%",
                "Treaty quota: expected recovery",
            }
        );
    }
}

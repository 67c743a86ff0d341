using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Tests.Coordination.Auditing;

public sealed class RunComparerTests
{
    [Fact]
    public async Task Contributions_line_up_by_unit_and_level_whatever_their_order()
    {
        using var rig = new Rig();
        Run before = await rig.Finish(Job("0.9, 0.95", "a", "b", "gone"));
        Run after = await rig.Finish(Job("0.9, 0.99", "b", "come", "a"));

        RunDifference difference = rig.Api.Audit(
            (api, options) =>
                api.DiffRunsAsync(new() { Id = before.Id, OtherId = after.Id }, options)
        );

        Assert.Equal(
            [
                "units[a].valueAtRiskContribution@0.95",
                "units[b].valueAtRiskContribution@0.95",
                "units[gone].valueAtRiskContribution@0.9",
                "units[gone].valueAtRiskContribution@0.95",
            ],
            Listed(change => !change.HasAfter)
        );
        Assert.Equal(
            [
                "units[a].valueAtRiskContribution@0.99",
                "units[b].valueAtRiskContribution@0.99",
                "units[come].valueAtRiskContribution@0.9",
                "units[come].valueAtRiskContribution@0.99",
            ],
            Listed(change => !change.HasBefore)
        );
        Assert.Empty(
            Listed(change => change is { HasBefore: true, HasAfter: true, BeyondErrors: true })
        );

        IEnumerable<string> Listed(Func<FigureChange, bool> isWanted) =>
            difference
                .Figures.Where(isWanted)
                .Select(change => change.Figure)
                .Where(name => name.Contains("valueAtRiskContribution"))
                .Order(StringComparer.Ordinal);
    }

    // A unit's mean follows from the length of its name.
    private static string Job(string levels, params string[] units)
    {
        IEnumerable<string> rows = units.Select(name =>
            $"{{name: {name}, frequency: {{poisson: {{mean: {name.Length}}}}}}}"
        );
        return $"{{levels: [{levels}], model: {{collective: {{units: [{string.Join(", ", rows)}]}}}}}}";
    }
}

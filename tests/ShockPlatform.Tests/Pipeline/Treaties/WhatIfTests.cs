using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Pipeline.Treaties;

public sealed class WhatIfTests : IDisposable
{
    private const string Home = "{unit: home, events: {file: home.csv}}";
    private const string Shop = "{unit: shop, events: {file: shop.csv}}";
    private const string Low = "{name: cat, per: event, attachment: 20, limit: 60, premium: 9}";
    private const string High = "{name: cat, per: event, attachment: 50, limit: 60}";

    private readonly Sandbox sandbox = new();

    public WhatIfTests()
    {
        sandbox.Write("home.csv", "EventID,Rate,Loss\n1,0.05,100\n2,0.5,10\n3,0.1,45\n");
        sandbox.Write("shop.csv", "EventID,Loss\n1,30\n3,20\n");
    }

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Each_scenario_has_the_figures_of_the_job_that_it_describes()
    {
        Result result = sandbox.Run(
            Job(Home, Low)
                + $"scenarios: [{{name: gross, gross: true}}, {{name: high, reinsurance: [{High}]}}, {{name: shop, addEventTables: [{Shop}]}}, "
                + $"{{name: only, addEventTables: [{Shop}], without: home, changes: [{{scale: severity, by: 1}}]}}]"
        );
        ScenarioFigures[] rows = [.. result.Scenarios.Scenarios];
        Assert.Equal(0, result.Scenarios.Trials);
        TotalLoss[] alone =
        [
            result.Total,
            result.Reinsurance.Gross,
            sandbox.Run(Job(Home, High)).Total,
            sandbox.Run(Job($"{Home}, {Shop}", Low)).Total,
        ];
        Assert.All(alone.Zip(rows), pair =>
            Assert.Equal(
                pair.First.Levels[0].ExpectedShortfall.Value,
                pair.Second.Levels[0].ExpectedShortfall.Value,
                1e-8
            )
        );
        Assert.Equal((0.05 * 20) + (0.1 * 20), rows[4].Mean.Value, 1e-12);
        Assert.Contains(result.Tables, table =>
            table.Path == "scenarios[2].addEventTables[0].events"
        );
    }

    [Fact]
    public void A_structure_shows_its_cost_beside_the_capital_that_it_saves()
    {
        Result result = sandbox.Run(
            Job(Home, Low)
                + $"scenarios: [{{name: gross, gross: true}}, {{name: high, reinsurance: [{High}]}}]"
        );
        StructureFigures[] rows = [.. result.Scenarios.Scenarios.Select(row => row.Structure)];
        Assert.Equal([9, 0, 2.5], rows.Select(row => Math.Round(row.Cost.Value, 9)));
        Assert.Equal(
            result.Total.Levels[0].ValueAtRisk.Value - result.Total.Mean.Value,
            rows[0].Capital.Value,
            1e-9
        );
        Assert.All(rows, row =>
            Assert.Equal(rows[1].Capital.Value, row.Capital.Value + row.CapitalSaved.Value, 1e-9)
        );
    }

    [Fact]
    public void A_scenario_with_no_exact_law_is_simulated_beside_the_exact_ones()
    {
        Result result = sandbox.Run(
            Job(Home, Low)
                + "simulation: {trials: 20000}\nscenarios: [{name: once, reinsurance: [{name: c, per: event, attachment: 20, limit: 60, aggregateLimit: 60}]}]"
        );
        Assert.Equal(
            result.Total.Levels[0].ExpectedShortfall,
            result.Scenarios.Scenarios[0].Levels[0].ExpectedShortfall
        );
        Assert.True(result.Scenarios.Scenarios[1].Levels[0].ExpectedShortfallChange.Value > 0);
    }

    [Fact]
    public void A_job_of_the_first_format_keeps_its_simulated_scenarios_unless_it_asks()
    {
        string job =
            Job(Home, "")
            + "simulation: {trials: 20000}\nscenarios: [{name: up, changes: [{scale: severity, by: 2}]}]\n";
        Assert.Equal(20000, sandbox.Run(job).Scenarios.Trials);
        Result exact = sandbox.Run(job + "scenarioMethod: auto");
        Assert.Equal(
            exact.Total.Levels[0].ValueAtRisk.Value,
            exact.Scenarios.Scenarios[1].Levels[0].ValueAtRiskChange.Value,
            1e-9
        );
    }

    [Theory]
    [InlineData(
        "reinsurance: [{name: x, subject: barn}]",
        "job.yaml:3: scenarios[0].reinsurance[0].subject[0]: 'barn'"
    )]
    [InlineData("without: barn", "job.yaml:3: scenarios[0].without[0]: 'barn'")]
    [InlineData("gross: true", "scenarios[0].gross")]
    [InlineData(
        "addEventTables: [{unit: x, events: {file: none.csv}}]",
        "job.yaml:3: scenarios[0].addEventTables[0].events.file"
    )]
    [InlineData(
        "addEventTables: [{unit: x, events: {file: new.csv}}]",
        "new.csv:2: id: '9' has no rate"
    )]
    public void A_fault_is_reported_at_the_scenarios_own_key(string keys, string fault)
    {
        sandbox.Write("new.csv", "EventID,Loss\n9,30\n");
        Assert.Contains(
            fault,
            sandbox.Refusal(Job(Home, "") + $"scenarios: [{{name: s, {keys}}}]")
        );
    }

    [Fact]
    public void A_run_with_an_added_table_replays_from_its_store()
    {
        string job = sandbox.Write(
            "job.yaml",
            Job(Home, Low) + $"scenarios: [{{name: shop, addEventTables: [{Shop}]}}]"
        );
        string id = Sandbox
            .Parse<Result>(Sandbox.Shock("run", job, "--store", sandbox.Store, "--format", "json"))
            .RunId;
        File.Delete(sandbox.PathOf("shop.csv"));
        Assert.Equal(0, Sandbox.Shock("replay", id, "--store", sandbox.Store).Code);
    }

    private static string Job(string tables, string treaties) =>
        $"levels: [0.99]\nmodel: {{commonShock: {{eventTables: [{tables}]}}, reinsurance: [{treaties}]}}\n";
}

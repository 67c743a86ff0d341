using ShockPlatform.Cli;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Auditing;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Coordination.Runs;

public sealed class EmbeddedRunRecordTests() : RunRecordTests(new Rig())
{
    [Fact]
    public void A_local_run_records_the_method_of_its_result_too()
    {
        using var sandbox = new Sandbox();
        Result result = Sandbox.Parse<Result>(
            Sandbox.Shock(
                "run",
                sandbox.Write("job.yaml", OverItsBudget),
                "--store",
                sandbox.Store,
                "--format",
                "json"
            )
        );
        using var api = Session.Embedded(sandbox.Store, default);

        AssertFellBack(api.Get(result.RunId));
        Assert.Empty(api.Verify().Problems);
    }
}

public abstract class RunRecordTests(Rig rig) : IDisposable
{
    protected const string OverItsBudget = """
        levels: [0.9]
        analytic: {budget: 0.005}
        simulation: {trials: 5000}
        model:
          collective:
            severityContagion: {variance: 0.2}
            units:
            - {name: a, frequency: {poisson: {mean: 5}}, severity: {exponential: {mean: 9}}, occurrenceLayer: {limit: 30}}
        """;

    public void Dispose()
    {
        rig.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public async Task A_run_whose_grids_gave_way_is_recorded_and_sealed_as_simulated()
    {
        Run plain = await rig.Finish(Calls.SmallJob);
        Run run = await rig.Finish(OverItsBudget);

        Assert.Equal((Method.Analytic, Method.Unspecified), (plain.Method, plain.PlannedMethod));
        AssertFellBack(run);
        Assert.Empty(rig.Api.Verify().Problems);
        using var bundle = new Bundle(new MemoryStream(rig.Api.Bundle(run.Id)));
        Assert.Empty(bundle.Verify(null).Problems);

        rig.Tamper("Outcomes", """UPDATE "Outcomes" SET "Method" = NULL""");
        Assert.StartsWith($"Run {run.Id}: its outcome", Assert.Single(rig.Api.Verify().Problems));
    }

    protected static void AssertFellBack(Run run) =>
        Assert.Equal((Method.Simulation, Method.Analytic), (run.Method, run.PlannedMethod));
}

using ShockPlatform.Cli;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Released;

/// <summary>What format version 1 left behind, as tests/pin-release made it.</summary>
internal static class Release
{
    public const string Commit = "5c034dd6db1a290f3ce150b613f53286751df029";
    public const int StoredRuns = 6;

    public static string PathOf(params string[] names) =>
        Path.Combine([
            Sandbox.Repository,
            "tests",
            "ShockPlatform.Tests",
            "Fixtures",
            "version-1",
            .. names,
        ]);

    /// <summary>
    /// Every record of a store is there, and its checkpoint still vouches for it.
    /// </summary>
    public static Run[] AssertWhole(Session store, string checkpoint)
    {
        Verification verification = store.Verify(
            Checkpoint.Parser.ParseJson(File.ReadAllText(PathOf(checkpoint)))
        );
        Assert.Empty(verification.Problems);
        Assert.Equal(StoredRuns, verification.Runs);

        Schedule schedule = store
            .Schedules((schedules, options) => schedules.ListSchedulesAsync(new(), options))
            .Schedules.Single();
        Assert.Equal(("quarterly", 2), (schedule.Name, schedule.Version));

        Run[] runs = [.. store.Runs((runs, options) => runs.ListRunsAsync(new(), options)).Runs];
        Assert.Equal(StoredRuns, runs.Length);
        Assert.All(runs, run =>
            Assert.Equal((RunState.Succeeded, Commit), (run.State, run.EngineCommit))
        );
        return runs;
    }

    public static void AssertReplays(params string[] subject)
    {
        Outcome outcome = Sandbox.Shock(["replay", .. subject, "--within-errors"]);
        Assert.True(outcome.Code == 0, outcome.Output + outcome.Error);
    }
}

using ShockPlatform.Cli;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Released;

/// <summary>What a release stored opens, verifies and replays.</summary>
public sealed class StoredRecordTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public StoredRecordTests()
    {
        Directory.CreateDirectory(sandbox.Store);
        File.Copy(Release.PathOf("shock.db"), Path.Combine(sandbox.Store, "shock.db"));
    }

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void The_embedded_store_verifies_and_every_run_replays()
    {
        using Session store = Session.Embedded(sandbox.Store, default);
        foreach (Run run in Release.AssertWhole(store, "embedded-checkpoint.json"))
        {
            Release.AssertReplays(run.Id, "--store", sandbox.Store);
            Assert.Equal(
                0,
                Sandbox
                    .Shock(
                        "show",
                        run.Id,
                        "--store",
                        sandbox.Store,
                        "--out",
                        sandbox.PathOf(run.Id)
                    )
                    .Code
            );
        }
    }

    [Fact]
    public void The_embedded_store_takes_a_new_run_of_its_saved_job()
    {
        Assert.Equal(0, Sandbox.Shock("run", "job:book", "--store", sandbox.Store).Code);
        Outcome outcome = Sandbox.Shock(
            "verify",
            "--store",
            sandbox.Store,
            "--checkpoint",
            Release.PathOf("embedded-checkpoint.json")
        );
        Assert.Contains($"Sound: {Release.StoredRuns + 1} runs", outcome.Output);
    }

    [Fact]
    public void The_bundle_verifies_against_its_checkpoint_and_replays()
    {
        Outcome outcome = Sandbox.Shock(
            "verify",
            Release.PathOf("bundle.zip"),
            "--checkpoint",
            Release.PathOf("postgres-checkpoint.json")
        );
        Assert.True(outcome.Code == 0, outcome.Output);
        Release.AssertReplays(Release.PathOf("bundle.zip"));
    }
}

using System.IO.Compression;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination;
using ShockPlatform.Hosting;
using ShockPlatform.Ledger.Sqlite;
using ShockPlatform.Tests.Released;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Support.Sandbox;

namespace ShockPlatform.Tests.Cli;

public sealed class WorkspaceTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void A_local_run_keeps_its_workspace_labels_and_authors()
    {
        Assert.Equal(0, InStore("workspaces", "create", "life").Code);
        string id = Parse<Result>(
            InStore(
                "run",
                Example("dice.yaml"),
                "--workspace",
                "life",
                "--label",
                "desk=a",
                "--format",
                "json"
            )
        ).RunId;

        Assert.Contains(
            id[..8],
            InStore(
                "runs",
                "--workspace",
                "life",
                "--label",
                "desk=a",
                "--approval",
                "pending",
                "--from",
                "2020-01-01"
            ).Output
        );
        Assert.DoesNotContain(id[..8], InStore("runs").Output);
        Assert.Matches(
            $@"Labels +desk=a[\s\S]*dice.yaml +submitted +{Environment.UserName}",
            InStore("show", id, "--workspace", "life").Output
        );
        Assert.Contains(
            $"there is no run '{id}' in the workspace default",
            InStore("run", sandbox.Write("company.yaml", GovernanceCalls.WithPart(id))).Error
        );
        Assert.Contains(
            "rejected by",
            InStore("reject", id, "--comment", "A test.", "--workspace", "life").Output
        );
        Assert.Equal(0, InStore("verify").Code);
    }

    [Theory]
    [InlineData("there is no workspace 'lfe'", "runs", "--workspace", "lfe")]
    [InlineData("there is no workspace 'lfe'", "run", "job:any", "--workspace", "lfe")]
    [InlineData("small letters", "workspaces", "create", "Life")]
    [InlineData("already a workspace", "workspaces", "create", "default")]
    [InlineData("'life:boss' is not a role", "keys", "create", "ann", "life:boss")]
    [InlineData(
        "should be in the future",
        "keys",
        "create",
        "ann",
        "analyst",
        "--expires",
        "2020-01-01"
    )]
    [InlineData("--from should be a date", "audit", "--from", "yesterday")]
    [InlineData("should be KEY=VALUE", "run", "job:any", "--label", "desk")]
    public void Bad_flags_are_refused_by_name(string message, params string[] arguments)
    {
        InStore("jobs", "save", "any", Example("dice.yaml"));

        Outcome outcome = InStore(arguments);

        Assert.Equal(2, outcome.Code);
        Assert.Contains(message, outcome.Error);
    }

    [Fact]
    public void A_store_from_before_workspaces_migrates_and_gives_its_official_figure()
    {
        Directory.CreateDirectory(sandbox.Store);
        using (
            var packed = new GZipStream(
                File.OpenRead(BeforeWorkspaces.PathOf("shock.db.gz")),
                CompressionMode.Decompress
            )
        )
        using (FileStream file = File.Create(Path.Combine(sandbox.Store, "shock.db")))
        {
            packed.CopyTo(file);
        }

        BeforeWorkspaces.AssertMigrated(
            new Platform(EmbeddedStore.Open(sandbox.Store), new ServerSettings(_ => null)),
            "embedded-checkpoint.json"
        );

        Assert.Matches(
            @"approved by pat at .* first[\s\S]*book@1 +uploaded and saved +ann",
            InStore("official", "capital", "--as-of", "2026-09-30").Output
        );
    }

    private Outcome InStore(params string[] arguments) =>
        Shock([.. arguments, "--store", sandbox.Store]);
}

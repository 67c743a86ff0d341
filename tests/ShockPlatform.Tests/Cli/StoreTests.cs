using System.Diagnostics;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Sqlite;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Support.Sandbox;

namespace ShockPlatform.Tests.Cli;

public sealed class StoreTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void A_run_keeps_its_inputs_resolved_job_seed_version_steps_and_result()
    {
        Result result = Parse<Result>(
            InStore(
                "run",
                Example("loan-book.yaml"),
                "--method",
                "both",
                "--trials",
                "100000",
                "--seed",
                "42",
                "--format",
                "json",
                "--out",
                sandbox.PathOf("first")
            )
        );
        Assert.Equal(
            result,
            Parse<Result>(
                InStore(
                    "show",
                    result.RunId[..8],
                    "--format",
                    "json",
                    "--out",
                    sandbox.PathOf("again"),
                    "--inputs",
                    sandbox.PathOf("inputs")
                )
            )
        );
        foreach (string file in Directory.GetFiles(sandbox.PathOf("first")))
        {
            Assert.Equal(
                File.ReadAllBytes(file),
                File.ReadAllBytes(sandbox.PathOf($"again/{Path.GetFileName(file)}"))
            );
        }

        Assert.Equal(
            File.ReadAllBytes(Example("loan-book.yaml")),
            File.ReadAllBytes(sandbox.PathOf("inputs/loan-book.yaml"))
        );
        Assert.Equal(
            File.ReadAllBytes(Example("loan-book.csv")),
            File.ReadAllBytes(sandbox.PathOf("inputs/loan-book.csv"))
        );

        Run run = Parse<Run>(InStore("show", result.RunId, "--lineage"));
        Assert.Equal(
            (RunState.Succeeded, 42UL, result.ResultDigest, Environment.UserName),
            (run.State, run.Seed, run.ResultDigest, run.RequestedBy)
        );
        Assert.Matches(@"^\d+\.\d+\.\d+$", run.EngineVersion);
        Assert.Equal(
            (1, 1e-4, Rounding.Stochastic),
            (
                run.ResolvedJob.Horizon,
                run.ResolvedJob.Analytic.Tolerance,
                run.ResolvedJob.Model.CreditRiskPlus.Rounding
            )
        );
        Assert.Equal("EAD", run.ResolvedJob.Model.CreditRiskPlus.Portfolio.Columns["exposure"]);
        Assert.Equal(
            [
                StepKind.Analyse,
                StepKind.Simulate,
                StepKind.Merge,
                StepKind.Allocate,
                StepKind.CrossCheck,
            ],
            run.Steps.Select(step => step.Kind).Distinct()
        );

        // The digests form a chain from the inputs to the result.
        HashSet<string> known = [.. run.Inputs.Select(input => input.Digest)];
        foreach (StepRecord step in run.Steps)
        {
            Assert.Subset(known, step.Inputs.Select(input => input.Digest).ToHashSet());
            known.UnionWith(step.Outputs.Select(output => output.Digest));
        }

        Assert.Subset(known, run.Outputs.Select(output => output.Digest).ToHashSet());
        Assert.Contains(run.Inputs[0].Digest, InStore("show", run.Id).Output);
    }

    [Fact]
    public void A_rerun_is_a_new_run_that_shares_the_stored_bytes()
    {
        string first = RunDice().RunId;
        long chunks = (long)Sql("SELECT count(*) FROM Chunks");
        string second = RunDice().RunId;
        Assert.Equal([second, first], Runs().Select(run => run.Id));
        Assert.Equal(chunks, Sql("SELECT count(*) FROM Chunks"));
        Assert.Contains("several runs", InStore("show", "").Error);
        Assert.Equal(2, InStore("show", "%").Code);
    }

    [Fact]
    public void Bad_input_and_reading_leave_no_run()
    {
        Assert.Empty(Runs());
        Assert.False(Directory.Exists(sandbox.Store));
        Assert.Equal(2, InStore("run", sandbox.Write("job.yaml", "name: nothing")).Code);
        Assert.Empty(Runs());
    }

    [Fact]
    public void A_damaged_artifact_is_never_shown_as_a_result()
    {
        string id = RunDice().RunId;
        Sql(
            "DROP TRIGGER Chunks_no_UPDATE; UPDATE Chunks SET Bytes = substr(Bytes, 2) WHERE Digest IN (SELECT Digest FROM RunArtifacts WHERE Role = 'Result')"
        );
        Outcome outcome = InStore("show", id);
        Assert.Equal((1, ""), (outcome.Code, outcome.Output));
        Assert.Contains("damaged", outcome.Error);
    }

    [Fact]
    public void A_store_from_a_newer_version_or_a_foreign_file_is_left_alone()
    {
        RunDice();
        Sql("INSERT INTO __EFMigrationsHistory VALUES ('99990101000000_Later', '99')");
        Assert.Contains("newer version", InStore("runs").Error);

        File.WriteAllText(
            Path.Combine(sandbox.Store, "shock.db"),
            "somebody's notes, and long enough to be looked at"
        );
        Outcome outcome = InStore("run", Example("dice.yaml"));
        Assert.Equal(1, outcome.Code);
        Assert.Contains("cannot be opened", outcome.Error);
        Assert.StartsWith(
            "somebody's notes",
            File.ReadAllText(Path.Combine(sandbox.Store, "shock.db"))
        );
    }

    [Fact]
    public void A_migration_lock_left_by_a_killed_process_blocks_nothing()
    {
        Directory.CreateDirectory(sandbox.Store);
        Sql(
            "CREATE TABLE __EFMigrationsLock (Id INTEGER PRIMARY KEY, Timestamp TEXT); INSERT INTO __EFMigrationsLock VALUES (1, 'then')"
        );
        Assert.Equal(RunDice().RunId, Assert.Single(Runs()).Id);
    }

    [Fact]
    public void A_store_of_the_first_schema_opens_whole_and_verifies()
    {
        Directory.CreateDirectory(sandbox.Store);
        File.Copy(
            Path.Combine(AppContext.BaseDirectory, "Fixtures", "first-schema.db"),
            Path.Combine(sandbox.Store, "shock.db")
        );
        Assert.Equal(["first-schema", "dice"], Runs().Select(run => run.Name));
        Assert.Equal(
            9,
            Parse<Result>(
                InStore("show", Runs()[1].Id, "--format", "json", "--out", sandbox.PathOf("out"))
            )
                .Total.Levels[0]
                .ValueAtRisk.Value
        );
        Assert.Equal(
            3UL,
            Parse<Run>(
                InStore("show", Runs()[0].Id, "--lineage", "--inputs", sandbox.PathOf("in"))
            ).Seed
        );
        Assert.Equal(9, File.ReadAllLines(sandbox.PathOf("in/book.csv")).Length);
        RunDice();
        Assert.Equal(3, Parse<Verification>(InStore("verify", "--format", "json")).Runs);

        // Its runs are now as well protected as any.
        Sql(
            "DROP TRIGGER Runs_no_UPDATE; UPDATE Runs SET RequestedBy = 'someone else' WHERE Name = 'first-schema'"
        );
        Assert.Equal(1, InStore("verify").Code);
    }

    [Fact]
    public void The_migrations_match_the_model()
    {
        using LedgerContext context = EmbeddedStore.Open(sandbox.Store).Open();
        Assert.False(context.Database.HasPendingModelChanges());
    }

    [Fact]
    public void A_new_store_is_what_the_migrations_make()
    {
        Directory.CreateDirectory(sandbox.Store);
        using LedgerContext context = EmbeddedStore.Migrate(new StoreFile(sandbox.Store)).Open();
        string[] statements =
        [
            "-- What the migrations make, for a new store. A test writes it: see docs/development.md.",
            .. context.Query(
                $"SELECT sql FROM sqlite_master WHERE sql IS NOT NULL AND name NOT IN ('sqlite_sequence', '__EFMigrationsLock')",
                row => $"{row.GetString(0)};"
            ),
            .. context
                .Database.GetAppliedMigrations()
                .Select(id => $"INSERT INTO __EFMigrationsHistory VALUES ('{id}', 'script');"),
        ];
        string script = $"{string.Join('\n', statements)}\n";
        string path = Path.Combine(AppContext.BaseDirectory, "Schema.sql");
        File.WriteAllText(path, script);

        Assert.True(
            script == EmbeddedSchema.Script(),
            $"Schema.sql is out of date. Replace it with {path}."
        );
        Assert.Equal(EmbeddedSchema.LatestMigration, context.Database.GetMigrations().Last());
    }

    [Fact]
    public void A_run_is_the_first_to_open_a_store_of_the_first_schema()
    {
        Directory.CreateDirectory(sandbox.Store);
        File.Copy(
            Path.Combine(AppContext.BaseDirectory, "Fixtures", "first-schema.db"),
            Path.Combine(sandbox.Store, "shock.db")
        );
        RunDice();
        Assert.Equal(3, Parse<Verification>(InStore("verify", "--format", "json")).Runs);
    }

    [Fact]
    public async Task Processes_that_start_together_on_a_new_store_are_all_kept()
    {
        Outcome[] outcomes = await Task.WhenAll(
            Enumerable
                .Range(0, 4)
                .Select(_ =>
                    Finish(
                        Start(
                            ["run", Example("dice.yaml"), "--format", "json"],
                            ("SHOCK_STORE", sandbox.Store)
                        )
                    )
                )
        );
        Assert.Equal(
            outcomes.Select(outcome => Parse<Result>(outcome).RunId).Order(),
            Runs().Select(run => run.Id).Order()
        );
    }

    [Theory]
    [InlineData("INT", RunState.Cancelled)]
    [InlineData("TERM", RunState.Cancelled)]
    [InlineData("KILL", RunState.Unfinished)]
    public async Task A_stopped_run_leaves_the_store_sound(string signal, RunState state)
    {
        string job = sandbox.Write(
            "long.yaml",
            RefusalTests.Unit(
                "poisson: {mean: 1e6}",
                "lognormal: {mu: 0, sigma: 1}",
                "method: simulation"
            )
        );
        Process process = Start(["run", job, "--store", sandbox.Store, "--threads", "1"]);
        Task<Outcome> ending = Finish(process);
        await Until(() => Runs().Count == 1);
        Signal(process.Id, signal);
        Outcome outcome = await ending;

        Assert.Equal(
            signal == "KILL" ? (137, "") : (1, "error: Cancelled.\n"),
            (outcome.Code, outcome.Error)
        );
        Assert.Equal(state, Runs()[0].State);
        Assert.Equal(1, InStore("show", Runs()[0].Id, "--format", "json").Code);
        Assert.Equal("ok", Sql("PRAGMA integrity_check"));
        Assert.Equal(
            RunState.Cancelled,
            Parse<Run>(InStore("cancel", Runs()[0].Id, "--format", "json")).State
        );
        Assert.Equal(RunDice().RunId, Runs()[0].Id);
        Assert.Equal(0, InStore("verify").Code);
    }

    private Outcome InStore(params string[] arguments) =>
        Shock([.. arguments, "--store", sandbox.Store]);

    private Result RunDice() =>
        Parse<Result>(InStore("run", Example("dice.yaml"), "--format", "json"));

    private IList<Run> Runs() => Parse<ListRunsResponse>(InStore("runs", "--format", "json")).Runs;

    private object Sql(string sql)
    {
        using var connection = new SqliteConnection(
            $"Data Source={Path.Combine(sandbox.Store, "shock.db")};Pooling=False"
        );
        connection.Open();
        return new SqliteCommand(sql, connection).ExecuteScalar();
    }
}

using System.Data.Common;
using System.Security.Cryptography;
using System.Text;
using ShockPlatform.Cli;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Auditing;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Ledger.Auditing;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Coordination;

public sealed class EmbeddedAuditTests() : AuditTests(new Rig());

public abstract class AuditTests(Rig rig) : IAsyncLifetime
{
    private const string ChangeOneByte =
        """UPDATE "Chunks" SET "Bytes" = {0} WHERE "Digest" IN (SELECT "Digest" FROM "RunArtifacts" WHERE "Role" = '{1}')""";

    private Run run;
    private Checkpoint checkpoint;

    // The log then reads: 1 uploaded, 2 saved, 3 submitted, 4 finished, 5 approved, 6 read, 7
    // exported.
    public async Task InitializeAsync()
    {
        var table = new Artifact(
            ArtifactRole.Table,
            Encoding.UTF8.GetBytes("name,exposure,pd\na,100,0.1\nb,250,0.2\n")
        );
        rig.Api.Upload(table);
        rig.Api.Catalog(
            (api, options) =>
                api.SaveDataSetAsync(new() { Name = "book", Digest = table.Digest }, options)
        );
        run = await rig.Finish("model: {creditRiskPlus: {portfolio: {dataSet: book}}}");
        using Session second = rig.As("second", Roles.People);
        second.Audit(
            (api, options) =>
                api.ApproveRunAsync(new() { Id = run.Id, Comment = "checked" }, options)
        );
        second.Runs((api, options) => api.GetResultAsync(new() { Id = run.Id }, options));
        second.Download(
            (to, options) =>
                new AuditService.AuditServiceClient(to).ExportRun(new() { Id = run.Id }, options)
        );
        checkpoint = Checkpoints.Sign(
            rig.Api.Audit((api, options) => api.CreateCheckpointAsync(new(), options)),
            ECDsa.Create(ECCurve.NamedCurves.nistP256)
        );
    }

    public Task DisposeAsync()
    {
        rig.Dispose();
        return Task.CompletedTask;
    }

    [Fact]
    public void The_log_says_who_did_what_and_verifies()
    {
        Assert.Equal(
            [
                "first submitted",
                "runs finished",
                "second approved",
                "second read",
                "second exported",
            ],
            rig.Api.Entries(run.Id).Select(entry => $"{entry.Actor} {entry.Action}")
        );
        Assert.Equal(
            new Verification
            {
                Sound = true,
                Runs = 1,
                Artifacts = 6,
                Entries = 7,
            },
            rig.Api.Verify(checkpoint)
        );
    }

    [Fact]
    public void The_hashes_follow_their_documented_layout()
    {
        static string Hash(params string[] values) =>
            Convert.ToHexStringLower(
                SHA256.HashData(
                    Encoding.UTF8.GetBytes(
                        string.Concat(values.Select(value => $"{value.Length}:{value},"))
                    )
                )
            );
        IList<AuditEntry> entries = rig.Api.Entries("");
        string content = Hash(
            "shock.v1 audit entry",
            "6",
            "2026-01-01T00:00:00.000Z",
            "second",
            "read",
            run.Id,
            "result",
            ""
        );
        Assert.Equal(Hash("shock.v1 audit link", entries[4].Hash, content), entries[5].Hash);
        Assert.Equal(
            Hash("shock.v1 approval", run.Id, "second", "2026-01-01T00:00:00.000Z", "checked"),
            entries[4].Seal
        );
    }

    [Fact]
    public async Task Approval_takes_a_second_person_and_happens_once()
    {
        Run Approve(string who, string id)
        {
            using Session session = rig.As(who, Roles.Approver);
            return session.Audit(
                (api, options) =>
                    api.ApproveRunAsync(new() { Id = id, Comment = "checked" }, options)
            );
        }

        string fresh = (await rig.Finish(Calls.SmallJob)).Id;
        Assert.Equal(
            "SECOND_PERSON_REQUIRED",
            Assert.Throws<RefusedException>(() => Approve("First", fresh)).Reason
        );
        Assert.Equal(
            "ALREADY_APPROVED",
            Assert.Throws<RefusedException>(() => Approve("third", run.Id)).Reason
        );
        Assert.Equal(
            "NO_RESULT",
            Assert
                .Throws<RefusedException>(() =>
                    Approve("second", rig.Api.Submit(Calls.SmallJob).Id)
                )
                .Reason
        );
        Assert.Equal("second", Approve("second", run.Id).Approval.ApprovedBy);
    }

    [Fact]
    public void Triggers_refuse_updates_and_deletes()
    {
        foreach (
            string target in new[]
            {
                "Artifacts.Size",
                "Chunks.Position",
                "Runs.Name",
                "Outcomes.Failure",
                "RunArtifacts.Name",
                "Steps.Worker",
                "AuditLog.Actor",
                "Approvals.Comment",
                "Catalog.SavedBy",
            }
        )
        {
            (string table, string column) = (target.Split('.')[0], target.Split('.')[1]);
            Assert.Contains(
                "append-only",
                Assert
                    .ThrowsAny<DbException>(() =>
                        rig.Sql($"UPDATE \"{table}\" SET \"{column}\" = \"{column}\"")
                    )
                    .Message
            );
            Assert.Contains(
                "append-only",
                Assert.ThrowsAny<DbException>(() => rig.Sql($"DELETE FROM \"{table}\"")).Message
            );
        }
    }

    [Theory]
    [InlineData("Table", "its input book@1 has been changed")]
    [InlineData("JobFile", "its input job has been changed")]
    [InlineData("Result", "its result has been changed")]
    [InlineData("Contributions", "its contributions has been changed")]
    public void One_changed_byte_is_found(string role, string problem)
    {
        rig.Tamper(
            "Chunks",
            ChangeOneByte
                .Replace("{0}", "CAST('~' || substr(\"Bytes\", 2) AS BLOB)")
                .Replace("{1}", role),
            ChangeOneByte.Replace("{0}", "set_byte(\"Bytes\", 0, 126)").Replace("{1}", role)
        );
        AssertFinds($"Run {run.Id}: {problem}");
    }

    [Theory]
    [InlineData(
        "Outcomes",
        "UPDATE \"Outcomes\" SET \"ResultDigest\" = 'other'",
        "its recorded result digest is not that of its stored result"
    )]
    [InlineData(
        "Runs",
        "UPDATE \"Runs\" SET \"RequestedBy\" = 'second'",
        "its request is not in the audit log"
    )]
    [InlineData("Runs", "UPDATE \"Runs\" SET \"Method\" = 'Guess'", "a stored row cannot be read")]
    [InlineData("Steps", "DELETE FROM \"Steps\"", "no step made its result")]
    [InlineData(
        "Approvals",
        "DELETE FROM \"Approvals\"",
        "audit entry 5 (approved) vouches for a record that is no longer stored"
    )]
    [InlineData(
        "Catalog",
        "UPDATE \"Catalog\" SET \"SavedBy\" = 'second'",
        "The data set book@1: its entry is not in the audit log"
    )]
    [InlineData(
        "AuditLog",
        "DELETE FROM \"AuditLog\" WHERE \"Sequence\" = 6",
        "Audit entry 6 has been removed"
    )]
    [InlineData(
        "AuditLog",
        "UPDATE \"AuditLog\" SET \"Actor\" = 'first' WHERE \"Sequence\" = 6",
        "Audit entry 6 does not follow"
    )]
    [InlineData(
        "AuditLog",
        "UPDATE \"AuditLog\" SET \"Sequence\" = -\"Sequence\" WHERE \"Sequence\" > 5; "
            + "UPDATE \"AuditLog\" SET \"Sequence\" = 13 + \"Sequence\" WHERE \"Sequence\" < 0",
        "reordered"
    )]
    [InlineData(
        "AuditLog",
        "DELETE FROM \"AuditLog\" WHERE \"Sequence\" > 3",
        "its outcome is not in the audit log"
    )]
    [InlineData("AuditLog", "DELETE FROM \"AuditLog\"", "its request is not in the audit log")]
    public void A_changed_record_or_log_is_found_with_no_checkpoint(
        string table,
        string sql,
        string problem
    )
    {
        rig.Tamper(table, sql);
        AssertFinds(problem);
    }

    [Fact]
    public void A_checkpoint_shows_a_log_that_was_cut_off_or_rewritten_consistently()
    {
        IList<AuditEntry> entries = rig.Api.Entries("");
        entries[6].Actor = "nobody";
        rig.Tamper(
            "AuditLog",
            "UPDATE \"AuditLog\" SET \"Actor\" = 'nobody', \"Hash\" = "
                + $"'{AuditHash.Link(entries[5].Hash, AuditHash.Content(entries[6]))}' WHERE "
                + "\"Sequence\" = 7"
        );
        Assert.True(rig.Api.Verify().Sound);
        AssertFinds("is not the one that the checkpoint was signed for", checkpoint);

        rig.Tamper("AuditLog", "DELETE FROM \"AuditLog\" WHERE \"Sequence\" = 7");
        AssertFinds("is cut off: it ends at entry 6", checkpoint);

        (checkpoint.Sequence, checkpoint.Hash) = (6, entries[5].Hash);
        AssertFinds("signature is missing or does not match", checkpoint);
    }

    [Fact]
    public async Task Writers_side_by_side_keep_one_chain()
    {
        await Task.WhenAll(
            Enumerable
                .Range(0, 4)
                .Select(_ =>
                    Task.Run(() =>
                    {
                        using var session = new Session(
                            rig.NewInstance().Connect(new Caller("reader", Roles.Auditor)),
                            default
                        );
                        Enumerable.Range(0, 5).ToList().ForEach(_ => session.Lineage(run.Id));
                    })
                )
        );
        Assert.Equal((true, 27L), (rig.Api.Verify(checkpoint).Sound, rig.Api.Verify().Entries));
    }

    [Fact]
    public async Task A_replay_through_the_API_is_a_new_run_with_the_same_figures()
    {
        Run replay = rig.Api.Audit(
            (api, options) => api.ReplayRunAsync(new() { Id = run.Id }, options)
        );
        await rig.Drain();
        RunDifference difference = rig.Api.Audit(
            (api, options) => api.DiffRunsAsync(new() { Id = run.Id, OtherId = replay.Id }, options)
        );
        Assert.Equal(
            (run.Id, true, 0),
            (replay.ReplayOf, difference.SameFigures, difference.Inputs.Count)
        );
    }

    private void AssertFinds(string problem, Checkpoint against = null)
    {
        Verification report = rig.Api.Verify(against);
        Assert.False(report.Sound);
        Assert.Contains(problem, string.Join('\n', report.Problems));
    }
}

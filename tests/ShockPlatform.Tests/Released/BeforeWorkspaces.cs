using ShockPlatform.Cli;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination;
using ShockPlatform.Coordination.Scheduling;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Released;

/// <summary>
/// What commit a57d064 left in each store. Ann ran the saved job for one date twice, before and
/// after Wes halved the PDs, and Pat approved both. A combined run takes the second as a part. Lee
/// has a schedule and a revoked key.
/// </summary>
internal static class BeforeWorkspaces
{
    public static string PathOf(string name) => Release.PathOf("..", "before-workspaces", name);

    public static void AssertMigrated(Platform platform, string checkpointFile)
    {
        Checkpoint checkpoint = Checkpoint.Parser.ParseJson(
            File.ReadAllText(PathOf(checkpointFile))
        );
        using var pat = new Session(platform.Connect(new Caller("pat", Roles.People)), default);
        using var wes = new Session(platform.Connect(new Caller("wes", Roles.People)), default);
        Assert.Empty(pat.Verify(checkpoint).Problems);
        Run[] runs = pat.Find(new ListRunsRequest());
        Assert.Equal(["default", "default", "default"], runs.Select(run => run.Workspace));
        (string company, string halved, string first) = (runs[0].Id, runs[1].Id, runs[2].Id);

        Assert.Contains(
            new InputAuthor
            {
                Input = "book@2",
                Name = "wes",
                Act = "saved",
            },
            pat.Lineage(halved).Authors
        );
        Assert.Equal(
            "SECOND_PERSON_REQUIRED",
            Assert.Throws<RefusedException>(() => wes.Approve(company)).Reason
        );
        Assert.Equal(
            "SEVERAL_APPROVED",
            Assert.Throws<RefusedException>(() => pat.Official()).Reason
        );
        pat.Supersede(halved, first);
        Assert.Equal(first, pat.Official().Id);

        Assert.Equal(3, pat.SaveBook(GovernanceCalls.Book("0.3")).Version);
        Assert.Equal(
            [Role.Analyst, Role.Approver],
            pat.Keys((api, options) => api.ListKeysAsync(new(), options))
                .Keys.Single(key => key.Holder == "wes")
                .Roles
        );
        Assert.Contains(
            "lee no longer has a valid key",
            Assert
                .Throws<RefusedException>(() =>
                    ScheduleOwners.Confirm(
                        platform.Database,
                        platform.Database.Read(ledger => ledger.Schedules.First())
                    )
                )
                .Message
        );
        Assert.Empty(pat.Verify(checkpoint).Problems);
    }
}

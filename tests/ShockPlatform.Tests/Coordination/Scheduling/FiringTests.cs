using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Cli;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Scheduling;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Coordination.Scheduling;

public sealed class EmbeddedFiringTests() : FiringTests(new Rig());

public abstract class FiringTests(Rig rig) : IDisposable
{
    public void Dispose()
    {
        rig.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public async Task A_firing_waits_for_its_dates_data_fails_at_its_deadline_and_can_be_retried()
    {
        SaveDaily(new Schedule { WaitForData = Duration.FromTimeSpan(TimeSpan.FromHours(30)) });
        Pass(hours: 30);
        Assert.Equal("Waiting Waiting", Outcomes());
        Assert.Equal(
            "It waits for book as of 2026-01-01 until 2026-01-02 12:00 UTC.",
            rig.Api.PastFirings()[0].Note
        );

        // The later date's data comes first, and does not hold up or stand in for the earlier
        // one's.
        rig.Api.SaveLoans("a,200,0.5", "2026-01-02");
        Pass(hours: 1);
        Assert.Equal("Waiting Waited", Outcomes());
        Pass(hours: 5);
        Assert.Equal("Failed Waited", Outcomes());
        Assert.StartsWith(
            "There was no book as of 2026-01-01",
            rig.Api.RetryFiring("2026-01-01").Failure
        );

        rig.Api.SaveLoans("a,300,0.5", "2026-01-01");
        Firing retried = rig.Api.RetryFiring("2026-01-01");
        Assert.Equal(retried, rig.Api.RetryFiring("2026-01-01"));
        Assert.Equal(
            "NOTHING_TO_RETRY",
            Assert.Throws<RefusedException>(() => rig.Api.RetryFiring()).Reason
        );
        Assert.Equal("Retried Waited", Outcomes());
        Assert.Equal([3, 2], rig.Api.PastFirings().Select(firing => VersionIn(firing.RunId)));

        rig.Platform.Coordinator.Cancel(retried.RunId, "first");
        string again = rig.Api.RetryFiring("2026-01-01").RunId;
        await rig.Drain();
        Assert.Equal(RunState.Succeeded, rig.Api.Get(again).State);
        Assert.Empty(rig.Api.Verify().Problems);
        rig.Tamper("Firings", """UPDATE "Firings" SET "Note" = '' """);
        Assert.False(rig.Api.Verify().Sound);
    }

    [Fact]
    public void Stale_data_is_named_and_a_retired_schedule_stops_waiting_and_firing()
    {
        SaveDaily(new Schedule());
        Pass(hours: 6);
        Assert.Equal(
            "The run is as of 2026-01-01, but its data set book@1 is as of 2025-12-31.",
            rig.Api.PastFirings()[0].Note
        );

        SaveDaily(
            new Schedule
            {
                WaitForData = new Duration { Seconds = 1_000_000 },
                WaitFor = { "book" },
            }
        );
        Pass(hours: 24);
        rig.Api.Schedules(
            (api, options) => api.RetireScheduleAsync(new() { Name = "timed" }, options)
        );
        Pass(hours: 48);
        Assert.Equal("OnTime Skipped", Outcomes());
        Assert.Empty(Listed(showRetired: false));
        Assert.True(Assert.Single(Listed(showRetired: true)).Retired);
        Assert.Equal(
            "SCHEDULE_RETIRED",
            Assert
                .Throws<RefusedException>(() =>
                    rig.Api.Schedules(
                        (api, options) => api.ResumeScheduleAsync(new() { Name = "timed" }, options)
                    )
                )
                .Reason
        );

        SaveDaily(new Schedule());
        Pass(hours: 24);
        Assert.Equal("OnTime Skipped OnTime", Outcomes());
        Assert.Contains(
            "not among the job's data sets",
            Assert
                .Throws<BadInputException>(() =>
                    SaveDaily(
                        new Schedule
                        {
                            WaitForData = new Duration { Seconds = 1 },
                            WaitFor = { "boook" },
                        }
                    )
                )
                .Message
        );
        Assert.Empty(rig.Api.Verify().Problems);
    }

    [Fact]
    public void A_leavers_schedules_fail_everywhere_until_an_analyst_saves_them_again()
    {
        rig.As("operator", Roles.Admin).CreateWorkspace("team");
        Session leaver = rig.As("Leaver", Roles.People);
        Session elsewhere = rig.As("leaver", Roles.People, "team");
        var daily = new Schedule { Cron = "0 6 * * *" };
        foreach (Session session in (Session[])[leaver, elsewhere])
        {
            session.SaveJobText(Calls.SmallJob);
            session.SaveTimed(daily);
            session.SaveMonthly("monthly", "job");
        }

        rig.Api.SaveMonthly("monthly", "job");
        Assert.Empty(Disown(elsewhere, "first").Schedules);
        DisownSchedulesResponse disowned = Disown(rig.Api, "LEAVER");
        rig.Now += TimeSpan.FromHours(6);
        rig.Platform.Scheduler.FireDue(default);

        Assert.Equal(("timed", 2), (Assert.Single(disowned.Schedules).Name, disowned.Elsewhere));
        Assert.Equal([ScheduleOwners.NoOwner], disowned.Schedules[0].Warnings);
        Assert.StartsWith(
            "The schedule has no owner.",
            Assert.Single(elsewhere.PastFirings()).Failure
        );
        Assert.Equal(FiringOutcome.Failed, rig.Api.RetryFiring().Outcome);
        Assert.Contains(elsewhere.Entries("schedule timed"), entry =>
            entry is { Actor: "first", Action: "disowned" }
        );
        Assert.Equal("first", rig.Api.SaveTimed(daily).Owner);

        // Whoever retries has a hand in the run too.
        Run run = rig.Api.Lineage(rig.As("retrier", Roles.People).RetryFiring().RunId);
        Assert.Equal("first", run.RequestedBy);
        Assert.Contains(run.Authors, author => author is { Name: "retrier", Act: "retried" });
        Assert.Empty(rig.Api.Verify().Problems);

        static DisownSchedulesResponse Disown(Session admin, string owner) =>
            admin.Schedules(
                (api, options) => api.DisownSchedulesAsync(new() { Owner = owner }, options)
            );
    }

    [Fact]
    public void A_version_that_would_break_a_saved_job_is_refused_unless_it_is_forced()
    {
        SaveDaily(new Schedule());
        string refusal = Assert
            .Throws<BadInputException>(() => rig.Api.SaveLoans("a,300,50"))
            .Message;
        Assert.Contains("the saved job job@1 cannot take this table", refusal);
        Assert.Contains("book@2:2: pd: 50 is not allowed", refusal);
        Assert.Empty(rig.Api.SaveLoans("a,300,50", name: "unused").Warnings);

        CatalogEntry forced = rig.Api.SaveLoans("a,300,50", force: true);
        Assert.Equal(2, forced.Version);
        Assert.StartsWith("job@1: would be refused: book@2:2", Assert.Single(forced.Warnings));

        // The same bytes are a new version for a new date only.
        Assert.Equal(
            [3, 3, 3, 4],
            ((string[])["2026-01-01", "2026-01-01", "", "2026-01-02"]).Select(date =>
                rig.Api.SaveLoans("a,1,0.5", date).Version
            )
        );
    }

    private void SaveDaily(Schedule schedule)
    {
        rig.Api.SaveLoans("a,100,0.5", "2025-12-31");
        rig.Api.SaveJobText(ScheduleCalls.BookJob);
        rig.Api.SaveTimed(new Schedule(schedule) { Cron = "0 6 * * *" });
    }

    // Two schedulers take each turn.
    private void Pass(int hours)
    {
        rig.Now += TimeSpan.FromHours(hours);
        Parallel.For(0, 2, _ => rig.Platform.Scheduler.FireDue(default));
    }

    private string Outcomes() =>
        string.Join(' ', rig.Api.PastFirings().Select(firing => firing.Outcome));

    private int VersionIn(string runId) =>
        rig.Api.Lineage(runId).ResolvedJob.Model.CreditRiskPlus.Portfolio.Version;

    private Schedule[] Listed(bool showRetired) =>
        [
            .. rig
                .Api.Schedules(
                    (api, options) =>
                        api.ListSchedulesAsync(new() { ShowRetired = showRetired }, options)
                )
                .Schedules,
        ];
}

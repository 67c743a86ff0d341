using Grpc.Core;
using Microsoft.EntityFrameworkCore;
using ShockPlatform.Hosting;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Auditing;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Coordination.Scheduling;

/// <summary>
/// One person's changes to schedules, within a transaction. Each adds a version. Asking for what
/// already holds adds none, so a call may be repeated.
/// </summary>
internal sealed class ScheduleVersions(LedgerContext ledger, string actor, DateTime now)
{
    /// <summary>Each schedule's latest version.</summary>
    public static IQueryable<ScheduleRow> Latest(LedgerContext ledger) =>
        ledger
            .Schedules.AsNoTracking()
            .Where(row =>
                !ledger.Schedules.Any(later =>
                    later.Workspace == row.Workspace
                    && later.Name == row.Name
                    && later.Version > row.Version
                )
            );

    public static ScheduleRow Named(LedgerContext ledger, string name) =>
        Find(ledger, name) ?? throw Errors.NotFound($"There is no schedule {Fault.Quote(name)}.");

    public static ScheduleRow InUse(LedgerContext ledger, string name) =>
        Named(ledger, name) is { Retired: false } row
            ? row
            : throw new RefusedException(
                StatusCode.FailedPrecondition,
                "SCHEDULE_RETIRED",
                $"The schedule {name} is retired. Save it again to start it anew."
            );

    public ScheduleRow Save(ScheduleRow asked)
    {
        ScheduleRow? before = Find(ledger, asked.Name);
        bool staysPaused = before is { Paused: true, Retired: false };
        return Add(before, asked with { Paused = staysPaused }, "saved");
    }

    public ScheduleRow SetPaused(string name, bool paused)
    {
        ScheduleRow before = InUse(ledger, name);
        return Add(before, before with { Paused = paused }, paused ? "paused" : "resumed");
    }

    public ScheduleRow Retire(string name)
    {
        ScheduleRow before = Named(ledger, name);
        return Add(before, before with { Paused = true, Retired = true }, "retired");
    }

    public ScheduleRow Disown(ScheduleRow latest) =>
        Add(latest, latest with { Owner = "" }, "disowned");

    private static ScheduleRow? Find(LedgerContext ledger, string name) =>
        Latest(ledger).SingleOrDefault(row => row.Name == name);

    private ScheduleRow Add(ScheduleRow? before, ScheduleRow asked, string action)
    {
        ScheduleRow after = AsNext(asked);
        if (before is not null && AsNext(before) == after)
        {
            return before;
        }

        ledger.Add(after);
        ledger.Audit(
            actor,
            action,
            after.Sealed(),
            $"{after.Job} at {after.Cron} in {after.TimeZone}"
        );
        return after;

        ScheduleRow AsNext(ScheduleRow row) =>
            row with
            {
                Version = (before?.Version ?? 0) + 1,
                SavedBy = actor,
                SaveTime = now,
            };
    }
}

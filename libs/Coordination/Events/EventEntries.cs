using Microsoft.EntityFrameworkCore;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Hosting.Work;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Auditing;

namespace ShockPlatform.Coordination.Events;

/// <summary>Which entries of the audit log are events, and what each is about.</summary>
internal static class EventEntries
{
    private const string SchedulePrefix = "schedule ";

    private static readonly Dictionary<string, string> TypeOfAction = new()
    {
        [AuditLog.Finished] = "run.finished",
        ["approved"] = "run.approved",
        ["rejected"] = "run.rejected",
        ["withdrawn"] = "run.withdrawn",
        ["superseded"] = "run.superseded",
        [AuditLog.FiringFailed] = "firing.failed",
        [AuditLog.FiringSkipped] = "firing.skipped",
    };

    public static string[] Actions { get; } = [.. TypeOfAction.Keys];

    public static string[] Types { get; } = [.. TypeOfAction.Values];

    /// <summary>The first events after one sequence, up to and with another.</summary>
    public static List<AuditEntry> Between(LedgerContext ledger, long after, long last, int most) =>
        ledger
            .AuditLog.Where(entry =>
                entry.Sequence > after && entry.Sequence <= last && Actions.Contains(entry.Action)
            )
            .OrderBy(entry => entry.Sequence)
            .Take(most)
            .ToList()
            .ConvertAll(entry => Describe(ledger, entry));

    /// <summary>The entry, with the details of its run or its firing.</summary>
    public static AuditEntry Describe(LedgerContext ledger, AuditRow row)
    {
        AuditEntry entry = row.Entry();
        entry.Event = row.Subject.StartsWith(SchedulePrefix, StringComparison.Ordinal)
            ? OfFiring(ledger, row)
            : OfRun(ledger.FindRun(row.Subject) ?? new Run());
        entry.Event.Type = TypeOfAction[row.Action];
        return entry;
    }

    /// <param name="entry">As <see cref="Describe"/> gives it.</param>
    public static PlatformEvent ToMessage(AuditEntry entry)
    {
        EventDetail about = entry.Event;
        return new PlatformEvent(
            entry.Sequence,
            about.Type,
            entry.Time.ToDateTime(),
            entry.Workspace,
            entry.Actor,
            entry.Detail,
            about.RunId,
            about.Name,
            about.SavedJob,
            about.AsOf,
            about.Schedule,
            about.State == RunState.Unspecified ? "" : about.State.ToString().ToLowerInvariant(),
            about.ResultDigest,
            about.Failure,
            about.DueTime?.ToDateTime()
        );
    }

    private static EventDetail OfRun(Run run) =>
        new()
        {
            RunId = run.Id,
            Name = run.Name,
            SavedJob = run.SavedJob,
            AsOf = run.AsOf,
            Schedule = run.Schedule,
            State = run.State,
            ResultDigest = run.ResultDigest,
            Failure = run.Failure,
        };

    private static EventDetail OfFiring(LedgerContext ledger, AuditRow entry)
    {
        string name = entry.Subject[SchedulePrefix.Length..];

        // The entry's detail starts "as of DATE", and its seal tells that date's firings apart.
        string asOf = entry.Detail.Split(' ').ElementAtOrDefault(2) ?? "";
        FiringRow? firing = ledger
            .Firings.AsNoTracking()
            .Where(row =>
                row.Workspace == entry.Workspace && row.Schedule == name && row.AsOf == asOf
            )
            .ToList()
            .Find(row => row.Sealed().Seal == entry.Seal);
        string job = ledger
            .Schedules.Where(row =>
                row.Workspace == entry.Workspace && row.Name == name && row.SaveTime <= entry.Time
            )
            .OrderByDescending(row => row.Version)
            .Select(row => row.Job)
            .FirstOrDefault()
            ?? "";
        return new EventDetail
        {
            Name = job.Split('@')[0],
            SavedJob = job,
            AsOf = asOf,
            Schedule = name,
            DueTime = firing is null ? null : RunRows.Time(firing.DueTime),
            Failure = firing?.Failure ?? "",
        };
    }
}

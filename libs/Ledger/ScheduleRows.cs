using ShockPlatform.Contracts.V1;
using ShockPlatform.Ledger.Auditing;

namespace ShockPlatform.Ledger;

// These rows too are only ever added, each with its seal in the audit log.

/// <summary>One version of a schedule. Every other change makes one too.</summary>
internal sealed record ScheduleRow
{
    public required string Workspace { get; init; }

    public required string Name { get; init; }

    public required int Version { get; init; }

    public required string Job { get; init; }

    public required string Cron { get; init; }

    public required string TimeZone { get; init; }

    public required MissedPolicy Missed { get; init; }

    public required AsOfRule AsOf { get; init; }

    public required bool Paused { get; init; }

    /// <summary>It is then paused too.</summary>
    public bool Retired { get; init; }

    /// <summary>A BusinessCalendar as JSON, or empty.</summary>
    public string Calendar { get; init; } = "";

    public int WorkingDay { get; init; }

    /// <summary>0 for a schedule that takes whatever data there is.</summary>
    public long WaitSeconds { get; init; }

    /// <summary>Data sets' names, with spaces between.</summary>
    public string WaitFor { get; init; } = "";

    /// <summary>
    /// Who last set what it runs, and so who asks for its runs. Empty once it is disowned.
    /// </summary>
    public required string Owner { get; init; }

    public required string SavedBy { get; init; }

    public required DateTime SaveTime { get; init; }

    public Sealed Sealed() =>
        new(
            $"schedule {Name}",
            $"version {Version}",
            AuditHash.Of(
                "schedule",
                [
                    Name,
                    Version,
                    Job,
                    Cron,
                    TimeZone,
                    Missed,
                    AsOf,
                    Paused,
                    Owner,
                    SavedBy,
                    SaveTime,
                    .. Workspaces.Hashed(Workspace),
                    .. AuditHash.IfGiven("retired", Retired ? "yes" : ""),
                    .. AuditHash.IfGiven("calendar", Calendar),
                    .. AuditHash.IfGiven("working day", WorkingDay),
                    .. AuditHash.IfGiven("wait", WaitSeconds),
                    .. AuditHash.IfGiven("wait for", WaitFor),
                ]
            ),
            Workspace
        );
}

/// <summary>
/// A due time that was dealt with. Its key is what keeps two schedulers from both firing it.
/// </summary>
internal sealed record FiringRow
{
    public required string Workspace { get; init; }

    public required string Schedule { get; init; }

    public required DateTime DueTime { get; init; }

    /// <summary>
    /// From 0. The end of a wait and each retry add one, and the last says how the firing stands.
    /// </summary>
    public int Attempt { get; init; }

    public required string AsOf { get; init; }

    public required FiringOutcome Outcome { get; init; }

    public required DateTime FireTime { get; init; }

    public string RunId { get; init; } = "";

    public string Failure { get; init; } = "";

    public string Note { get; init; } = "";

    public Sealed Sealed() =>
        new(
            $"schedule {Schedule}",
            $"firing of {DueTime:yyyy-MM-dd HH:mm} UTC",
            AuditHash.Of(
                "firing",
                [
                    Schedule,
                    DueTime,
                    AsOf,
                    Outcome,
                    FireTime,
                    RunId,
                    Failure,
                    .. Workspaces.Hashed(Workspace),
                    .. AuditHash.IfGiven("attempt", Attempt),
                    .. AuditHash.IfGiven("note", Note),
                ]
            ),
            Workspace
        );
}

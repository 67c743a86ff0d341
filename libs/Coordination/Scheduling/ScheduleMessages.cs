using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Catalog;
using ShockPlatform.Hosting;
using ShockPlatform.Ledger;
using ShockPlatform.Pipeline.Faults;
using Enum = System.Enum;

namespace ShockPlatform.Coordination.Scheduling;

/// <summary>Between the messages of schedules and firings, and their rows.</summary>
internal static class ScheduleMessages
{
    private const int MostWorkingDay = 23;
    private const int MostDaysWaited = 366;

    /// <summary>A schedule that is asked for, with its defaults, before it has a version.</summary>
    /// <exception cref="BadInputException">It could not work.</exception>
    public static ScheduleRow Read(Schedule asked, LedgerDatabase database, string owner)
    {
        if (asked.WorkingDay is > MostWorkingDay or < -MostWorkingDay)
        {
            throw Errors.Invalid(
                "schedule.workingDay",
                $"should be from 1 to {MostWorkingDay}, or as far below 0 to count from the "
                    + "month's end."
            );
        }

        var row = new ScheduleRow
        {
            Workspace = database.Workspace,
            Name = CatalogApi.CheckedName(asked.Name, "schedule.name"),
            Version = 0,
            Job = asked.Job,
            Cron = asked.Cron.Trim(),
            TimeZone = asked.TimeZone,
            Missed =
                asked.Missed == MissedPolicy.Unspecified
                    ? MissedPolicy.CatchUp
                    : Known(asked.Missed, "schedule.missed"),
            AsOf =
                asked.AsOf == AsOfRule.Unspecified
                    ? AsOfRule.DueDate
                    : Known(asked.AsOf, "schedule.asOf"),
            Calendar = asked.Calendar?.ToString() ?? "",
            WorkingDay = asked.WorkingDay,
            WaitSeconds = WaitOf(asked),
            WaitFor = string.Join(' ', asked.WaitFor.Distinct()),
            Paused = false,
            Owner = owner,
            SavedBy = "",
            SaveTime = default,
        };
        new Timetable(row).Check(database.Now);
        database.Read(ledger => StoredInputs.Entry(ledger, EntryKind.Job, row.Job));
        if (row.WaitSeconds > 0)
        {
            CheckAwaited(asked, new StoredInputs(database.Open).DataSetsOf(row.Job));
        }

        return row;
    }

    public static IEnumerable<Firing> Next(ScheduleRow row, DateTime now)
    {
        var timetable = new Timetable(row);
        return row.Paused
            ? []
            : timetable
                .After(now)
                .Select(due => new Firing
                {
                    DueTime = RunRows.Time(due),
                    AsOf = timetable.AsOf(due),
                });
    }

    public static Schedule Of(LedgerContext ledger, ScheduleRow row, DateTime now) =>
        new()
        {
            Name = row.Name,
            Job = row.Job,
            Cron = row.Cron,
            TimeZone = row.TimeZone,
            Missed = row.Missed,
            AsOf = row.AsOf,
            Calendar = Timetable.CalendarOf(row),
            WorkingDay = row.WorkingDay,
            WaitForData = row.WaitSeconds == 0 ? null : new Duration { Seconds = row.WaitSeconds },
            WaitFor = { row.WaitFor.Split(' ', StringSplitOptions.RemoveEmptyEntries) },
            Paused = row.Paused,
            Retired = row.Retired,
            Version = row.Version,
            SavedBy = row.SavedBy,
            SaveTime = RunRows.Time(row.SaveTime),
            LastFiring = Firings.Of(ledger, row.Name).FirstOrDefault() is { } last
                ? Of(ledger, last)
                : null,
            NextFiring = Next(row, now).FirstOrDefault(),
            Owner = row.Owner,
            Warnings = { Warnings(row, now) },
        };

    public static Firing Of(LedgerContext ledger, FiringRow row)
    {
        Run? run = row.RunId.Length == 0 ? null : ledger.FindRun(row.RunId);
        return new Firing
        {
            DueTime = RunRows.Time(row.DueTime),
            AsOf = row.AsOf,
            Outcome = row.Outcome,
            FireTime = RunRows.Time(row.FireTime),
            RunId = row.RunId,
            RunState = run?.State ?? RunState.Unspecified,
            Failure = run?.Failure ?? row.Failure,
            Note = row.Note,
        };
    }

    private static IEnumerable<string> Warnings(ScheduleRow row, DateTime now) =>
        row switch
        {
            { Retired: true } => [],
            { Owner: "" } => [ScheduleOwners.NoOwner],
            _ => new Timetable(row).Warnings(now),
        };

    private static T Known<T>(T value, string field)
        where T : struct, Enum =>
        Enum.IsDefined(value) ? value : throw Errors.Invalid(field, "is not a known value.");

    private static long WaitOf(Schedule asked) =>
        asked switch
        {
            { WaitForData: null, WaitFor.Count: 0 } => 0,
            { WaitForData: null } => throw Errors.Invalid(
                "schedule.waitFor",
                "needs a time to wait, in waitForData."
            ),
            { WaitForData.Seconds: > 0 and <= MostDaysWaited * TimeSpan.SecondsPerDay } => asked
                .WaitForData
                .Seconds,
            _ => throw Errors.Invalid(
                "schedule.waitForData",
                $"should be from a second to {MostDaysWaited} days."
            ),
        };

    private static void CheckAwaited(Schedule asked, string[] dataSets)
    {
        if (dataSets.Length == 0)
        {
            throw Errors.Invalid(
                "schedule.waitForData",
                $"has nothing to wait for: the job {asked.Job} names no data set without a version."
            );
        }

        if (asked.WaitFor.Except(dataSets).FirstOrDefault() is { } unknown)
        {
            throw Errors.Invalid(
                "schedule.waitFor",
                $"{Fault.Quote(unknown)} is not among the job's data sets: "
                    + $"{string.Join(", ", dataSets)}."
            );
        }
    }
}

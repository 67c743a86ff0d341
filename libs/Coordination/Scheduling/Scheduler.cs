using ShockPlatform.Contracts.V1;
using ShockPlatform.Ledger;

namespace ShockPlatform.Coordination.Scheduling;

/// <summary>
/// Fires what is due. A firing and its run commit together, and the due time is the firing's key,
/// so any number of schedulers make one run of it.
/// </summary>
internal sealed class Scheduler(LedgerDatabase database, Firings firings)
{
    // A long backlog is worked off over several turns, so that other schedules are not kept
    // waiting.
    private const int MostPerTurn = 100;

    private static readonly TimeSpan Grace = TimeSpan.FromMinutes(5);

    /// <summary>
    /// A schedule that cannot be fired does not stop the others. The first such failure is thrown
    /// at the end.
    /// </summary>
    public void FireDue(CancellationToken cancellation)
    {
        List<Exception> failures = [];
        foreach (
            IGrouping<string, ScheduleRow> versions in database
                .Read(context => context.Schedules.OrderBy(row => row.Version).ToList())
                .GroupBy(row => row.Name)
        )
        {
            try
            {
                FireDue([.. versions], cancellation);
            }
            catch (Exception failure) when (failure is not OperationCanceledException)
            {
                failures.Add(failure);
            }
        }

        if (failures.Count > 0)
        {
            throw new AggregateException(failures[0]);
        }
    }

    // Each version holds from when it was saved until the next was, so a change during an outage
    // loses no due time.
    private void FireDue(ScheduleRow[] versions, CancellationToken cancellation)
    {
        DateTime now = database.Now;
        string name = versions[0].Name;
        DateTime fired = database.Read(context =>
            context
                .Firings.Where(firing => firing.Schedule == name)
                .Max(firing => (DateTime?)firing.DueTime)
        ) ?? DateTime.UnixEpoch;
        firings.EndWaits(versions[^1], cancellation);
        int left = MostPerTurn;
        foreach (
            (int i, ScheduleRow version) in versions.Index().Where(version => !version.Item.Paused)
        )
        {
            DateTime until =
                i + 1 < versions.Length && versions[i + 1].SaveTime < now
                    ? versions[i + 1].SaveTime
                    : now;
            var timetable = new Timetable(version);
            foreach (
                DateTime due in timetable
                    .After(fired > version.SaveTime ? fired : version.SaveTime)
                    .TakeWhile(due => due <= until && left-- > 0)
            )
            {
                cancellation.ThrowIfCancellationRequested();
                FiringOutcome ifLate =
                    version.Missed == MissedPolicy.Skip
                        ? FiringOutcome.Skipped
                        : FiringOutcome.CaughtUp;
                FiringOutcome outcome = now - due <= Grace ? FiringOutcome.OnTime : ifLate;
                firings.Fire(
                    version,
                    new FiringRow
                    {
                        Workspace = version.Workspace,
                        Schedule = name,
                        DueTime = due,
                        AsOf = timetable.AsOf(due),
                        Outcome = outcome,
                        FireTime = now,
                    },
                    cancellation
                );
            }
        }
    }
}

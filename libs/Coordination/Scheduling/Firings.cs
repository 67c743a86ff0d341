using Grpc.Core;
using Microsoft.EntityFrameworkCore;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Catalog;
using ShockPlatform.Coordination.Runs;
using ShockPlatform.Hosting;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Auditing;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Running;

namespace ShockPlatform.Coordination.Scheduling;

/// <summary>
/// Deals with one due time: starts its run, lets it wait for its data, or records why there is no
/// run.
/// </summary>
internal sealed class Firings(LedgerDatabase database, Submitter submitter)
{
    private const string Actor = "scheduler";
    private const int MostFailureLines = 10;

    /// <summary>Each of a schedule's due times as it now stands, newest first.</summary>
    public static IQueryable<FiringRow> Of(LedgerContext ledger, string schedule) =>
        ledger
            .Firings.Where(firing =>
                firing.Schedule == schedule
                && !ledger.Firings.Any(later =>
                    later.Schedule == schedule
                    && later.DueTime == firing.DueTime
                    && later.Attempt > firing.Attempt
                )
            )
            .OrderByDescending(firing => firing.DueTime);

    /// <param name="firing">With the outcome that it has if its run starts.</param>
    /// <param name="actor">Who the audit log says did it.</param>
    public void Fire(
        ScheduleRow schedule,
        FiringRow firing,
        CancellationToken cancellation,
        string actor = Actor
    )
    {
        Attempt? attempt;
        try
        {
            attempt =
                firing.Outcome == FiringOutcome.Skipped
                    ? new Attempt(firing)
                    : Prepare(schedule, firing, actor, cancellation);
        }
        catch (Exception refusal)
            when (refusal
                    is BadInputException
                        or InvalidDataException
                        or RefusedException { Code: not StatusCode.Unavailable }
            )
        {
            attempt = new Attempt(Failed(firing, refusal.Message));
        }

        if (attempt is not null)
        {
            Record(schedule, attempt.Firing, attempt.Job, actor);
        }
    }

    /// <summary>
    /// Starts the waiting firings whose data has come, and fails those whose time is up.
    /// </summary>
    /// <param name="schedule">Its latest version.</param>
    public void EndWaits(ScheduleRow schedule, CancellationToken cancellation)
    {
        List<FiringRow> waiting = database.Read(ledger =>
            Of(ledger, schedule.Name)
                .Where(firing => firing.Outcome == FiringOutcome.Waiting)
                .Reverse()
                .ToList()
        );
        FiringOutcome outcome = schedule.Retired ? FiringOutcome.Skipped : FiringOutcome.Waited;
        waiting.ForEach(firing => Fire(schedule, Again(firing, outcome), cancellation));
    }

    /// <param name="schedule">Its latest version.</param>
    public void Retry(
        ScheduleRow schedule,
        FiringRow firing,
        string actor,
        CancellationToken cancellation
    )
    {
        RunState? state = database.Read(ledger => ledger.FindRun(firing.RunId)?.State);
        if (
            firing.Outcome is FiringOutcome.Failed or FiringOutcome.Skipped
            || state is RunState.Failed or RunState.Cancelled
        )
        {
            Fire(schedule, Again(firing, FiringOutcome.Retried), cancellation, actor);
        }
        else if (firing.Outcome is not (FiringOutcome.Retried or FiringOutcome.Waiting))
        {
            // Those two are what a retry leaves, so that the call may be repeated.
            throw new RefusedException(
                StatusCode.FailedPrecondition,
                "NOTHING_TO_RETRY",
                $"The firing as of {firing.AsOf} has not failed: its run is {firing.RunId}."
            );
        }
    }

    private FiringRow Again(FiringRow firing, FiringOutcome outcome) =>
        firing with
        {
            Attempt = firing.Attempt + 1,
            Outcome = outcome,
            FireTime = database.Now,
            RunId = "",
            Failure = "",
            Note = "",
        };

    // The data sets that the schedule waits for, and that have no version of this date.
    private string[] Missing(ScheduleRow schedule, string asOf)
    {
        if (schedule.WaitSeconds == 0)
        {
            return [];
        }

        string[] named =
            schedule.WaitFor.Length > 0
                ? schedule.WaitFor.Split(' ')
                : new StoredInputs(database.Open).DataSetsOf(schedule.Job);
        return database.Read(ledger =>
            named
                .Where(name => ledger.FindEntry(EntryKind.DataSet, name, asOf: asOf)?.AsOf != asOf)
                .ToArray()
        );
    }

    // Null if the firing only goes on waiting.
    private Attempt? Prepare(
        ScheduleRow schedule,
        FiringRow firing,
        string actor,
        CancellationToken cancellation
    )
    {
        ScheduleOwners.Confirm(database, schedule);
        string[] missing = Missing(schedule, firing.AsOf);
        if (missing.Length == 0)
        {
            JobRun job = JobOf(schedule, firing, actor, cancellation);
            return new Attempt(firing with { Note = string.Join('\n', job.Origin.Warnings) }, job);
        }

        DateTime deadline = firing.DueTime.AddSeconds(schedule.WaitSeconds);
        string data = $"{string.Join(", ", missing)} as of {firing.AsOf}";
        if (database.Now >= deadline)
        {
            return new Attempt(
                Failed(
                    firing,
                    $"There was no {data} by {deadline:yyyy-MM-dd HH:mm} UTC. Save the data with "
                        + "that date, and retry the firing."
                )
            );
        }

        return firing.Outcome == FiringOutcome.Waited
            ? null
            : new Attempt(
                firing with
                {
                    Outcome = FiringOutcome.Waiting,
                    Note = $"It waits for {data} until {deadline:yyyy-MM-dd HH:mm} UTC.",
                }
            );
    }

    private JobRun JobOf(
        ScheduleRow schedule,
        FiringRow firing,
        string actor,
        CancellationToken cancellation
    )
    {
        JobRun job = submitter.Check(
            new JobInput { Saved = schedule.Job },
            cancellation,
            new DataSetChoice(firing.AsOf)
        );
        job.Origin.Schedule = schedule.Name;
        if (firing.Outcome == FiringOutcome.Retried)
        {
            // The owner asks for the run, but whoever retries chooses when, and so which data.
            job.Origin.Authors.Add(
                new InputAuthor
                {
                    Input = $"schedule {schedule.Name}",
                    Name = actor,
                    Act = "retried",
                }
            );
        }

        return job;
    }

    private static FiringRow Failed(FiringRow firing, string failure) =>
        firing with
        {
            Outcome = FiringOutcome.Failed,
            Failure = string.Join(
                '\n',
                failure.Replace('\0', ' ').Split('\n').Take(MostFailureLines)
            ),
        };

    private void Record(ScheduleRow schedule, FiringRow firing, JobRun? job, string actor)
    {
        try
        {
            database.Write(ledger =>
            {
                FiringRow row = firing with
                {
                    RunId = job is null
                        ? ""
                        : submitter.Start(ledger, job, schedule.Owner, actor).Id,
                };
                ledger.Add(row);
                ledger.Audit(
                    actor,
                    ActionOf(row.Outcome),
                    row.Sealed(),
                    $"as of {row.AsOf} {row.RunId}{row.Failure}".TrimEnd()
                );
            });
        }
        catch (DbUpdateException)
        {
            // Another scheduler got there first, unless it is the database that failed.
            if (
                !database.Read(ledger =>
                    Of(ledger, firing.Schedule)
                        .Any(other =>
                            other.DueTime == firing.DueTime && other.Attempt >= firing.Attempt
                        )
                )
            )
            {
                throw;
            }
        }
    }

    private static string ActionOf(FiringOutcome outcome) =>
        outcome switch
        {
            FiringOutcome.Failed => AuditLog.FiringFailed,
            FiringOutcome.Skipped => AuditLog.FiringSkipped,
            FiringOutcome.CaughtUp => "caught up",
            FiringOutcome.Waiting => "waiting",
            FiringOutcome.Retried => "retried",
            _ => "fired",
        };

    private sealed record Attempt(FiringRow Firing, JobRun? Job = null);
}

using System.Diagnostics;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Microsoft.EntityFrameworkCore;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Work;
using ShockPlatform.Ledger;
using ShockPlatform.Pipeline.Planning;

namespace ShockPlatform.Coordination.Work;

/// <summary>
/// Moves runs from step to step. Each change is one transaction under the run's lock, with the
/// commands that follow from it, so a repeated call changes nothing and any number of instances may
/// serve at once.
/// </summary>
internal sealed class StepCoordinator(
    LedgerDatabase database,
    ServerSettings settings,
    Outbox outbox
)
{
    private const string Actor = "runs";

    // Since when this instance has been able to hear from workers.
    private DateTime? listeningSince;

    public TimeSpan Lease => settings.Lease;

    /// <summary>Fires with the id of a run that this instance ended.</summary>
    public event Action<string>? Ended;

    /// <summary>Within the transaction that records the run.</summary>
    public void Start(LedgerContext context, Run run, RunPlan plan)
    {
        DateTime now = database.Now;
        var active = new ActiveRunRow
        {
            RunId = run.Id,
            Plan = plan.ToMessage().ToByteArray(),
            TraceParent = Activity.Current?.Id,
            EngineVersion = run.EngineVersion,
            StartTime = now,
            HeardTime = now,
        };
        context.Add(active);
        new LockedRun(context, active, outbox, now).Plan([], out _);
    }

    /// <summary>The step, if it is the caller's to run.</summary>
    public PlannedStep? Claim(ClaimStepRequest request) =>
        WithStep(request.Step, (context, run, work) =>
        {
            if (request.EngineVersion != run.Active.EngineVersion)
            {
                End(
                    context,
                    run,
                    RunState.Failed,
                    $"The run was planned by version {run.Active.EngineVersion}, but "
                        + $"a worker has version {request.EngineVersion}. "
                        + "Submit it again once the upgrade is done."
                );
                return null;
            }

            if (work.State == WorkState.Queued)
            {
                work.State = WorkState.Leased;
                work.Lease = request.Lease;
                work.DueTime = database.Now + settings.Lease;
                run.ReleaseNext(work.Kind);
            }

            return work.Lease == request.Lease ? PlannedStep.Parser.ParseFrom(work.Step) : null;
        });

    /// <summary>
    /// Whether the step is still wanted. A worker whose lease ran out may go on, since the first
    /// result counts.
    /// </summary>
    public bool Renew(RenewLeaseRequest request) => WithStep(request.Step, (_, _, work) =>
        {
            if (work.Lease == request.Lease)
            {
                work.DueTime = database.Now + settings.Lease;
                work.Share = request.Share;
            }

            return work;
        }) is not null;

    public void Complete(CompleteStepRequest request) =>
        WithStep(request.Step, (context, run, work) =>
        {
            Store(context, request);
            if (work.State == WorkState.Queued)
            {
                run.ReleaseNext(work.Kind);
            }

            (work.State, work.Report, work.Lease, work.DueTime, work.Share) = (
                WorkState.Done,
                request.Report.ToByteArray(),
                null,
                null,
                1
            );
            context.AddStep(
                work.RunId,
                new StepRecord
                {
                    Kind = work.Kind,
                    Index = work.Index,
                    Inputs = { PlannedStep.Parser.ParseFrom(work.Step).Inputs },
                    Outputs = { request.Report.Outputs },
                    StartTime = request.StartTime,
                    EndTime = Timestamp.FromDateTime(database.Now),
                    Worker = request.Worker,
                }
            );

            // Nothing new can be ready while a step of the same kind is open, and planning reads
            // every step.
            bool hasOpenTwin = run.Work.Any(other =>
                other.Kind == work.Kind
                && other.Index != work.Index
                && other.State != WorkState.Done
            );
            if (request.Report.NextDraws > settings.MostDraws)
            {
                End(
                    context,
                    run,
                    RunState.Failed,
                    $"The fitted model may take {request.Report.NextDraws:0.0e0} "
                        + "random draws, past this server's limit of "
                        + $"{settings.MostDraws:0.0e0}. Use fewer trials."
                );
            }
            else if (
                !hasOpenTwin && !run.Plan([.. run.Work], out IReadOnlyList<FinishedStep> finished)
            )
            {
                End(context, run, RunState.Succeeded, outputs: Planner.Outputs(finished));
            }

            return work;
        });

    public void Abandon(AbandonStepRequest request) =>
        WithStep(request.Step, (context, run, work) =>
        {
            if (work.Lease == request.Lease && request.Failure.Length == 0)
            {
                run.Queue(work);
            }
            else if (work.Lease == request.Lease)
            {
                Retry(context, run, work, request.Failure, request.IsFinal);
            }

            return work;
        });

    /// <summary>
    /// Ends a run that has not ended, whether a server has it or it was left by `shock run`.
    /// </summary>
    public void Cancel(string runId, string actor) =>
        database.Write(context =>
        {
            if (LockedRun.Lock(context, runId, outbox, database.Now, isHeard: false) is { } run)
            {
                End(context, run, RunState.Cancelled, actor: actor);
            }
            else if (!context.Outcomes.Any(outcome => outcome.RunId == runId))
            {
                Record(context, runId, RunState.Cancelled, "", [], actor);
            }
        });

    /// <summary>
    /// For a server whose queues and workers died with it: all its open steps are due at once.
    /// </summary>
    public void Resume()
    {
        DateTime now = database.Now;
        database.Write(context =>
        {
            context.Outbox.ExecuteDelete();
            context.ActiveRuns.ExecuteUpdate(set =>
                set.SetProperty(active => active.HeardTime, now)
            );
            context
                .Work.Where(work => work.DueTime != null)
                .ExecuteUpdate(set => set.SetProperty(work => work.DueTime, now));
        });
        listeningSince = now - settings.Lease;
    }

    /// <summary>
    /// Sends again the steps whose leases ran out or whose commands were lost, and ends the runs
    /// that are going nowhere.
    /// </summary>
    public void Sweep()
    {
        // While Runs or its database was down, no worker could renew. They get one lease to be
        // heard again.
        DateTime now = database.Now;
        DateTime since = listeningSince ?? now;
        listeningSince = null;
        DateTime stalled =
            now - since >= settings.Stall ? now - settings.Stall : DateTime.UnixEpoch;
        DateTime overlong =
            now - since >= settings.Stall ? now - settings.LongestRun : DateTime.UnixEpoch;
        List<string> runIds = database.Read(context =>
            context
                .Work.Where(work => work.DueTime <= now)
                .Select(work => work.RunId)
                .Union(
                    context
                        .ActiveRuns.Where(active =>
                            active.HeardTime < stalled || active.StartTime < overlong
                        )
                        .Select(active => active.RunId)
                )
                .ToList()
        );
        foreach (string runId in now - since >= settings.Lease ? runIds : [])
        {
            database.Write(context => Sweep(context, runId, stalled, overlong));
        }

        listeningSince = since;
    }

    private void Sweep(LedgerContext context, string runId, DateTime stalled, DateTime overlong)
    {
        DateTime now = database.Now;
        if (LockedRun.Lock(context, runId, outbox, now, isHeard: false) is not { } run)
        {
            return;
        }

        if (run.Active.HeardTime < stalled || run.Active.StartTime < overlong)
        {
            IEnumerable<WorkQueue> queues = run
                .Work.Where(work => work.State != WorkState.Done)
                .Select(work => work.Kind)
                .Distinct()
                .AsEnumerable()
                .Select(StepCommand.QueueOf);
            End(
                context,
                run,
                RunState.Failed,
                run.Active.HeardTime < stalled
                    ? $"No worker took up the run for {settings.Stall.TotalMinutes} "
                        + "minutes. Check the broker and these services: "
                        + $"{string.Join(", ", queues.Distinct())}."
                    : "The run took more than this server's limit of "
                        + $"{settings.LongestRun.TotalHours} hours."
            );
            return;
        }

        foreach (WorkRow work in run.Work.Where(work => work.DueTime <= now).ToList())
        {
            if (work.State == WorkState.Queued)
            {
                run.Queue(work);
            }
            else if (
                !Retry(
                    context,
                    run,
                    work,
                    "Its worker died or stopped answering, as one does that runs out of memory.",
                    isFinal: false
                )
            )
            {
                return;
            }
        }
    }

    // False if the run has failed instead.
    private bool Retry(
        LedgerContext context,
        LockedRun run,
        WorkRow work,
        string failure,
        bool isFinal
    )
    {
        context.AfterCommit.Add(() =>
            Telemetry.StepFailures.Add(1, Telemetry.Tag("kind", work.Kind))
        );
        if (++work.Failures < settings.MostAttempts && !isFinal)
        {
            run.Queue(work);
            return true;
        }

        string times = work.Failures > 1 ? $" {work.Failures} times" : "";
        End(
            context,
            run,
            RunState.Failed,
            $"The step {work.Kind} {work.Index} failed{times}. {failure.Replace('\0', ' ')}"
        );
        return false;
    }

    private T? WithStep<T>(StepKey key, Func<LedgerContext, LockedRun, WorkRow, T?> change)
        where T : class =>
        database.Write(context =>
            LockedRun.Lock(context, key.RunId, outbox, database.Now, isHeard: true) is { } run
            && run.Find(key) is { State: not WorkState.Done } work
                ? change(context, run, work)
                : null
        );

    private static void Store(LedgerContext context, CompleteStepRequest request)
    {
        foreach (
            ArtifactReference output in request.Report.Outputs.OrderBy(
                output => output.Digest,
                StringComparer.Ordinal
            )
        )
        {
            if (request.Inline.TryGetValue(output.Digest, out ByteString? bytes))
            {
                context.PutArtifact(output.Digest, Chunks.Checked(output, bytes.Memory).Bytes);
            }
            else if (context.ArtifactSize(output.Digest) != output.Size)
            {
                throw new RefusedException(
                    StatusCode.FailedPrecondition,
                    "ARTIFACT_MISSING",
                    $"The output {output.Digest} has not been put."
                );
            }
        }
    }

    private void End(
        LedgerContext context,
        LockedRun run,
        RunState state,
        string failure = "",
        IReadOnlyList<ArtifactReference>? outputs = null,
        string actor = Actor
    )
    {
        run.Close();
        Record(context, run.Active.RunId, state, failure, outputs ?? [], actor);
    }

    private void Record(
        LedgerContext context,
        string runId,
        RunState state,
        string failure,
        IReadOnlyList<ArtifactReference> outputs,
        string actor
    )
    {
        Run run = context.FindRun(runId)!;
        (run.State, run.Failure, run.EndTime) = (
            state,
            failure,
            Timestamp.FromDateTime(database.Now)
        );
        run.Outputs.AddRange(outputs);
        run.Steps.AddRange(context.StepsOf(runId));
        if (outputs.FirstOrDefault(output => output.Role == ArtifactRole.Result) is { } result)
        {
            run.ResultDigest = Result
                .Parser.ParseFrom(context.GetArtifact(result.Digest).Span)
                .ResultDigest;
        }

        context.EndRun(run, actor);
        outbox.Add(
            context,
            new RunFinished(
                runId,
                run.Name,
                state.ToString().ToLowerInvariant(),
                run.ResultDigest,
                failure,
                run.AsOf,
                run.Schedule,
                run.EndTime.ToDateTime()
            )
        );
        context.AfterCommit.Add(() => Ended?.Invoke(runId));
        context.AfterCommit.Add(() => Telemetry.RunsFinished.Add(1, Telemetry.Tag("state", state)));
    }
}

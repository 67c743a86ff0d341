using System.Security.Cryptography;
using Grpc.Core;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Runs;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Auditing;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Running;

namespace ShockPlatform.Coordination.Auditing;

internal sealed class AuditApi(
    LedgerDatabase database,
    ServerSettings settings,
    Submitter submitter
) : AuditService.AuditServiceBase
{
    private const int MostCommentLength = 2000;
    private const int EventBatch = 500;

    /// <summary>Ends open streams, so that their callers move to another instance.</summary>
    public CancellationToken Stopping { get; set; }

    [Allow(Roles.Approver)]
    public override Task<Run> ApproveRun(ApproveRunRequest request, ServerCallContext context) =>
        Task.FromResult(
            database.Write(ledger =>
            {
                string approver = Caller.Of(context).Name;
                Run run = ledger.Succeeded(request.Id);
                if (approver.Equals(run.RequestedBy, StringComparison.OrdinalIgnoreCase))
                {
                    throw new RefusedException(
                        StatusCode.PermissionDenied,
                        "SECOND_PERSON_REQUIRED",
                        $"{approver} asked for this run, so someone else must approve it."
                    );
                }

                if (run.Approval is { } earlier)
                {
                    return earlier.ApprovedBy == approver && earlier.Comment == request.Comment
                        ? run
                        : throw new RefusedException(
                            StatusCode.AlreadyExists,
                            "ALREADY_APPROVED",
                            $"{earlier.ApprovedBy} has already approved this run."
                        );
                }

                string comment =
                    request.Comment.Length <= MostCommentLength
                        ? request.Comment
                        : throw Errors.Invalid(
                            "comment",
                            $"is longer than {MostCommentLength:N0} characters."
                        );
                run.Approval = new Approval
                {
                    ApprovedBy = approver,
                    Time = RunRows.Time(database.Now),
                    Comment = comment,
                };
                ledger.Add(
                    new ApprovalRow
                    {
                        RunId = run.Id,
                        ApprovedBy = approver,
                        Time = run.Approval.Time.ToDateTime(),
                        Comment = comment,
                    }
                );
                ledger.Audit(
                    approver,
                    "approved",
                    AuditHash.Approval(run.Id, run.Approval),
                    comment
                );
                return run;
            })
        );

    [Allow(Roles.Auditor)]
    public override Task<ListAuditEntriesResponse> ListAuditEntries(
        ListAuditEntriesRequest request,
        ServerCallContext context
    ) =>
        Task.FromResult(
            database.Read(ledger =>
            {
                var paging = new Paging(
                    request.PageSize,
                    request.PageToken,
                    new ListAuditEntriesRequest { Subject = request.Subject, Actor = request.Actor }
                );
                long after = paging.AfterCount;
                IQueryable<AuditRow> rest = ledger
                    .AuditLog.Where(entry =>
                        entry.Sequence > after
                        && (request.Subject == "" || entry.Subject == request.Subject)
                        && (request.Actor == "" || entry.Actor == request.Actor)
                    )
                    .OrderBy(entry => entry.Sequence);
                var page = new ListAuditEntriesResponse();
                page.NextPageToken = paging.Fill(
                    rest,
                    page.Entries,
                    entry => entry.Entry(),
                    entry => $"{entry.Sequence}"
                );
                return page;
            })
        );

    [Allow(Roles.Auditor)]
    public override Task<Checkpoint> CreateCheckpoint(
        CreateCheckpointRequest request,
        ServerCallContext context
    )
    {
        Checkpoint head = database.Read(AuditLog.Head);
        head.Time = RunRows.Time(database.Now);
        using ECDsa? key = settings.Text("CHECKPOINT_KEY") is { } path
            ? Checkpoints.Key(File.ReadAllText(path))
            : null;
        return Task.FromResult(key is null ? head : Checkpoints.Sign(head, key));
    }

    [Allow(Roles.Auditor)]
    public override Task<Verification> Verify(VerifyRequest request, ServerCallContext context) =>
        Task.FromResult(
            database.ReadSnapshot(ledger =>
                new StoreVerifier(ledger, context.CancellationToken).Verify(request.Checkpoint)
            )
        );

    [Allow(Roles.Analyst | Roles.Auditor)]
    public override Task<Run> ReplayRun(ReplayRunRequest request, ServerCallContext context) =>
        Task.FromResult(
            submitter.Submit(Caller.Of(context).Name, request.RequestId, request, () =>
                database.Read(ledger =>
                {
                    Run original = ledger.Succeeded(request.Id);
                    return submitter.WithinCost(
                        JobRun.Replaying(
                            original,
                            ledger.Fetch,
                            new Workers(1, context.CancellationToken)
                        )
                    );
                })
            )
        );

    [Allow(Roles.People)]
    public override Task<RunDifference> DiffRuns(DiffRunsRequest request, ServerCallContext context)
    {
        RunDifference difference = database.Read(ledger =>
            RunComparer.Compare(
                new RunContents(ledger.Succeeded(request.Id), ledger.Fetch),
                new RunContents(ledger.Succeeded(request.OtherId), ledger.Fetch)
            )
        );
        database.Write(ledger =>
        {
            ledger.Audit(
                Caller.Of(context).Name,
                "read",
                request.Id,
                $"compared with {request.OtherId}"
            );
            ledger.Audit(
                Caller.Of(context).Name,
                "read",
                request.OtherId,
                $"compared with {request.Id}"
            );
        });
        return Task.FromResult(difference);
    }

    [Allow(Roles.Analyst | Roles.Auditor)]
    public override Task<Run> WalkRuns(WalkRunsRequest request, ServerCallContext context) =>
        Task.FromResult(
            submitter.Submit(Caller.Of(context).Name, request.RequestId, request, () =>
                database.Read(ledger =>
                    submitter.WithinCost(
                        RunWalks.Between(
                            new RunContents(ledger.Succeeded(request.Id), ledger.Fetch),
                            new RunContents(ledger.Succeeded(request.OtherId), ledger.Fetch),
                            new Workers(1, context.CancellationToken)
                        )
                    )
                )
            )
        );

    [Allow(Roles.Analyst | Roles.Auditor)]
    public override Task ExportRun(
        ExportRunRequest request,
        IServerStreamWriter<Chunk> responseStream,
        ServerCallContext context
    )
    {
        database.Write(ledger =>
            ledger.Audit(Caller.Of(context).Name, "exported", ledger.Succeeded(request.Id).Id)
        );
        return Chunks.Write(
            responseStream,
            database.ReadSnapshot(ledger => Bundle.Write(ledger, request.Id))
        );
    }

    // The log's lock makes entries commit in the order of their sequence, so a reader that follows
    // it misses none.
    [Allow(Roles.People)]
    public override async Task WatchEvents(
        WatchEventsRequest request,
        IServerStreamWriter<AuditEntry> responseStream,
        ServerCallContext context
    )
    {
        using var open = CancellationTokenSource.CreateLinkedTokenSource(
            context.CancellationToken,
            Stopping
        );
        for (long after = request.AfterSequence; ; )
        {
            List<AuditRow> events = database.Read(ledger =>
                ledger
                    .AuditLog.Where(entry =>
                        entry.Sequence > after
                        && (
                            entry.Action == AuditLog.Finished
                            || entry.Action == AuditLog.FiringFailed
                        )
                    )
                    .OrderBy(entry => entry.Sequence)
                    .Take(EventBatch)
                    .ToList()
            );
            foreach (AuditRow entry in events)
            {
                await responseStream.WriteAsync(entry.Entry());
                after = entry.Sequence;
            }

            await Task.Delay(
                TimeSpan.FromSeconds(events.Count == EventBatch ? 0 : 0.5),
                open.Token
            );
        }
    }
}

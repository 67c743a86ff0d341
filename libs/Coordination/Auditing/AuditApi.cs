using System.Security.Cryptography;
using Grpc.Core;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Approving;
using ShockPlatform.Coordination.Events;
using ShockPlatform.Coordination.Runs;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Auditing;
using ShockPlatform.Pipeline.Running;

namespace ShockPlatform.Coordination.Auditing;

internal sealed class AuditApi(
    LedgerDatabase database,
    ServerSettings settings,
    Submitter submitter
) : AuditService.AuditServiceBase
{
    private const int EventBatch = 500;

    private static readonly TimeSpan EventPoll = TimeSpan.FromSeconds(0.5);

    private readonly HeavyWork heavy = new(settings);

    /// <summary>Ends open streams, so that their callers move to another instance.</summary>
    public CancellationToken Stopping { get; set; }

    [Allow(Roles.Approver)]
    public override Task<Run> ApproveRun(ApproveRunRequest request, ServerCallContext context) =>
        Decide(request.Comment, context, approvals => approvals.Approve(request.Id));

    [Allow(Roles.Approver)]
    public override Task<Run> RejectRun(RejectRunRequest request, ServerCallContext context) =>
        Decide(request.Comment, context, approvals => approvals.Reject(request.Id));

    [Allow(Roles.Approver)]
    public override Task<Run> WithdrawRun(WithdrawRunRequest request, ServerCallContext context) =>
        Decide(request.Comment, context, approvals => approvals.Withdraw(request.Id));

    [Allow(Roles.Approver)]
    public override Task<Run> SupersedeRun(
        SupersedeRunRequest request,
        ServerCallContext context
    ) =>
        Decide(request.Comment, context, approvals =>
            approvals.Supersede(request.Id, request.SuccessorId)
        );

    [Allow(Roles.People)]
    public override Task<Run> GetOfficialRun(
        GetOfficialRunRequest request,
        ServerCallContext context
    ) => Task.FromResult(database.ReadSnapshot(ledger => OfficialRuns.Find(ledger, request)));

    [Allow(Roles.Auditor)]
    public override Task<ListAuditEntriesResponse> ListAuditEntries(
        ListAuditEntriesRequest request,
        ServerCallContext context
    ) => Task.FromResult(database.Read(ledger => AuditEntries.List(ledger, request)));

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
            database
                .Whole()
                .ReadSnapshot(ledger =>
                    new StoreVerifier(
                        ledger,
                        Caller.Of(context).Grants,
                        context.CancellationToken
                    ).Verify(request.Checkpoint)
                )
        );

    [Allow(Roles.Analyst | Roles.Auditor)]
    public override Task<Run> ReplayRun(ReplayRunRequest request, ServerCallContext context) =>
        Task.FromResult(submitter.Submit(Caller.Of(context).Name, request.RequestId, request, () =>
            {
                RunContents original = database.Contents(request.Id);
                return submitter.Admit(
                    original.InputBytes,
                    workers => JobRun.Replaying(original.Run, original.Fetch, workers),
                    context.CancellationToken
                );
            }));

    [Allow(Roles.People)]
    public override Task<RunDifference> DiffRuns(DiffRunsRequest request, ServerCallContext context)
    {
        RunContents before = database.Contents(request.Id);
        RunContents after = database.Contents(request.OtherId);
        RunDifference difference = heavy.Do(
            before.Bytes + after.Bytes,
            limited => RunComparer.Compare(before, after, limited),
            context.CancellationToken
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
        return Task.FromResult(request.InWords ? difference.InWords(before, after) : difference);
    }

    [Allow(Roles.Analyst | Roles.Auditor)]
    public override Task<Run> WalkRuns(WalkRunsRequest request, ServerCallContext context) =>
        Task.FromResult(submitter.Submit(Caller.Of(context).Name, request.RequestId, request, () =>
            {
                RunContents before = database.Contents(request.Id);
                RunContents after = database.Contents(request.OtherId);
                return submitter.Admit(
                    before.InputBytes + after.InputBytes,
                    workers => RunWalks.Between(before, after, workers),
                    context.CancellationToken
                );
            }));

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
            heavy.Do(
                database.Contents(request.Id).Bytes,
                _ => database.ReadSnapshot(ledger => Bundle.Write(ledger, request.Id)),
                context.CancellationToken
            )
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
            long head = database.Read(AuditLog.Head).Sequence;
            List<AuditEntry> events = database.Read(ledger =>
                EventEntries.Between(ledger, after, head, EventBatch)
            );
            await Caller.Of(context).Confirm();
            foreach (AuditEntry entry in events)
            {
                await responseStream.WriteAsync(entry);
            }

            // On to the head, so that a quiet workspace does not search the others' entries again.
            bool hasMore = events.Count == EventBatch;
            after = hasMore ? events[^1].Sequence : Math.Max(after, head);
            await Task.Delay(hasMore ? TimeSpan.Zero : EventPoll, open.Token);
        }
    }

    private Task<Run> Decide(
        string comment,
        ServerCallContext context,
        Func<Approvals, Run> decide
    ) =>
        Task.FromResult(
            database.WriteAlone(ledger =>
                decide(new Approvals(ledger, Caller.Of(context).Name, comment, database.Now))
            )
        );
}

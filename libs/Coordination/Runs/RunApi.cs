using Grpc.Core;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Auditing;
using ShockPlatform.Coordination.Catalog;
using ShockPlatform.Coordination.Work;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Auditing;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Running;

namespace ShockPlatform.Coordination.Runs;

internal sealed class RunApi(
    LedgerDatabase database,
    ServerSettings settings,
    Submitter submitter,
    StepCoordinator coordinator,
    RunEndings endings
) : RunService.RunServiceBase
{
    // How soon a watcher sees progress, or an end that another instance recorded.
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(250);

    /// <summary>Ends open streams, so that their callers move to another instance.</summary>
    public CancellationToken Stopping { get; set; }

    [Allow(Roles.Analyst)]
    public override async Task<UploadedTable> UploadTable(
        IAsyncStreamReader<UploadTableRequest> requestStream,
        ServerCallContext context
    ) =>
        Store(
            await Chunks.Read(
                requestStream,
                chunk => chunk.Data,
                settings.MostUploadBytes,
                context.CancellationToken
            ),
            Caller.Of(context)
        );

    public UploadedTable Store(ReadOnlyMemory<byte> bytes, Caller caller)
    {
        var table = new Artifact(ArtifactRole.Table, bytes);
        database.Write(ledger =>
        {
            ledger.PutArtifact(table.Digest, bytes);
            ledger.Audit(
                caller.Name,
                Workspaces.Uploaded,
                Workspaces.UploadSubject(table.Digest),
                $"{bytes.Length} bytes"
            );
        });
        return new UploadedTable { Digest = table.Digest, Size = bytes.Length };
    }

    [Allow(Roles.Analyst)]
    public override Task<UploadedTable> GetTable(
        GetTableRequest request,
        ServerCallContext context
    ) =>
        Task.FromResult(
            new UploadedTable
            {
                Digest = request.Digest,
                Size = database.Read(ledger => ledger.HeldSize(request.Digest))
                    ?? throw Errors.NotFound("No table with this digest has been uploaded."),
            }
        );

    [Allow(Roles.Analyst)]
    public override Task<ValidateJobResponse> ValidateJob(
        ValidateJobRequest request,
        ServerCallContext context
    )
    {
        JobRun job = submitter.Check(request.Input, context.CancellationToken);
        return Task.FromResult(job.Resolved.Validation());
    }

    [Allow(Roles.Analyst)]
    public override Task<Run> SubmitRun(SubmitRunRequest request, ServerCallContext context) =>
        Task.FromResult(
            submitter.Submit(Caller.Of(context).Name, request.RequestId, request, () =>
                submitter.Check(
                    request.Input,
                    context.CancellationToken,
                    new DataSetChoice(Submitter.CheckedAsOf(request.AsOf))
                )
            )
        );

    [Allow(Roles.People)]
    public override Task<Run> GetRun(GetRunRequest request, ServerCallContext context) =>
        Task.FromResult(Current(request.Id));

    [Allow(Roles.People)]
    public override Task<ListRunsResponse> ListRuns(
        ListRunsRequest request,
        ServerCallContext context
    ) => Task.FromResult(database.Read(ledger => ledger.List(request)));

    [Allow(Roles.People)]
    public override async Task WatchRun(
        WatchRunRequest request,
        IServerStreamWriter<Run> responseStream,
        ServerCallContext context
    )
    {
        using var open = CancellationTokenSource.CreateLinkedTokenSource(
            context.CancellationToken,
            Stopping
        );
        var ended = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        endings.Ended += OnEnded;
        try
        {
            for (Run? sent = null; sent is null or { State: RunState.Running }; )
            {
                await Pulse.Wait(sent is null ? Task.CompletedTask : ended.Task, Poll, open.Token);
                Run run = Current(request.Id);
                if (sent is not null)
                {
                    await Caller.Of(context).Confirm();
                }

                if (!run.Equals(sent))
                {
                    await responseStream.WriteAsync(run);
                }

                sent = run;
            }
        }
        finally
        {
            endings.Ended -= OnEnded;
        }

        void OnEnded(string id) => _ = id == request.Id && ended.TrySetResult();
    }

    [Allow(Roles.Analyst | Roles.Admin)]
    public override Task<Run> CancelRun(CancelRunRequest request, ServerCallContext context)
    {
        var caller = Caller.Of(context);
        if (Current(request.Id).RequestedBy != caller.Name && !caller.Has(Roles.Admin))
        {
            throw new RefusedException(
                StatusCode.PermissionDenied,
                "NOT_YOUR_RUN",
                "Only an admin may cancel a run that someone else asked for."
            );
        }

        coordinator.Cancel(request.Id, caller.Name);
        return Task.FromResult(Current(request.Id));
    }

    [Allow(Roles.People)]
    public override Task<Result> GetResult(GetResultRequest request, ServerCallContext context)
    {
        Result result = database
            .Read(ledger => ledger.Output(ledger.Succeeded(request.Id), ArtifactRole.Result))
            .Parse(Result.Parser);
        NoteRead(request.Id, "result", context);
        result.RunId = request.Id;
        return Task.FromResult(result);
    }

    [Allow(Roles.People)]
    public override async Task StreamContributions(
        StreamContributionsRequest request,
        IServerStreamWriter<ContributionBlock> responseStream,
        ServerCallContext context
    )
    {
        RunContents run = database.Contents(request.Id);
        ArtifactReference table = run.Run.OutputOf(ArtifactRole.Contributions);
        NoteRead(request.Id, "contributions", context);
        foreach (ContributionBlock block in run.Blocks(table))
        {
            await responseStream.WriteAsync(block);
        }
    }

    [Allow(Roles.People)]
    public override Task<Run> GetLineage(GetLineageRequest request, ServerCallContext context)
    {
        Run lineage = database.Read(ledger => ledger.Lineage(request.Id));
        NoteRead(request.Id, "lineage", context);
        return Task.FromResult(lineage);
    }

    [Allow(Roles.People)]
    public override Task DownloadArtifact(
        DownloadArtifactRequest request,
        IServerStreamWriter<Chunk> responseStream,
        ServerCallContext context
    )
    {
        Run run = database.Read(ledger => ledger.WithArtifacts(ledger.RunNamed(request.Id)));
        ArtifactReference artifact = run.Inputs.Concat(run.Outputs)
            .FirstOrDefault(known => known.Digest == request.Digest)
            ?? throw Errors.NotFound($"Run {run.Id} has no input or output with this digest.");
        Stream bytes = database.OpenArtifact(artifact.Digest);
        NoteRead(run.Id, $"artifact {artifact.Digest}", context);
        return Chunks.Write(responseStream, bytes);
    }

    private Run Current(string id) =>
        database.Read(ledger => ledger.WithProgress(ledger.RunNamed(id)));

    // Nothing is handed out until the log says who took it.
    private void NoteRead(string id, string what, ServerCallContext context) =>
        database.Write(ledger => ledger.Audit(Caller.Of(context).Name, "read", id, what));
}

using Google.Protobuf;
using Grpc.Core;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Keys;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Ledger;
using ShockPlatform.Pipeline.Artifacts;

namespace ShockPlatform.Coordination.Work;

[Allow(Roles.Service)]
internal sealed class StepApi(
    LedgerDatabase database,
    StepCoordinator coordinator,
    FairShares shares,
    Identities identities
) : StepService.StepServiceBase
{
    // Saves a small job its round trips.
    private const int MostInlineBytes = 256 << 10;

    private const int MostInlineInputs = 8;

    public override Task<ClaimStepResponse> ClaimStep(
        ClaimStepRequest request,
        ServerCallContext context
    )
    {
        ClaimStepResponse claim =
            request.Lane.Length > 0
                ? shares.Claim(request)
                : new ClaimStepResponse { Step = coordinator.Claim(request) };
        claim.LeaseSeconds = coordinator.Lease.TotalSeconds;
        string runId = (claim.Chosen ?? request.Step).RunId;
        long room = MostInlineBytes;
        foreach (
            ArtifactReference input in claim
                .Step?.Inputs.Take(MostInlineInputs)
                .Where(input => input.Size <= room)
                ?? []
        )
        {
            // The worker checks the bytes, and fails the step if they are damaged.
            claim.Inline[input.Digest] = ByteString.CopyFrom(
                database.Read(ledger =>
                    StepArtifacts.ChunksOf(ledger, runId, input).FirstOrDefault() ?? []
                )
            );
            room -= input.Size;
        }

        return Task.FromResult(claim);
    }

    public override Task<RenewLeaseResponse> RenewLease(
        RenewLeaseRequest request,
        ServerCallContext context
    ) =>
        Task.FromResult(
            new RenewLeaseResponse
            {
                Wanted = coordinator.Renew(request),
                GiveWay = shares.MustGiveWay(request.Step, request.Lease),
            }
        );

    public override Task<CompleteStepResponse> CompleteStep(
        CompleteStepRequest request,
        ServerCallContext context
    )
    {
        coordinator.Complete(request);
        return Task.FromResult(new CompleteStepResponse());
    }

    public override Task<AbandonStepResponse> AbandonStep(
        AbandonStepRequest request,
        ServerCallContext context
    )
    {
        coordinator.Abandon(request);
        return Task.FromResult(new AbandonStepResponse());
    }

    public override async Task GetArtifact(
        GetArtifactRequest request,
        IServerStreamWriter<Chunk> responseStream,
        ServerCallContext context
    )
    {
        List<byte[]> scratch = database.Read(ledger =>
            ledger.ScratchChunks(request.RunId, request.Digest)
        );
        foreach (byte[] chunk in scratch)
        {
            await Chunks.Write(responseStream, chunk);
        }

        if (scratch.Count == 0)
        {
            await Chunks.Write(
                responseStream,
                IsThere(request)
                    ? database.OpenArtifact(request.Digest)
                    : throw Errors.NotFound("There is no such artifact.")
            );
        }
    }

    public override async Task<PutArtifactResponse> PutArtifact(
        IAsyncStreamReader<PutArtifactRequest> requestStream,
        ServerCallContext context
    )
    {
        // Every piece names the run and the role.
        var last = new PutArtifactRequest();
        ReadOnlyMemory<byte> bytes = await Chunks.Read(
            requestStream,
            piece => (last = piece).Data,
            Array.MaxLength,
            context.CancellationToken
        );
        var artifact = new Artifact(last.Role, bytes);
        database.Write(ledger => StepArtifacts.Put(ledger, last.RunId, artifact));
        return new PutArtifactResponse();
    }

    public override async Task<IdentifyResponse> Identify(
        IdentifyRequest request,
        ServerCallContext context
    )
    {
        Identity identity = await identities.Identify(request.Token, context.CancellationToken);
        Grants grants = identity.Flaw is null ? identity.Grants : Grants.None;
        return new IdentifyResponse
        {
            Name = identity.Name,
            Roles = (int)grants.In(Caller.DefaultWorkspace),
            RolesByWorkspace =
            {
                grants.ByWorkspace.ToDictionary(one => one.Key, one => (int)one.Value),
            },
            Flaw = identity.Flaw ?? "",
        };
    }

    public override async Task<RecordRefusalResponse> RecordRefusal(
        RecordRefusalRequest request,
        ServerCallContext context
    )
    {
        await identities.Record(
            new Refusal(
                request.Actor,
                request.Workspace,
                request.Subject,
                request.Reason,
                request.Message
            )
        );
        return new RecordRefusalResponse();
    }

    private bool IsThere(GetArtifactRequest request) =>
        request.Workspace.Length == 0
            ? database.Read(ledger => ledger.ArtifactSize(request.Digest)) is not null
            : database.In(request.Workspace).Read(ledger => ledger.HeldSize(request.Digest))
                is not null;
}

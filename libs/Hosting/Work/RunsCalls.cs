using ShockPlatform.Contracts.V1;
using ShockPlatform.Hosting.Access;

namespace ShockPlatform.Hosting.Work;

/// <summary>What a compute service asks of Runs outside a step.</summary>
internal static class RunsCalls
{
    public static Task<ReadOnlyMemory<byte>> GetArtifact(
        this Connection runs,
        string digest,
        CancellationToken cancellation
    ) =>
        runs.Retry(
            (to, options) =>
                Chunks.Download(
                    new StepService.StepServiceClient(to).GetArtifact(
                        new GetArtifactRequest { Digest = digest },
                        options
                    ),
                    cancellation
                ),
            cancellation
        );
}

/// <summary>Only Runs has the keys, so a compute service asks it who is calling.</summary>
internal sealed class IdentitiesOfRuns(Connection runs) : IIdentities
{
    public async Task<Caller?> Identify(string token, CancellationToken cancellation)
    {
        using var brief = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        brief.CancelAfter(TimeSpan.FromSeconds(10));
        IdentifyResponse who = await runs.Call(
            (to, options) =>
                new StepService.StepServiceClient(to).IdentifyAsync(
                    new IdentifyRequest { Token = token },
                    options
                ),
            brief.Token
        );
        return who.Name.Length == 0 ? null : new Caller(who.Name, (Roles)who.Roles);
    }
}

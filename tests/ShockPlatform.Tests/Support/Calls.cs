using Grpc.Core;
using ShockPlatform.Cli;
using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Tests.Support;

/// <summary>The calls that most API tests make.</summary>
internal static class Calls
{
    public const string SmallJob =
        "{name: small, model: {collective: {units: [{name: a, frequency: {poisson: "
        + "{mean: 2}}}, {name: b, frequency: {poisson: {mean: 1}}}]}}}";

    /// <summary>A simulation of this many shards, each some tens of milliseconds.</summary>
    public static string Shards(int count) =>
        $$"""
            name: sharded
            method: simulation
            levels: [0.9]
            simulation: {trials: {{1024 * count}} }
            model:
              collective:
                units:
                  - {name: a, frequency: {poisson: {mean: 25000} }, severity: {lognormal: {mu: 0, sigma: 1} } }
                  - {name: b, frequency: {poisson: {mean: 5} } }
            """;

    public static Run Submit(this Session session, string job, string requestId = null)
    {
        var request = new SubmitRunRequest
        {
            Input = new() { Text = job },
            RequestId = requestId ?? Guid.NewGuid().ToString(),
        };
        return session.Runs((runs, options) => runs.SubmitRunAsync(request, options));
    }

    public static Run Get(this Session session, string id) =>
        session.Runs((runs, options) => runs.GetRunAsync(new() { Id = id }, options));

    public static Run Lineage(this Session session, string id) =>
        session.Runs((runs, options) => runs.GetLineageAsync(new() { Id = id }, options));

    public static Verification Verify(this Session session, Checkpoint checkpoint = null) =>
        session.Audit(
            (audit, options) => audit.VerifyAsync(new() { Checkpoint = checkpoint }, options)
        );

    public static IList<AuditEntry> Entries(this Session session, string subject) =>
        session
            .Audit(
                (audit, options) =>
                    audit.ListAuditEntriesAsync(
                        new() { Subject = subject, PageSize = 1000 },
                        options
                    )
            )
            .Entries;

    /// <summary>Every state of the run that a watcher sees, to its end.</summary>
    public static List<Run> Watch(this Session session, string id) =>
        session.Stream(
            (to, options) =>
                new RunService.RunServiceClient(to)
                    .WatchRun(
                        new() { Id = id },
                        options.WithDeadline(DateTime.UtcNow.AddMinutes(5))
                    )
                    .ResponseStream.ReadAllAsync()
                    .ToListAsync()
                    .AsTask()
        );
}

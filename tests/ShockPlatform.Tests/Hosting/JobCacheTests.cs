using ShockPlatform.Contracts.V1;
using ShockPlatform.Hosting.Work;
using ShockPlatform.Pipeline.Jobs;

namespace ShockPlatform.Tests.Hosting;

public sealed class JobCacheTests
{
    private static readonly ArtifactReference[] Inputs =
    [
        new() { Role = ArtifactRole.ResolvedJob, Digest = "a" },
    ];

    private readonly JobCache cache = new();

    [Fact]
    public void A_job_outlives_the_step_that_loaded_it()
    {
        using var step = new CancellationTokenSource();
        Kept first = Use(_ => { }, step.Token);
        step.Cancel();
        Assert.Same(first, Use(job => Assert.False(job.Token.IsCancellationRequested), default));
    }

    [Fact]
    public void A_job_stops_only_with_the_last_step_that_uses_it_and_is_then_loaded_again()
    {
        using CancellationTokenSource one = new(),
            other = new();
        Kept stopped = Use(
            job =>
            {
                Use(_ => other.Cancel(), other.Token);
                Assert.False(job.Token.IsCancellationRequested);
                one.Cancel();
            },
            one.Token
        );
        Assert.True(stopped.Token.IsCancellationRequested);
        Assert.False(Use(_ => { }, default).Token.IsCancellationRequested);
    }

    private Kept Use(Action<Kept> step, CancellationToken cancellation) =>
        cache.Use(
            Inputs,
            token => new Kept(token),
            job =>
            {
                step((Kept)job);
                return (Kept)job;
            },
            cancellation
        );

    private sealed record Kept(CancellationToken Token) : AcceptedJob(new Job(), [], []);
}

using System.Diagnostics.CodeAnalysis;
using System.Threading.RateLimiting;
using Grpc.Core;
using ShockPlatform.Hosting;

namespace ShockPlatform.Coordination;

/// <summary>
/// Bounds what one instance of Runs computes itself: checks, comparisons, exports and files. Each
/// takes many times the size of its artifacts in memory, so large ones go one at a time. So do
/// small ones that turn out to be slow.
/// </summary>
internal sealed class HeavyWork(ServerSettings settings)
{
    public const int LargeBytes = 4 << 20;

    // Each one that waits holds a thread.
    public const int MostWaiting = 16;

    private static readonly TimeSpan LongestLightWork = TimeSpan.FromSeconds(2);

    // Memory is the process's, so the line is too.
    private static readonly ConcurrencyLimiter OneAtATime = new(
        new ConcurrencyLimiterOptions { PermitLimit = 1, QueueLimit = MostWaiting }
    );

    /// <summary>Call it with no connection open, since it may wait.</summary>
    /// <param name="bytes">Of the artifacts that the work reads.</param>
    /// <param name="work">May be stopped and begun again.</param>
    public T Do<T>(long bytes, Func<CancellationToken, T> work, CancellationToken cancellation)
    {
        if (
            bytes < LargeBytes
            && LongestLightWork < settings.LongestRequest
            && TryWithin(LongestLightWork, work, cancellation, out T? light)
        )
        {
            return light;
        }

        using RateLimitLease turn = OneAtATime
            .AcquireAsync(1, cancellation)
            .AsTask()
            .GetAwaiter()
            .GetResult();
        if (!turn.IsAcquired)
        {
            throw new RefusedException(
                StatusCode.Unavailable,
                "BUSY",
                "Too many large requests are waiting. Try again."
            );
        }

        try
        {
            return TryWithin(settings.LongestRequest, work, cancellation, out T? heavy)
                ? heavy
                : throw new RefusedException(
                    StatusCode.ResourceExhausted,
                    "JOB_TOO_COSTLY",
                    "The request took more than this server's limit of "
                        + $"{settings.LongestRequest.TotalSeconds} seconds. Use the command line "
                        + "with no server."
                );
        }
        finally
        {
            // The collector would otherwise keep several requests' garbage while the machine has
            // room.
            if (bytes >= LargeBytes)
            {
                GC.Collect(
                    GC.MaxGeneration,
                    GCCollectionMode.Aggressive,
                    blocking: true,
                    compacting: true
                );
            }
        }
    }

    private static bool TryWithin<T>(
        TimeSpan limit,
        Func<CancellationToken, T> work,
        CancellationToken cancellation,
        [MaybeNullWhen(false)] out T value
    )
    {
        using var timed = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timed.CancelAfter(limit);
        try
        {
            value = work(timed.Token);
            return true;
        }
        catch (OperationCanceledException)
            when (timed.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            value = default;
            return false;
        }
    }
}

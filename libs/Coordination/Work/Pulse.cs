namespace ShockPlatform.Coordination.Work;

/// <summary>
/// Wakes those in this process who would otherwise find a change at their next poll.
/// </summary>
internal sealed class Pulse
{
    private TaskCompletionSource next = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>
    /// Take it before looking, so that a change between the look and the wait is not missed.
    /// </summary>
    public Task Next => next.Task;

    public static async Task Wait(Task next, TimeSpan poll, CancellationToken cancellation)
    {
        await next.WaitAsync(poll, cancellation)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
    }

    public void Fire() =>
        Interlocked
            .Exchange(ref next, new(TaskCreationOptions.RunContinuationsAsynchronously))
            .SetResult();
}

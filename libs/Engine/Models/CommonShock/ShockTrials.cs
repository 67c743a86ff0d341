using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>A sampler whose trials are lists of events.</summary>
internal abstract class ShockTrials(ShockBook book) : ITrialSampler
{
    private readonly ConcurrentBag<TrialState> idle = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation)
    {
        TrialState state = Rent(cancellation);
        for (int i = 0; i < totals.Length; i++)
        {
            double total = 0;
            foreach (ref readonly ShockLoss loss in Run(firstTrial + i, state))
            {
                total += loss.Loss;
            }

            totals[i] = total;
        }

        idle.Add(state);
    }

    public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation)
    {
        TrialState state = Rent(cancellation);
        foreach (ref readonly ShockLoss loss in Run(trial, state))
        {
            losses.Add(new UnitLoss(loss.Cell, loss.Loss));
        }

        idle.Add(state);
    }

    /// <summary>One trial's losses, event by event if the book lists its events.</summary>
    public ListedTrial List(long trial, CancellationToken cancellation)
    {
        TrialState state = Rent(cancellation);
        var listed = new ListedTrial([.. Run(trial, state)], [.. state.Shocks]);
        idle.Add(state);
        return listed;
    }

    /// <summary>
    /// The same with no copy. The state is the caller's until <see cref="Close"/>.
    /// </summary>
    public TrialState Open(long trial, CancellationToken cancellation)
    {
        TrialState state = Rent(cancellation);
        Run(trial, state);
        return state;
    }

    public void Close(TrialState state) => idle.Add(state);

    protected abstract void Draw(long trial, TrialState state);

    private ReadOnlySpan<ShockLoss> Run(long trial, TrialState state)
    {
        state.Cancellation.ThrowIfCancellationRequested();
        state.Reset();
        Draw(trial, state);
        return CollectionsMarshal.AsSpan(state.Losses);
    }

    private TrialState Rent(CancellationToken cancellation)
    {
        TrialState state = idle.TryTake(out TrialState? spare) ? spare : new TrialState(book);
        state.Cancellation = cancellation;
        return state;
    }
}

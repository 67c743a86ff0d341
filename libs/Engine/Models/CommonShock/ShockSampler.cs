using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ShockPlatform.Engine.Models.EventTables;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>A sampler whose trials are lists of events.</summary>
internal abstract class EventSampler(ShockBook book) : ITrialSampler
{
    private readonly ConcurrentBag<TrialState> idle = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation)
    {
        TrialState state = Rent(cancellation);
        for (int i = 0; i < totals.Length; i++)
        {
            double total = 0;
            foreach (ref readonly EventLoss loss in Run(firstTrial + i, state))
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
        foreach (ref readonly EventLoss loss in Run(trial, state))
        {
            losses.Add(new UnitLoss(loss.Cell, loss.Loss));
        }

        idle.Add(state);
    }

    /// <summary>One trial's losses, event by event if the book lists its events.</summary>
    public EventLoss[] List(long trial, CancellationToken cancellation)
    {
        TrialState state = Rent(cancellation);
        EventLoss[] losses = [.. Run(trial, state)];
        idle.Add(state);
        return losses;
    }

    protected abstract void Draw(long trial, TrialState state);

    private ReadOnlySpan<EventLoss> Run(long trial, TrialState state)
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

/// <summary>Streams merged into one, whose events are told apart by an alias table.</summary>
internal sealed class MergedStreams
{
    private readonly HitDraws[] streams;
    private readonly AliasTable<int>? table;

    public MergedStreams(IEnumerable<HitStream> streams)
    {
        this.streams = [.. streams.Select(stream => new HitDraws(stream))];
        double[] rates = [.. this.streams.Select(draws => draws.Stream.Rate)];
        Rate = rates.Sum();
        table = Rate > 0 ? new AliasTable<int>([.. Enumerable.Range(0, rates.Length)], rates) : null;
    }

    /// <summary>Per year.</summary>
    public double Rate { get; }

    public HitDraws Pick(ref RandomStream stream) => streams[table!.Pick(ref stream)];
}

/// <summary>What the trials of every seed share.</summary>
internal sealed class ShockDraws
{
    // Beyond this many streams, those that seldom have an event are merged.
    private const int FewStreams = 64;

    public ShockDraws(ShockBook book)
    {
        Book = book;
        Frequent = [.. book.Streams.Select(stream => IsRare(book, stream) ? null : new HitDraws(stream)).Index().Where(entry => entry.Item is not null)
            .Select(entry => new NumberedStream(entry.Index, entry.Item!, IsOneByOne(book, entry.Item!.Stream)))];
        Rare = new MergedStreams(book.Active.Where(stream => IsRare(book, stream)));
        Tables = new EventDraws(book.Events, book.Copula);
    }

    public ShockBook Book { get; }

    public NumberedStream[] Frequent { get; }

    public MergedStreams Rare { get; }

    public EventDraws Tables { get; }

    public static double Cost(ShockBook book) => 10 + (book.Horizon * book.Events.DrawsPerYear(book.Copula is not null)) + book.Active.Sum(stream =>
    {
        double events = stream.Rate * book.Horizon;
        double coupled = book.CoupledLosses(stream) > 1 ? 50 * stream.LossesPerEvent : 0;
        return IsRare(book, stream) || IsOneByOne(book, stream) ? events * (HitDraws.Cost(stream, 1) + coupled) : 10 + HitDraws.Cost(stream, events);
    });

    private static bool IsRare(ShockBook book, HitStream stream) => book.Streams.Length > FewStreams && stream.Rate * book.Horizon < 1;

    private static bool IsOneByOne(ShockBook book, HitStream stream) => book.ListsEvents || book.CoupledLosses(stream) > 1;

    /// <param name="Number">Its place among all streams, which names its random numbers.</param>
    internal readonly record struct NumberedStream(int Number, HitDraws Draws, bool IsOneByOne);
}

/// <summary>Draws a count of events for each stream, and then the losses of all of them together where nothing depends on the single event.</summary>
internal sealed class ShockSampler(ShockDraws draws, ulong seed) : EventSampler(draws.Book)
{
    private readonly Families[] frequent = [.. draws.Frequent.Select(stream => new Families(seed, stream.Number))];
    private readonly Families rare = new(seed, -1);
    private readonly Families tables = new(seed, -2);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Draw(long trial, TrialState state)
    {
        double horizon = draws.Book.Horizon;
        for (int k = 0; k < frequent.Length; k++)
        {
            (_, HitDraws stream, bool isOneByOne) = draws.Frequent[k];
            RandomStream hits = frequent[k].Hits.Of(trial);
            RandomStream sizes = frequent[k].Sizes.Of(trial);
            long events = Variates.Poisson(ref hits, stream.Stream.Rate * horizon);
            if (stream.Stream.IsLone)
            {
                state.SettleApart(stream.Stream, events, isOneByOne, ref sizes);
                continue;
            }

            for (long left = events; left > 0; left -= isOneByOne ? 1 : left)
            {
                state.Cancellation.ThrowIfCancellationRequested();
                stream.Strike(isOneByOne ? 1 : left, ref hits, state);
                state.Settle(stream.Stream.Shock, ref sizes);
            }
        }

        if (draws.Rare.Rate > 0)
        {
            DrawRare(rare.Hits.Of(trial), rare.Sizes.Of(trial), state);
        }

        draws.Tables.Draw(horizon, tables.Hits.Of(trial), tables.Sizes.Of(trial), state);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawRare(RandomStream hits, RandomStream sizes, TrialState state)
    {
        for (long left = Variates.Poisson(ref hits, draws.Rare.Rate * draws.Book.Horizon); left > 0; left--)
        {
            HitDraws stream = draws.Rare.Pick(ref hits);
            stream.Strike(1, ref hits, state);
            state.Settle(stream.Stream.Shock, ref sizes);
        }
    }

    // Sizes have their own numbers, so that a change to a severity leaves the events as they were.
    private readonly struct Families(ulong seed, long number)
    {
        public StreamFamily Hits { get; } = new(seed, 2 * number);

        public StreamFamily Sizes { get; } = new(seed, (2 * number) + 1);
    }
}

using System.Runtime.CompilerServices;
using ShockPlatform.Numerics.Lanes;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>What the trials of every seed share, when members lose at most once.</summary>
internal sealed class FirstLossDraws
{
    // From this many lone events in a trial, a pool's are drawn as a binomial count.
    private const double ManyEvents = 4;

    // The cost of the time between two shocks, in plain draws.
    private const int DrawsPerSpell = 10;

    public FirstLossDraws(ShockBook book)
    {
        Book = book;
        Shocks = new MergedStreams(book.Active.Where(stream => !stream.IsLone));
        HitStream[][] byUnit =
        [
            .. book
                .Active.Where(stream => stream.IsLone)
                .GroupBy(stream => stream.Hits[0].Unit)
                .Select(unit => unit.ToArray()),
        ];
        Pools =
        [
            .. byUnit
                .Where(IsBusy)
                .Select(streams => new Pool(streams, streams.Sum(stream => stream.Rate))),
        ];
        Singles = new MergedStreams(
            byUnit.Where(streams => !IsBusy(streams)).SelectMany(streams => streams)
        );

        bool IsBusy(HitStream[] streams) =>
            streams.Sum(stream => stream.Rate) * book.Horizon >= ManyEvents;
    }

    public ShockBook Book { get; }

    /// <summary>The streams whose events can hit several members.</summary>
    public MergedStreams Shocks { get; }

    public Pool[] Pools { get; }

    public MergedStreams Singles { get; }

    public static double Cost(ShockBook book)
    {
        double spells =
            1
            + (
                book.Horizon
                * book.Active.Where(stream => !stream.IsLone).Sum(stream => stream.Rate)
            );
        return (DrawsPerSpell * spells) + book.Active.Sum(CostOf);

        double CostOf(HitStream stream)
        {
            double events = stream.Rate * book.Horizon;
            if (stream.IsLone && events >= ManyEvents)
            {
                Hit hit = stream.Hits[0];
                return (DrawsPerSpell * spells)
                    + hit.Size.Law.DrawsFor(Math.Min(events, book.Units[hit.Unit].Count));
            }

            return events * (HitDraws.Cost(stream, 1) + HitDraws.CopulaCost(book, stream));
        }
    }

    /// <summary>One unit's lone streams.</summary>
    internal sealed record Pool(HitStream[] Streams, double Rate);
}

/// <summary>
/// Goes through the shocks in the order of time, so that each loss is charged to the one that came
/// first.
/// </summary>
internal sealed class FirstLossSampler(FirstLossDraws draws, ulong seed) : ShockTrials(draws.Book)
{
    private readonly StreamFamily shockStreams = new(seed, 0);
    private readonly StreamFamily hitStreams = new(seed, 1);
    private readonly StreamFamily sizeStreams = new(seed, 2);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Draw(long trial, TrialState state)
    {
        RandomStream shocks = shockStreams.Of(trial);
        RandomStream hits = hitStreams.Of(trial);
        RandomStream sizes = sizeStreams.Of(trial);
        for (double left = draws.Book.Horizon; ; )
        {
            state.Cancellation.ThrowIfCancellationRequested();
            double wait = Math.Min(-Kernel.Log(shocks.NextUniform()) / draws.Shocks.Rate, left);
            DrawSingles(wait, ref hits, ref sizes, state);
            foreach (FirstLossDraws.Pool pool in draws.Pools)
            {
                DrawPool(pool, wait, ref hits, ref sizes, state);
            }

            if (wait == left)
            {
                return;
            }

            left -= wait;
            if (draws.Book.ListsEvents)
            {
                state.Shocks.Add(new TimedShock(state.Events, 1 - (left / draws.Book.Horizon)));
            }

            HitDraws shock = draws.Shocks.Pick(ref shocks);
            shock.Strike(1, ref hits, state);
            state.Settle(shock.Stream.Shock, ref sizes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawSingles(
        double years,
        ref RandomStream hits,
        ref RandomStream sizes,
        TrialState state
    )
    {
        for (
            long left =
                draws.Singles.Rate > 0 ? Variates.Poisson(ref hits, draws.Singles.Rate * years) : 0;
            left > 0;
            left--
        )
        {
            HitStream stream = draws.Singles.Pick(ref hits).Stream;
            int unit = stream.Hits[0].Unit;
            if (hits.NextUniform() * draws.Book.Units[unit].Count > state.Gone![unit])
            {
                state.Struck.Add(stream.Hits[0]);
                state.Settle(stream.Shock, ref sizes);
            }
        }
    }

    private void DrawPool(
        FirstLossDraws.Pool pool,
        double years,
        ref RandomStream hits,
        ref RandomStream sizes,
        TrialState state
    )
    {
        int unit = pool.Streams[0].Hits[0].Unit;
        long members = draws.Book.Units[unit].Count;
        double chance = -new ExpMinusOneKernel(1, 0)
            .Of(new OneLane(-pool.Rate * years / members))
            .Value;
        long losses = Variates.Binomial(ref hits, members - state.Gone![unit], chance);
        double rate = pool.Rate;
        for (int i = 0; losses > 0; i++)
        {
            HitStream stream = pool.Streams[i];
            long own =
                i == pool.Streams.Length - 1
                    ? losses
                    : Variates.Binomial(ref hits, losses, Math.Clamp(stream.Rate / rate, 0, 1));
            state.SettleApart(stream, own, draws.Book.ListsEvents, ref sizes);
            losses -= own;
            rate -= stream.Rate;
        }
    }
}

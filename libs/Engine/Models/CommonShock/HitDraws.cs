using System.Runtime.CompilerServices;
using ShockPlatform.Numerics.Lanes;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>
/// Draws who is hit by a stream's events: one binomial count for a pool, and for many small units
/// only the gaps between those hit.
/// </summary>
internal sealed class HitDraws
{
    // With fewer hits than this, or this many losses expected of one, a binomial draw each is
    // cheapest.
    private const int FewHits = 16;
    private const double ManyLosses = 1;

    // Costs in plain draws.
    private const int DrawsPerSparseHit = 5;
    private const int DrawsPerBinomial = 10;
    private const int DrawsPerCoupledLoss = 50;

    private readonly Hit[] pools;
    private readonly Bucket[] buckets;

    public HitDraws(HitStream stream)
    {
        Stream = stream;
        pools =
            stream.Hits.Length <= FewHits
                ? stream.Hits
                : [.. stream.Hits.Where(hit => !IsSparse(stream, hit))];
        buckets =
            pools.Length == stream.Hits.Length
                ? []
                :
                [
                    .. stream
                        .Hits.Where(hit => IsSparse(stream, hit))
                        .GroupBy(hit => Math.ILogB(hit.Probability))
                        .Select(group => new Bucket([.. group])),
                ];
    }

    public HitStream Stream { get; }

    /// <summary>About how many draws the hits of so many events take together.</summary>
    public static double Cost(HitStream stream, double events) =>
        stream.Hits.Sum(hit =>
            (
                IsSparse(stream, hit)
                    ? DrawsPerSparseHit * events * hit.Count * hit.Probability
                    : DrawsPerBinomial * Math.Min(events, 1)
            ) + hit.Size.Law.DrawsFor(events * hit.Count * hit.Probability)
        );

    /// <summary>What a severity copula adds to one event.</summary>
    public static double CopulaCost(ShockBook book, HitStream stream) =>
        book.CoupledLosses(stream) > 1 ? DrawsPerCoupledLoss * stream.LossesPerEvent : 0;

    /// <param name="events">
    /// Only 1 if members lose at most once, or their losses are coupled.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Strike(long events, ref RandomStream stream, TrialState state)
    {
        double reached = 1;
        for (int i = 0; i < pools.Length && events > 0; i++)
        {
            ref readonly Hit hit = ref pools[i];
            long members = hit.Count - (state.Gone?[hit.Unit] ?? 0);
            if (Stream.IsNested)
            {
                events = Thin(ref stream, events, hit.Probability / reached);
                reached = hit.Probability;
            }

            if (
                Thin(ref stream, events * members, Stream.IsNested ? 1 : hit.Probability)
                is > 0
                    and long losses
            )
            {
                state.Struck.Add(hit with { Count = losses });
            }
        }

        foreach (Bucket bucket in buckets)
        {
            bucket.Strike(events, ref stream, state);
        }
    }

    private static bool IsSparse(HitStream stream, Hit hit) =>
        !stream.IsNested
        && stream.Hits.Length > FewHits
        && hit.Count * hit.Probability < ManyLosses;

    private static long Thin(ref RandomStream stream, long trials, double probability)
    {
        if (probability >= 1)
        {
            return trials;
        }

        if (trials == 1)
        {
            return stream.NextUniform() < probability ? 1 : 0;
        }

        return Variates.Binomial(ref stream, trials, probability);
    }

    /// <summary>
    /// Hits whose probabilities lie within a factor of 2. Candidates come at the highest, and are
    /// thinned.
    /// </summary>
    private sealed class Bucket
    {
        private readonly Hit[] hits;
        private readonly double[] ends;
        private readonly int[] guide;
        private readonly double highest;
        private readonly double meanGap;

        public Bucket(Hit[] hits)
        {
            this.hits = hits;
            highest = hits.Max(hit => hit.Probability);
            meanGap = -1 / Kernel.LogOnePlus(-highest);
            ends = new double[hits.Length];
            for (int i = 0; i < hits.Length; i++)
            {
                ends[i] = hits[i].Count + (i > 0 ? ends[i - 1] : 0);
            }

            // For each of as many equal parts of the members as there are hits, a hit at or before
            // its start.
            guide = new int[hits.Length + 1];
            for (int part = 1, i = 0; part < guide.Length; part++)
            {
                while (ends[i] <= (part - 0.5) * ends[^1] / hits.Length)
                {
                    i++;
                }

                guide[part] = i;
            }
        }

        // The members of all the events stand in one line. Of a pool's, those that have not lost
        // yet come first.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Strike(long events, ref RandomStream stream, TrialState state)
        {
            double members = ends[^1];
            double parts = hits.Length / members;
            double left = events;
            for (double member = Gap(ref stream); ; member += 1 + Gap(ref stream))
            {
                if (member >= members)
                {
                    left -= Math.Floor(member / members);
                    member %= members;
                    state.Cancellation.ThrowIfCancellationRequested();
                }

                if (!(left > 0))
                {
                    return;
                }

                int i = guide[(int)(member * parts)];
                while (ends[i] <= member)
                {
                    i++;
                }

                ref readonly Hit hit = ref hits[i];
                if (
                    (hit.Probability == highest || stream.NextUniform() * highest < hit.Probability)
                    && ends[i] - member > (state.Gone?[hit.Unit] ?? 0)
                )
                {
                    state.Struck.Add(hit with { Count = 1 });
                }
            }
        }

        private double Gap(ref RandomStream stream) =>
            Math.Floor(-meanGap * Kernel.Log(stream.NextUniform()));
    }
}

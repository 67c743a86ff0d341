using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.CreditRiskPlus;

/// <summary>What a sector's default can be: an obligor and its loss, in loss units so that totals are exact.</summary>
/// <remarks>A random or joint loss has the complement of its index in <see cref="Events"/> for its obligor.</remarks>
internal sealed class CreditDefaults
{
    /// <param name="theta">The tilt.</param>
    public CreditDefaults(Sector sector, double? lossUnit, double theta = 0)
    {
        Frequency = theta == 0 ? sector.Frequency : sector.TiltedCount(theta);
        Events = theta == 0 ? sector.Events : Array.ConvertAll(sector.Events, other => other with { Law = Tilting.Of(other.Law!, theta) });
        if (Events.Length == 0 && sector.Sizes is { } sizes)
        {
            BySize = new SizeTable(sizes, theta);
            return;
        }

        var outcomes = new List<UnitLoss>();
        var weights = new List<double>();
        for (int entry = 0; entry < sector.Obligors.Length; entry++)
        {
            var split = new SplitLoss(sector.Losses[entry], lossUnit);
            Add(entry, split.Lower, 1 - split.UpperShare);
            Add(entry, split.Lower + 1, split.UpperShare);
        }

        outcomes.AddRange(sector.Events.Select((_, i) => new UnitLoss(~i, 0)));
        weights.AddRange(sector.Events.Select(other => other.Intensity / sector.Intensity * (theta == 0 ? 1 : 1 + Tilting.Growth(other.Law!, theta))));
        Table = new AliasTable<UnitLoss>(CollectionsMarshal.AsSpan(outcomes), CollectionsMarshal.AsSpan(weights));

        void Add(int entry, double loss, double share)
        {
            if (share * sector.Shares[entry] > 0)
            {
                outcomes.Add(new UnitLoss(sector.Obligors[entry], loss));
                weights.Add(share * sector.Shares[entry] * Math.Exp(theta * loss * (lossUnit ?? 1)));
            }
        }
    }

    public DivisibleFrequency Frequency { get; }

    public CreditEvent[] Events { get; }

    /// <summary>Null where <see cref="BySize"/> serves.</summary>
    public AliasTable<UnitLoss>? Table { get; }

    /// <summary>For fixed losses on a loss unit.</summary>
    public SizeTable? BySize { get; }
}

/// <summary>Draws a count per sector and then picks who defaults, so the cost follows the defaults, not the obligors.</summary>
/// <param name="sectors">Null where a sector has no defaults, so that the others keep their streams.</param>
internal sealed class CreditSampler(Causes causes, CreditDefaults?[] sectors, double? lossUnit, ulong seed) : ITrialSampler
{
    // One sector at a time, so that its table stays in the cache.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation)
    {
        totals.Clear();
        for (int k = 0; k < sectors.Length; k++)
        {
            var streams = new StreamFamily(seed, k);
            for (int i = 0; i < totals.Length && sectors[k] is { } sector; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                RandomStream stream = streams.Of(firstTrial + i);
                long count = causes.Sample(k, sector.Frequency, seed, firstTrial + i, ref stream);
                totals[i] += sector.BySize is { } sizes ? sizes.Sum(count, stream)
                    : sector.Events.Length == 0 ? SumOfDefaults(sector.Table!, count, stream)
                    : SumWithEvents(sector, count, stream);
            }
        }

        foreach (ref double total in totals)
        {
            total *= lossUnit ?? 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation)
    {
        for (int k = 0; k < sectors.Length; k++)
        {
            if (sectors[k] is not { } sector)
            {
                continue;
            }

            RandomStream stream = new StreamFamily(seed, k).Of(trial);
            long count = causes.Sample(k, sector.Frequency, seed, trial, ref stream);
            if (sector.BySize is { } sizes)
            {
                sizes.Replay(count, stream, new StreamFamily(seed, -2 - k).Of(trial), losses);
                continue;
            }

            for (long left = count; left > 0; left--)
            {
                ref readonly UnitLoss picked = ref sector.Table!.Pick(ref stream);
                if (picked.Unit >= 0)
                {
                    losses.Add(new UnitLoss(picked.Unit, picked.Loss * (lossUnit ?? 1)));
                    continue;
                }

                CreditEvent other = sector.Events[~picked.Unit];
                double loss = LossOf(other, ref stream) * (lossUnit ?? 1);
                foreach (Party party in other.Parties)
                {
                    losses.Add(new UnitLoss(party.Unit, party.Share * loss));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SumOfDefaults(AliasTable<UnitLoss> table, long count, RandomStream stream)
    {
        double sum = 0;
        for (; count > 0; count--)
        {
            sum += table.Pick(ref stream).Loss;
        }

        return sum;
    }

    private double SumWithEvents(CreditDefaults sector, long count, RandomStream stream)
    {
        double sum = 0;
        for (; count > 0; count--)
        {
            ref readonly UnitLoss picked = ref sector.Table!.Pick(ref stream);
            sum += picked.Unit >= 0 ? picked.Loss : LossOf(sector.Events[~picked.Unit], ref stream);
        }

        return sum;
    }

    // From a stream of its own, so that a law's number of draws does not move the defaults after it.
    private double LossOf(CreditEvent other, ref RandomStream stream)
    {
        var own = new RandomStream(stream.NextBits());
        double loss = other.Law!.Sample(ref own);
        return lossUnit is { } unit ? Math.Round(loss / unit) : loss;
    }
}

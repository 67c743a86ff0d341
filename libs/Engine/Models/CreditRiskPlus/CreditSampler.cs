using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.CreditRiskPlus;

/// <summary>
/// Draws a count per sector and then picks who defaults, so the cost follows the defaults, not the
/// obligors.
/// </summary>
/// <param name="sectors">
/// Null where a sector has no defaults, so that the others keep their streams.
/// </param>
internal sealed class CreditSampler(
    Causes causes,
    CreditDefaults?[] sectors,
    double? lossUnit,
    ulong seed
) : ITrialSampler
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
                totals[i] += sector switch
                {
                    { BySize: { } sizes } => sizes.Sum(count, stream),
                    { Events.Length: 0 } => SumOfDefaults(sector.Table!, count, stream),
                    _ => SumWithEvents(sector, count, stream),
                };
            }
        }

        foreach (ref double total in totals)
        {
            total *= lossUnit ?? 1;
        }
    }

    public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation) =>
        Replay(trial, losses, joined: null);

    /// <param name="joined">
    /// Gets the place of each loss that belongs to the same default as the one before it.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Replay(long trial, List<UnitLoss> losses, HashSet<int>? joined)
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
                joined?.UnionWith(Enumerable.Range(losses.Count + 1, other.Parties.Length - 1));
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

    // From a stream of its own, so that a law's number of draws does not move the defaults after
    // it.
    private double LossOf(CreditEvent other, ref RandomStream stream)
    {
        var own = new RandomStream(stream.NextBits());
        double loss = other.Law!.Sample(ref own);
        return lossUnit is { } unit ? Math.Round(loss / unit) : loss;
    }
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.CoupledCounts;

/// <summary>The counts share one stream, and each unit's claims have their own.</summary>
internal sealed class CountSampler(CoupledCountsModel model, ulong seed) : ITrialSampler
{
    private const int MostUnitsOnStack = 64;

    private readonly StreamFamily[] families =
    [
        .. Enumerable
            .Range(0, model.Sizes.Count + 1)
            .Select(family => new StreamFamily(seed, family)),
    ];

    public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation)
    {
        var losses = new List<UnitLoss>();
        for (int i = 0; i < totals.Length; i++)
        {
            losses.Clear();
            Replay(firstTrial + i, losses, cancellation);
            totals[i] = 0;
            foreach (UnitLoss loss in losses)
            {
                totals[i] += loss.Loss;
            }
        }
    }

    public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        int units = model.Sizes.Count;
        Span<long> counts = units <= MostUnitsOnStack ? stackalloc long[units] : new long[units];
        DrawCounts(trial, counts);
        for (int j = 0; j < units; j++)
        {
            RandomStream claims = Claims(j, trial);
            losses.Add(new UnitLoss(j, model.Sizes[j].Sample(counts[j], ref claims, cancellation)));
        }
    }

    public RandomStream Claims(int unit, long trial) => families[unit].Of(trial);

    /// <summary>Adds each unit's number of claims over all periods.</summary>
    public void DrawCounts(long trial, Span<long> counts)
    {
        Span<long> ofPeriod =
            counts.Length <= MostUnitsOnStack
                ? stackalloc long[counts.Length]
                : new long[counts.Length];
        RandomStream stream = families[^1].Of(trial);
        for (int period = 0; period < model.Periods.Length; period++)
        {
            model.DrawCounts(period, ref stream, ofPeriod);
            for (int j = 0; j < counts.Length; j++)
            {
                counts[j] += ofPeriod[j];
            }
        }

        long events =
            model.Shared.Events > 0 ? Variates.Poisson(ref stream, model.Shared.Events) : 0;
        for (int j = 0; j < counts.Length && events > 0; j++)
        {
            counts[j] += Variates.Binomial(ref stream, events, model.Shared.Keep[j]);
        }

        for (int j = 0; j < counts.Length; j++)
        {
            counts[j] += model.Extras[j] > 0 ? Variates.Poisson(ref stream, model.Extras[j]) : 0;
        }
    }
}

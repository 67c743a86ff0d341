using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.CreditThreshold;

/// <summary>
/// Finds for each level the factors' mean in its tail, by the cross-entropy method: each round of a
/// small pilot moves the factors to their mean in its worst trials. The pilot takes the loss given
/// the factors as normal, and has a seed of its own, so every process finds the same shifts.
/// </summary>
internal sealed class ShiftedLaws : IShiftedLaws
{
    private const int PilotPools = 128;
    private const int PilotTrials = 2048;
    private const int MostRounds = 20;
    private const int RoundsAtLevel = 2;

    // A round learns from at least so many of its worst trials.
    private const int LeastElite = PilotTrials / 8;
    private const ulong PilotSeed = 0x7368696674;
    private const int MostOnStack = 256;

    private readonly PooledBook pools;
    private readonly FactorShift[] shifts;
    private readonly Func<FactorShift, ulong, ITrialSampler> samplerOf;

    public ShiftedLaws(
        RiskClasses classes,
        double[] levels,
        Func<FactorShift, ulong, ITrialSampler> samplerOf
    )
    {
        this.samplerOf = samplerOf;
        pools = new PooledBook(classes, PilotPools);
        shifts = new FactorShift[levels.Length + 1];
        shifts[0] = FactorShift.None(classes.Book);
        for (int i = 0; i < levels.Length; i++)
        {
            bool isKnown = pools.Count == 0 || (i > 0 && levels[i] == levels[i - 1]);
            shifts[i + 1] = isKnown ? shifts[i] : Aim(shifts[i], levels[i]);
        }
    }

    public ITrialSampler Sampler(int law, ulong seed) => samplerOf(shifts[law], seed);

    public void DensityRatios(int law, ulong seed, long trial, Span<double> ratios)
    {
        int dimension = shifts[0].Means.Length;
        Span<double> scores =
            dimension <= MostOnStack ? stackalloc double[dimension] : new double[dimension];
        double scale = shifts[law].Draw(seed, trial, scores);
        for (int k = 0; k < shifts.Length; k++)
        {
            ratios[k] = shifts[k].Ratio(scale, scores);
        }
    }

    private FactorShift Aim(FactorShift shift, double level)
    {
        for (int round = 0, atLevel = 0; round < MostRounds && atLevel < RoundsAtLevel; round++)
        {
            FactorShift current = shift;
            Pilot[] worstFirst =
            [
                .. Enumerable
                    .Range(round * PilotTrials, PilotTrials)
                    .Select(trial => Draw(current, trial))
                    .OrderByDescending(trial => trial.Loss),
            ];
            int beyond = 0;
            for (
                double mass = 0;
                beyond < PilotTrials && mass < PilotTrials * (1 - level);
                beyond++
            )
            {
                mass += worstFirst[beyond].Weight;
            }

            atLevel += beyond >= LeastElite ? 1 : 0;
            shift = CentredOn(worstFirst[..Math.Max(beyond, LeastElite)], shift);
        }

        return shift;
    }

    private Pilot Draw(FactorShift shift, int trial)
    {
        var scores = new double[shift.Means.Length];
        double scale = shift.Draw(PilotSeed, trial, scores);
        Cumulants given = pools.Given(scale, scores);
        RandomStream stream = new StreamFamily(PilotSeed, 0).Of(trial);
        return new Pilot(
            scores,
            scale,
            given.Mean + (given.StandardDeviation * stream.NextNormal()),
            1 / shift.Ratio(scale, scores)
        );
    }

    private static FactorShift CentredOn(Pilot[] trials, FactorShift shift)
    {
        double mass = trials.Sum(trial => trial.Weight);
        return shift with
        {
            Means =
            [
                .. shift.Means.Select(
                    (_, k) => trials.Sum(trial => trial.Weight * trial.Scores[k]) / mass
                ),
            ],
            Stretch = double.IsInfinity(shift.Freedom)
                ? 1
                : trials.Sum(trial => trial.Weight * trial.Scale * trial.Scale) / mass,
        };
    }

    private sealed record Pilot(double[] Scores, double Scale, double Loss, double Weight);
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Calibration;

/// <summary>
/// Where observed years lie in a fitted law. A year's rank is P(total is below it) + P(total equals
/// it) / 2.
/// </summary>
internal static class BackTests
{
    private const double Tolerance = 1e-3;
    private const double MostDraws = 3e8;
    private const int MostTrials = 1 << 14;

    // For each of the two ends: a right model has such a year in one sample of a hundred.
    private const double FalseAlarm = 0.005;

    public static Estimate Rank(IAnalyticModel model, double total, Workers workers)
    {
        var law = new TotalProbability(model, Tolerance, workers);
        Estimate above = law.Above(total);
        Estimate equal =
            total == 0 || model.Support is { IsDiscrete: true, HasLattice: true }
                ? law.At(total)
                : default;
        return new Estimate(
            Math.Clamp(1 - above.Value - (equal.Value / 2), 0, 1),
            above.Error + equal.Error
        );
    }

    /// <summary>Simulates once, and then ranks any total.</summary>
    public static Func<double, Estimate> SimulatedRanks(
        ILossModel model,
        ulong seed,
        Workers workers
    )
    {
        int blocks = (int)
            Math.Clamp(
                MostDraws / model.DrawsPerTrial / TrialRange.BlockLength,
                1,
                MostTrials / TrialRange.BlockLength
            );
        double[] totals = new QueryTrials(blocks * TrialRange.BlockLength, workers).Totals(
            model.Sampler(seed)
        );
        return observed =>
        {
            double rank =
                (
                    totals.Count(total => total < observed)
                    + (totals.Count(total => total == observed) / 2.0)
                ) / totals.Length;
            double variance = (rank * (1 - rank)) + (1.0 / totals.Length);
            return new Estimate(rank, Math.Sqrt(variance / totals.Length));
        };
    }

    /// <summary>Kolmogorov and Smirnov's.</summary>
    public static double DistanceFromUniform(IEnumerable<double> ranks)
    {
        double[] rising = [.. ranks.Order()];
        return rising
            .Select(
                (rank, i) =>
                    Math.Max(rank - ((double)i / rising.Length), ((i + 1.0) / rising.Length) - rank)
            )
            .Max();
    }

    public static bool IsTooFarOut(Estimate rank, int years) =>
        Math.Min(rank.Value, 1 - rank.Value) + rank.Error < FalseAlarm / years;
}

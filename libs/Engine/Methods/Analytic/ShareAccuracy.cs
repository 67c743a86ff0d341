using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Methods.Analytic;

/// <summary>How well one level's contributions are known, each by its own size.</summary>
internal sealed class ShareAccuracy(LevelSolution solution)
{
    /// <summary>A contribution may have this many times the relative error of the total.</summary>
    public const double Leeway = 10;

    // A smaller part of the total is only held to the total's error.
    private const double LeastShare = 1e-3;

    /// <summary>The greatest relative error of a unit's or group's contribution to VaR.</summary>
    public double OfValueAtRisk =>
        Worst(shares => shares.ValueAtRisk, solution.Figures.ValueAtRisk.Value);

    public double OfShortfall =>
        Worst(shares => shares.ExpectedShortfall, solution.Figures.ExpectedShortfall.Value);

    public bool ValueAtRiskMeets(double tolerance) => OfValueAtRisk <= Leeway * tolerance;

    /// <summary>No unit's error may exceed the total's either.</summary>
    public bool ShortfallMeets(double tolerance) =>
        OfShortfall <= Leeway * tolerance
        && solution.Shares[0].ExpectedShortfall.Errors.Max()
            <= tolerance * solution.Figures.ExpectedShortfall.Value;

    private double Worst(Func<LevelShares, EstimateColumn> columnOf, double total)
    {
        double least = LeastShare * Math.Abs(total);
        double worst = 0;
        foreach ((double[] values, double[] errors) in solution.Shares.Select(columnOf))
        {
            for (int j = 0; j < values.Length; j++)
            {
                // One that its error could take to the least share counts too.
                double size = Math.Abs(values[j]);
                if (errors[j] > 0 && size + errors[j] >= least)
                {
                    worst = Math.Max(worst, errors[j] / Math.Max(size, least));
                }
            }
        }

        return worst;
    }
}

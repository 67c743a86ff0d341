using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Core;

/// <summary>
/// The variance that a grid adds to a sum of claims, beside the sum's exact one. It says how wrong
/// one grid is without asking another, so it also catches grids that agree with each other.
/// </summary>
/// <param name="Slope">
/// The total moves by at most this much for each unit that the sum moves.
/// </param>
internal readonly record struct Blur(double AddedVariance, double ExactVariance, double Slope = 1)
{
    // The sum is only roughly normal, so its probabilities are taken to move as if it were blurred
    // twice.
    private const double Margin = 2;

    /// <summary>
    /// At most what splitting claims of this mean size between two grid points adds.
    /// </summary>
    public static double VarianceAdded(double claims, double meanClaim, double step) =>
        claims * step * Math.Min(step / 4, meanClaim);

    /// <summary>For a model whose units' losses all go straight into the total.</summary>
    public static Blur OfUnits(IAnalyticModel model, double step)
    {
        double[] means = model.UnitMeans;
        double[] losses = model.TypicalLosses;
        double added = 0;
        for (int j = 0; j < means.Length; j++)
        {
            if (means[j] > 0 && losses[j] > 0 && double.IsFinite(means[j]))
            {
                added += VarianceAdded(means[j] / losses[j], losses[j], step);
            }
        }

        return new Blur(added, model.Cumulants.Variance);
    }

    /// <summary>How far it moves the quantile at a level.</summary>
    public double Shift(double level)
    {
        double deviations = Math.Sqrt(ExactVariance + AddedVariance) + Math.Sqrt(ExactVariance);
        return deviations > 0 ? Slope * Score(level) * AddedVariance / deviations : 0;
    }

    /// <summary>How far it moves a cumulative probability near a level.</summary>
    public double ProbabilityShift(double level)
    {
        if (!(AddedVariance > 0))
        {
            return 0;
        }

        double score = Score(level);
        double widening = Math.Sqrt(1 + (Margin * AddedVariance / ExactVariance));
        return Special.NormalSurvival(score / widening) - Special.NormalSurvival(score);
    }

    // Widening leaves a normal law's median in place, but not a skewed one's.
    private static double Score(double level) =>
        Math.Max(
            Math.Abs(
                Chance.Of(Math.Clamp(level, Special.Epsilon, 1 - Special.Epsilon)).NormalScore
            ),
            1
        );
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditRiskPlus;

internal static class BarbourHall
{
    /// <summary>
    /// On the total variation between the numbers of Bernoulli and of Poisson defaults, with the
    /// factors at their means.
    /// </summary>
    public static Estimate Bound(double[] probabilities)
    {
        CompensatedSum squares = default;
        foreach (double probability in probabilities)
        {
            squares.Add(probability * probability);
        }

        double mean = CompensatedSum.Of(probabilities);
        return Estimate.FromFormula(
            mean > 0 ? -Special.ExpMinusOne(-mean) / mean * squares.Value : 0
        );
    }
}

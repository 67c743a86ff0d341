using ShockPlatform.Engine.Calibration;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Uncertainty;

/// <summary>Draws the parameters of a fitted count.</summary>
internal static class CountDraws
{
    /// <summary>What Jeffreys's prior adds to a count.</summary>
    public const double PriorCount = 0.5;

    // A factor that varies less is left out.
    private const double LeastVariance = 1e-6;

    /// <param name="mayBeMixed">
    /// The negative binomial family was in question. Counts that look like Poisson counts then
    /// still get the variances that they do not rule out.
    /// </param>
    public static CountFit Next(
        CountFit fit,
        IReadOnlyList<YearCount> years,
        bool mayBeMixed,
        ref RandomStream stream
    )
    {
        double claims = years.Sum(year => year.Count);
        double exposure = years.Sum(year => year.Exposure);
        if (fit.Family == "binomial")
        {
            double misses = (fit.Shape.Value * exposure) - claims;
            double probability = Variates.Beta(
                ref stream,
                claims + PriorCount,
                misses + PriorCount
            );
            return fit with { Rate = new Estimate(fit.Shape.Value * probability, 0) };
        }

        MixedRate drawn = mayBeMixed
            ? CountInversion.Draw(
                years,
                CountMixture.GammaPoisson,
                YearLuck.Of(years.Count, ref stream),
                ref stream
            )
            : new MixedRate(Variates.Gamma(ref stream, claims + PriorCount) / exposure, 0);
        bool isMixed = drawn.Variance >= LeastVariance;
        return fit with
        {
            Family = isMixed ? "negativeBinomial" : "poisson",
            Rate = new Estimate(drawn.Rate, 0),
            Shape = isMixed ? new Estimate(1 / drawn.Variance, 0) : default,
            MixingVariance = isMixed ? new Estimate(drawn.Variance, 0) : default,
        };
    }
}

using ShockPlatform.Engine.Calibration;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Uncertainty;

/// <summary>How a year's common factor acts on its count.</summary>
internal enum CountMixture
{
    /// <summary>A Poisson count whose rate has a gamma factor.</summary>
    GammaPoisson,

    /// <summary>Defaults whose probability has a gamma factor.</summary>
    GammaBinomial,

    /// <summary>Defaults with the probability Phi(mu + sigma Z).</summary>
    ProbitBinomial,
}

/// <param name="Rate">The mean count for an exposure of 1, or the default probability.</param>
/// <param name="Variance">That of the gamma factor, or the square of sigma.</param>
internal sealed record MixedRate(double Rate, double Variance);

/// <summary>
/// Draws the rate of yearly counts and the variance of their factor, by inversion: it draws the
/// luck of each year, and finds the parameters under which that luck gives the total and the spread
/// that were observed. A variance from a few years is usually too low, and refits to resampled
/// years would be lower still. Inversion turns that bias round.
/// </summary>
internal static class CountInversion
{
    // Few years may set the variance no bound. That of a gamma factor ends at this, or at this
    // multiple of the observed one.
    private const double MostGammaVariance = 10;

    // An asset correlation of 0.8.
    private const double MostProbitVariance = 4;

    /// <param name="years">
    /// With some claim. The exposure of defaults is the number of obligors.
    /// </param>
    /// <param name="factors">One for each year. Counts that met the same years share them.</param>
    public static MixedRate Draw(
        IReadOnlyList<YearCount> years,
        CountMixture mixture,
        YearLuck[] factors,
        ref RandomStream stream
    ) => Draw([years], mixture, factors, ref stream)[0];

    /// <summary>
    /// For groups with rates of their own under one factor. Each has all the years.
    /// </summary>
    public static MixedRate[] Draw(
        IReadOnlyList<IReadOnlyList<YearCount>> groups,
        CountMixture mixture,
        YearLuck[] factors,
        ref RandomStream stream
    )
    {
        var histories = new MatchedCounts[groups.Count];
        for (int g = 0; g < histories.Length; g++)
        {
            histories[g] = new MatchedCounts(groups[g], mixture, factors, ref stream);
        }

        double total = histories.Sum(history => history.Counts.Sum());
        double observed = Spread(histories);
        double most =
            mixture == CountMixture.ProbitBinomial
                ? MostProbitVariance
                : MostGammaVariance * Math.Max(observed / total, 1);

        // A whole range of variances may give the same counts. A coin picks its upper or its lower
        // end.
        double wanted =
            observed * (stream.NextUniform() < 0.5 ? 1 + Special.Dust : 1 - Special.Dust);
        double variance = Bisection.LeastVariance(IsEnough, factors.Length / total, most);
        return Array.ConvertAll(histories, history => new MixedRate(
            history.Match(variance),
            variance
        ));

        bool IsEnough(double tried)
        {
            Array.ForEach(histories, history => history.Match(tried));
            return Spread(histories) >= wanted;
        }
    }

    // Pearson's statistic of the years' totals.
    private static double Spread(MatchedCounts[] histories)
    {
        double[] rates = Array.ConvertAll(histories, history =>
            history.Counts.Sum() / history.Exposures.Sum()
        );
        double spread = 0;
        for (int t = 0; t < histories[0].Counts.Length; t++)
        {
            double count = 0;
            double expected = 0;
            for (int g = 0; g < histories.Length; g++)
            {
                count += histories[g].Counts[t];
                expected += rates[g] * histories[g].Exposures[t];
            }

            spread += (count - expected) * (count - expected) / expected;
        }

        return spread;
    }
}

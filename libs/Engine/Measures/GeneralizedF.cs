using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Measures;

/// <summary>
/// The law of scale X / (1 - X) for a beta variable X with the shapes k and alpha, which Lindskog
/// and McNeil fit by three moments (section 4.1).
/// </summary>
internal sealed record GeneralizedF(double Alpha, double Scale, double K)
{
    /// <summary>
    /// The family reaches a skewness strictly between the gamma law's and the inverse gamma law's.
    /// </summary>
    public static double LeastSkewness(Cumulants total) => 2 * total.StandardDeviation / total.Mean;

    public static double MostSkewness(Cumulants total) =>
        total.StandardDeviation < total.Mean
            ? 2 * LeastSkewness(total) / (1 - (total.Variance / (total.Mean * total.Mean)))
            : double.PositiveInfinity;

    /// <summary>Null if no such law has these moments.</summary>
    public static GeneralizedF? Fit(Cumulants total)
    {
        // The ratios of successive moments are linear in the parameters.
        (double mean, double variance, double third) = total;
        double dispersion = variance / mean;
        double bend = (third - (2 * variance * dispersion)) / (variance + (mean * mean));
        double alpha = 3 + (2 * dispersion / bend);
        double scale = ((alpha - 2) * dispersion) - mean;
        return bend > 0 && double.IsFinite(bend) && scale > 0 && double.IsFinite(scale)
            ? new GeneralizedF(alpha, scale, (alpha - 1) * mean / scale)
            : null;
    }

    public double Quantile(double level)
    {
        Chance point = new BetaTails(K, Alpha).Quantile(Chance.Of(level));
        return Scale * point.Below / point.Above;
    }
}

using MathNet.Numerics.Distributions;
using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Calibration;

/// <summary>
/// The error of a factor's or a contagion's variance. From a few years its estimate is skewed: it
/// is usually too low, and then so is its standard error. The error stated is half the way to an
/// upper confidence limit, so that two of them cover the truth 95 times in 100.
/// </summary>
internal static class VarianceError
{
    // The chance of a truth above the limit. The rest of the 5% is left for one below.
    private const double Above = 0.03;

    /// <param name="variance">Of a multiplier of mean 1, with its usual standard error.</param>
    /// <param name="noise">
    /// The squared coefficient of variation that a year would have with no multiplier.
    /// </param>
    public static Estimate Widened(Estimate variance, double noise, int years)
    {
        // The observed spread is about chi-square. A gamma law's kurtosis costs it degrees of
        // freedom.
        double own = Math.Max(variance.Value, 0);
        double degrees = (years - 1) / (1 + (own / (1 + own)));
        if (!(degrees > 0))
        {
            return variance.WithErrorAtLeast(double.PositiveInfinity);
        }

        double upper = ((own + noise) * degrees / ChiSquared.InvCDF(degrees, Above)) - noise;
        return variance.WithErrorAtLeast((upper - own) / 2);
    }
}

using ShockPlatform.Engine.Calibration;
using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Uncertainty;

/// <summary>One figure under each draw of the parameters.</summary>
/// <param name="failed">The number of further draws, which gave none.</param>
internal sealed class DrawnFigure(IReadOnlyList<Estimate> draws, int failed)
{
    // Ranks this many of their standard errors apart give the slope of the quantiles.
    private const double RankReach = 2;

    private readonly Estimate[] rising = [.. draws.OrderBy(draw => draw.Value)];

    public Estimate Mean
    {
        get
        {
            double mean = rising.Average(draw => draw.Value);
            double error = Math.Sqrt(
                LineFigures.Variance(rising.Select(draw => draw.Value)) / rising.Length
            );
            return double.IsFinite(mean) ? new Estimate(mean, error) : Estimate.Infinite;
        }
    }

    /// <summary>The middle draw's own error, over the distance between the quartiles.</summary>
    public double Noise =>
        rising.Select(draw => draw.Error).Order().ElementAt(rising.Length / 2)
        / (Quantile(0.75).Value - Quantile(0.25).Value);

    /// <summary>
    /// A further draw, or the truth, lies below it with this probability. Its error allows for the
    /// number of draws, for their own errors, and for failed draws that would all have lain on one
    /// side.
    /// </summary>
    public Estimate Quantile(double probability)
    {
        double rank = (probability * (rising.Length + 1)) - 1;
        double value = At(rank);
        if (double.IsInfinity(value))
        {
            return Estimate.Infinite;
        }

        double reach = RankReach * Math.Sqrt(rising.Length * probability * (1 - probability));
        double sampling = (At(rank + reach) - At(rank - reach)) / (2 * RankReach);
        double missing = Math.Max(
            At(rank + (failed * probability)) - value,
            value - At(rank - (failed * (1 - probability)))
        );
        double own = rising[(int)Math.Clamp(Math.Round(rank), 0, rising.Length - 1)].Error;
        return new Estimate(value, double.Hypot(sampling, own) + missing);
    }

    private double At(double rank)
    {
        rank = Math.Clamp(rank, 0, rising.Length - 1);
        double below = rising[(int)Math.Floor(rank)].Value;
        double above = rising[(int)Math.Ceiling(rank)].Value;
        return below == above ? below : below + ((rank - Math.Floor(rank)) * (above - below));
    }
}

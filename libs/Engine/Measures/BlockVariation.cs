using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Measures;

/// <summary>
/// The sample coefficient of variation of a loss over a block of years, and its percentiles over
/// many blocks.
/// </summary>
internal static class BlockVariation
{
    /// <summary>A block with no loss has no coefficient, and is left out.</summary>
    public static double[] Rising(double[] byBlock) => [.. byBlock.Where(double.IsFinite).Order()];

    /// <summary>
    /// The lower quantile of a sorted sample, with a standard error from the ranks two deviations
    /// to each side.
    /// </summary>
    public static Estimate Percentile(double[] sorted, double level)
    {
        // A level that falls on a rank takes the one below, whatever the rounding.
        const double Slack = 1e-9;
        double rank = (level * sorted.Length) - Slack;
        double spread = 2 * Math.Sqrt(sorted.Length * level * (1 - level));
        return new Estimate(At(rank), (At(rank + spread) - At(rank - spread)) / 4);

        double At(double position) => sorted[(int)Math.Clamp(position, 0, sorted.Length - 1)];
    }

    public static double Of(ReadOnlySpan<double> losses)
    {
        double mean = CompensatedSum.Of(losses) / losses.Length;
        double squares = 0;
        foreach (double loss in losses)
        {
            double deviation = (loss / mean) - 1;
            squares += deviation * deviation;
        }

        return Math.Sqrt(squares / (losses.Length - 1));
    }
}

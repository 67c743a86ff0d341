using ShockPlatform.Numerics.Lanes;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.CreditThreshold;

/// <summary>
/// A law of the factors: independent normal scores with these means, and in the t model a
/// chi-square variable times this stretch.
/// </summary>
internal sealed record FactorShift(double[] Means, double Stretch, double Freedom)
{
    private const long ScoreStreams = -1;
    private const long ScaleStreams = -2;

    public static FactorShift None(ThresholdBook book) =>
        new(new double[book.Dimension], 1, book.Freedom);

    /// <summary>
    /// Writes one trial's scores, and gives its scale sqrt(chi-square / degrees).
    /// </summary>
    public double Draw(ulong seed, long trial, Span<double> scores)
    {
        RandomStream stream = new StreamFamily(seed, ScoreStreams).Of(trial);
        for (int k = 0; k < scores.Length; k++)
        {
            scores[k] = Means[k] + stream.NextNormal();
        }

        if (double.IsInfinity(Freedom))
        {
            return 1;
        }

        stream = new StreamFamily(seed, ScaleStreams).Of(trial);
        return Math.Sqrt(Stretch * Variates.Gamma(ref stream, Freedom / 2) / (Freedom / 2));
    }

    /// <summary>Its density over that of the unshifted law.</summary>
    public double Ratio(double scale, ReadOnlySpan<double> scores)
    {
        const double MostExponent = 600;
        double log = FactorSpace.Dot(Means, scores) - (FactorSpace.Dot(Means, Means) / 2);
        if (Stretch != 1)
        {
            log += Freedom / 2 * ((scale * scale * (1 - (1 / Stretch))) - Kernel.Log(Stretch));
        }

        return Kernel.Exp(Math.Min(log, MostExponent));
    }
}

using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Simulation;

/// <summary>
/// The sample's mean, deviation and skewness. Their standard errors take central moments up to the
/// sixth.
/// </summary>
internal static class SampleMoments
{
    /// <summary>
    /// A block's mean, then its sums of the second to sixth powers of the distance from it.
    /// </summary>
    public const int PerBlock = 6;

    /// <summary>
    /// A power of two near the totals' size. Dividing by it is exact, and keeps sixth powers in
    /// range.
    /// </summary>
    public static double Scale(ILossModel model)
    {
        // Gains may take the mean to 0, however large the totals are.
        double size = model.CanGain
            ? Math.Max(Math.Abs(model.Moments.Mean), model.TypicalLosses.Max())
            : model.Moments.Mean;
        return double.IsNormal(size) ? Math.ScaleB(1, Math.ILogB(size)) : 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void OfBlock(ReadOnlySpan<double> totals, double scale, Span<double> moments)
    {
        double shrink = 1 / scale;
        double mean = CompensatedSum.Of(totals) / totals.Length * shrink;
        double second = 0,
            third = 0,
            fourth = 0,
            fifth = 0,
            sixth = 0;
        foreach (double total in totals)
        {
            double d = (total * shrink) - mean;
            double square = d * d;
            double cube = square * d;
            second += square;
            third += cube;
            fourth += square * square;
            fifth += square * cube;
            sixth += cube * cube;
        }

        ((ReadOnlySpan<double>)[mean, second, third, fourth, fifth, sixth]).CopyTo(moments);
    }

    /// <summary>
    /// A moment that does not exist is reported as infinite, whatever the sample shows.
    /// </summary>
    public static Moments Of(TrialSample sample, ILossModel model)
    {
        ExactMoments exact = model.Moments;
        double n = sample.Range.Count;
        double scale = Scale(model);
        double[] m = Central(sample, out double mean);
        double deviation = Math.Sqrt(m[2] * n / (n - 1));
        double deviationError =
            m[2] > 0 ? Math.Sqrt(Math.Max(m[4] - (m[2] * m[2]), 0) / (4 * m[2] * n)) : 0;
        return new Moments(
            exact.HasInfiniteMean
                ? Estimate.Infinite
                : new Estimate(scale * mean, scale * deviation / Math.Sqrt(n)),
            exact.HasInfiniteVariance
                ? Estimate.Infinite
                : new Estimate(scale * deviation, scale * deviationError),
            exact.Third is double.PositiveInfinity ? Estimate.Infinite : Skewness(m, n)
        );
    }

    // The delta method.
    private static Estimate Skewness(double[] m, double n)
    {
        double cube = m[2] * Math.Sqrt(m[2]);
        if (!(cube * cube > 0))
        {
            return default;
        }

        double skewness = m[3] / cube;
        double kurtosis = m[4] / (m[2] * m[2]);
        double variance =
            (m[6] / (cube * cube))
            - (6 * kurtosis)
            + 9
            - (3 * skewness * m[5] / (cube * m[2]))
            + (skewness * skewness * ((9 * kurtosis) + 35) / 4);
        return new Estimate(skewness, Math.Sqrt(Math.Max(variance, 0) / n));
    }

    // Indexed by order. Each block's sums move to the common mean by the binomial theorem.
    private static double[] Central(TrialSample sample, out double mean)
    {
        int blocks = sample.BlockMoments.Length / PerBlock;
        CompensatedSum sum = default;
        for (int block = 0; block < blocks; block++)
        {
            sum.Add(Length(block) * sample.BlockMoments[block * PerBlock]);
        }

        mean = sum.Value / sample.Range.Count;
        var central = new double[PerBlock + 1];
        Span<double> own = stackalloc double[PerBlock + 1];
        for (int block = 0; block < blocks; block++)
        {
            sample.BlockMoments.AsSpan(block * PerBlock, PerBlock).CopyTo(own[1..]);
            double shift = own[1] - mean;
            own[0] = Length(block);
            own[1] = 0;
            for (int order = 2; order <= PerBlock; order++)
            {
                double coefficient = 1;
                for (int k = 0; k <= order; k++)
                {
                    central[order] += coefficient * own[order - k] / sample.Range.Count;
                    coefficient *= shift * (order - k) / (k + 1);
                }
            }
        }

        return central;

        double Length(int block) =>
            Math.Min(
                TrialRange.BlockLength,
                sample.Range.Count - ((long)block * TrialRange.BlockLength)
            );
    }
}

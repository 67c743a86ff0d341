using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Distributions;

/// <summary>The same number of claims every time.</summary>
internal sealed class FixedCount(double count) : EmpiricalCount([count], [1])
{
    public override double[] CumulantsUpTo(int order) => [0, count, .. new double[order - 1]];

    /// <summary>A mean that is not whole is shared between its two neighbours.</summary>
    public override Frequency Scaled(double factor)
    {
        double mean = Lattice.Snap(factor * count);
        double below = Math.Floor(mean);
        return mean == below
            ? new FixedCount(mean)
            : new EmpiricalCount([below, below + 1], [below + 1 - mean, mean - below]);
    }
}

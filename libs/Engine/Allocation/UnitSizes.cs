using ShockPlatform.Engine.Models;

namespace ShockPlatform.Engine.Allocation;

/// <summary>The mean loss of each unit or group, and the size of one of its losses. The errors of contributions are scaled by them.</summary>
internal sealed record UnitSizes(double[] Means, double[] TypicalLosses)
{
    public static UnitSizes Of(ILossModel model) => new(model.UnitMeans, model.TypicalLosses);

    /// <summary>A group's typical loss is its units', weighted by their means.</summary>
    public UnitSizes ByGroup(Partition partition)
    {
        double[] means = partition.ByGroup(Means);
        double[] weighted = partition.ByGroup([.. Means.Zip(TypicalLosses, (mean, loss) => mean * loss)]);
        return new UnitSizes(means, [.. weighted.Zip(means, Typical)]);

        static double Typical(double sum, double mean)
        {
            if (double.IsInfinity(mean))
            {
                return mean;
            }

            return mean > 0 ? sum / mean : 0;
        }
    }
}

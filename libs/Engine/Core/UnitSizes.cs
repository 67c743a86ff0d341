namespace ShockPlatform.Engine.Core;

/// <summary>
/// The mean loss of each unit or group, and the size of one of its losses. The errors of
/// contributions are scaled by them.
/// </summary>
internal sealed record UnitSizes(double[] Means, double[] TypicalLosses)
{
    public static UnitSizes Of(IUnits model) => new(model.UnitMeans, model.TypicalLosses);

    /// <summary>A group's typical loss is its units', weighted by their means.</summary>
    public UnitSizes ByGroup(Partition partition)
    {
        double[] means = partition.ByGroup(Means);
        double[] weights = partition.ByGroup(Array.ConvertAll(Means, Math.Abs));
        double[] weighted = partition.ByGroup([
            .. Means.Zip(TypicalLosses, (mean, loss) => Math.Abs(mean) * loss),
        ]);
        return new UnitSizes(means, [.. weighted.Zip(weights, Typical)]);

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

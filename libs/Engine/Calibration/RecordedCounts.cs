using MathNet.Numerics.Distributions;

namespace ShockPlatform.Engine.Calibration;

/// <summary>
/// A recorded claim, with the number of claims that it stands for: one over its chance of passing
/// its threshold.
/// </summary>
internal readonly record struct WeightedClaim(int Year, double Weight);

/// <summary>Yearly counts of claims that were recorded only above thresholds.</summary>
internal static class RecordedCounts
{
    // Thresholds that are drawn alike in every year differ between the years by more only this
    // seldom.
    private const double Significance = 0.01;

    /// <summary>
    /// Where the thresholds change over the years, a year's exposure is its chance of recording a
    /// claim, as a multiple of the whole sample's. Otherwise that change would be read as a spread
    /// of the counts.
    /// </summary>
    public static YearCount[] Of(IReadOnlyList<WeightedClaim> claims, IEnumerable<int> years)
    {
        ILookup<int, double> weights = claims.ToLookup(claim => claim.Year, claim => claim.Weight);
        if (!DifferByYear(weights))
        {
            return [.. years.Select(year => new YearCount(year, weights[year].Count()))];
        }

        double meanWeight = claims.Average(claim => claim.Weight);
        return [.. years.Select(Weighted)];

        // Kish's effective count, whose variance is a Poisson count's. With one threshold in a year
        // it is the count itself.
        YearCount Weighted(int year)
        {
            IEnumerable<double> nearest = weights.MinBy(other => Math.Abs(other.Key - year))!;
            double chance = nearest.Sum() / nearest.Sum(weight => weight * weight);
            return new YearCount(
                year,
                Numerics.Lattice.Snap(chance * weights[year].Sum()),
                chance * meanWeight
            );
        }
    }

    // An analysis of variance of the weights' logarithms.
    private static bool DifferByYear(ILookup<int, double> weights)
    {
        double[][] logs =
        [
            .. weights.Select(year => year.Select(weight => Math.Log(weight)).ToArray()),
        ];
        double[] all = [.. logs.SelectMany(year => year)];
        if (logs.Length < 2 || all.Min() == all.Max())
        {
            return false;
        }

        double mean = all.Average();
        double between = logs.Sum(year => year.Length * Math.Pow(year.Average() - mean, 2));
        double within = all.Sum(log => Math.Pow(log - mean, 2)) - between;
        int betweenDegrees = logs.Length - 1;
        int withinDegrees = all.Length - logs.Length;
        if (withinDegrees == 0 || !(within > 0))
        {
            return true;
        }

        double ratio = between / betweenDegrees / (within / withinDegrees);
        return FisherSnedecor.CDF(betweenDegrees, withinDegrees, ratio) > 1 - Significance;
    }
}

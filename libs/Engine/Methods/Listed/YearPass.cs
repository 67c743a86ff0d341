using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Listed;

/// <summary>What one pass over listed years gives.</summary>
internal static class YearPass
{
    /// <summary>The total of each listed year.</summary>
    public static double[] Totals(ListedYears years, Workers workers) =>
        new QueryTrials(years.Count, workers).Totals(years.Totals);

    /// <summary>The mean of a year's total, and its second and third central moments.</summary>
    public static Cumulants CumulantsOf(ReadOnlySpan<double> totals)
    {
        double mean = CompensatedSum.Of(totals) / totals.Length;
        CompensatedSum squares = default;
        CompensatedSum cubes = default;
        foreach (double total in totals)
        {
            double distance = total - mean;
            squares.Add(distance * distance);
            cubes.Add(distance * distance * distance);
        }

        return new Cumulants(mean, squares.Value / totals.Length, cubes.Value / totals.Length);
    }
}

using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.PointProcesses;

/// <summary>
/// The law of an event's time, with a constant intensity on each of equal parts. Times are shares
/// of the horizon.
/// </summary>
internal sealed class Season
{
    private readonly double[] cumulative;

    /// <param name="intensities">
    /// Relative, with a positive sum. None means a level intensity.
    /// </param>
    public Season(IReadOnlyList<double> intensities)
    {
        intensities = intensities.Count == 0 ? [1] : intensities;
        cumulative = new double[intensities.Count + 1];
        for (int i = 0; i < intensities.Count; i++)
        {
            cumulative[i + 1] = cumulative[i] + intensities[i];
        }

        cumulative = Array.ConvertAll(cumulative, sum => sum / cumulative[^1]);
    }

    private int Parts => cumulative.Length - 1;

    /// <summary>The share of the events that come by this time.</summary>
    public double Until(double time)
    {
        double position = Lattice.Snap(Math.Clamp(time, 0, 1) * Parts);
        int part = (int)position;
        return part == Parts
            ? 1
            : cumulative[part] + ((position - part) * (cumulative[part + 1] - cumulative[part]));
    }

    public double Between(double from, double to) => Math.Max(Until(to) - Until(from), 0);

    public double TimeOf(double share)
    {
        share = Math.Clamp(share, double.Epsilon, 1);
        int low = 0;
        int high = Parts - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = cumulative[middle + 1] >= share ? (low, middle) : (middle + 1, high);
        }

        return (low + ((share - cumulative[low]) / (cumulative[low + 1] - cumulative[low])))
            / Parts;
    }
}

using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Distributions;

/// <summary>The survival function of finitely many values, sorted for look-up.</summary>
internal sealed class Staircase
{
    private readonly double[] values;

    // P(X >= values[i]), and then 0.
    private readonly double[] heights;

    public Staircase(double[] amounts, double[] probabilities)
    {
        values = [.. amounts];
        heights = [.. probabilities, 0];
        Array.Sort(values, heights, 0, values.Length);
        CompensatedSum above = default;
        for (int i = values.Length - 1; i > 0; i--)
        {
            above.Add(heights[i]);
            heights[i] = Math.Min(above.Value, 1);
        }

        heights[0] = 1;
    }

    public double Survival(double x) => heights[First(i => values[i] > x)];

    public double InverseSurvival(double probability) =>
        values[Math.Min(First(i => heights[i + 1] <= probability), values.Length - 1)];

    public double Integral(double from, double to)
    {
        double sum = 0;
        double reached = from;
        for (int i = First(i => values[i] > from); i < values.Length && reached < to; i++)
        {
            double end = Math.Min(values[i], to);
            sum += heights[i] * (end - reached);
            reached = end;
        }

        return sum;
    }

    private int First(Func<int, bool> isMet)
    {
        int low = -1;
        int high = values.Length;
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            (low, high) = isMet(middle) ? (low, middle) : (middle, high);
        }

        return high;
    }
}

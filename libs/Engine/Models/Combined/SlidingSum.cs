using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>For each i, the sum over j of a weight at j times one function at i + j.</summary>
/// <param name="function">It is 0 beyond its last value.</param>
internal sealed class SlidingSum(double[] function)
{
    // A function with no more steps than this, as that of a plain cut, needs no transform.
    private const int FewSteps = 8;

    private readonly int[] steps =
    [
        .. Enumerable
            .Range(0, function.Length)
            .Where(s => function[s] != function.ElementAtOrDefault(s + 1))
            .Take(FewSteps + 1),
    ];

    private double[] Reversed => field ??= [.. Enumerable.Reverse(function)];

    public double[] Over(double[] weights)
    {
        if (steps.Length > FewSteps)
        {
            double[] sums = Convolution.Leading(weights, Reversed);
            Array.Reverse(sums);
            return sums;
        }

        return BySteps(weights);
    }

    // The function is a sum of terms that are constant up to a step, and 0 after it.
    private double[] BySteps(double[] weights)
    {
        var sums = new double[function.Length];
        foreach (int step in steps)
        {
            double drop = function[step] - function.ElementAtOrDefault(step + 1);
            CompensatedSum upTo = default;
            for (int j = 0; j <= step; j++)
            {
                upTo.Add(weights[j]);
                sums[step - j] += drop * upTo.Value;
            }
        }

        return sums;
    }
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Analytic;

/// <summary>
/// A law already on the grid, from 0 on, which enters a sum as a single claim. What it lacks of 1
/// lies beyond the grid.
/// </summary>
internal sealed class FinishedLaw(double[] masses) : IDiscretisable
{
    /// <summary>The count of such a claim.</summary>
    public static Frequency Once { get; } = new Binomial(1, 1);

    /// <summary>The points from this one on, moved down to 0.</summary>
    public static FinishedLaw Of(LatticeLaw law, long first, int points) =>
        new([.. Enumerable.Range(0, points).Select(k => law.At(first + k))]);

    public void Discretise(double step, Span<double> survival)
    {
        CompensatedSum above = default;
        above.Add(1);
        for (int k = 0; k < survival.Length; k++)
        {
            above.Add(-masses[k]);
            survival[k] = above.Value;
        }
    }

    public ClaimMasses Masses(double step, int points) =>
        new(
            masses,
            Math.Max(1 - masses[0], CompensatedSum.Of(masses.AsSpan(1))),
            Math.Max(1 - CompensatedSum.Of(masses), 0)
        );
}

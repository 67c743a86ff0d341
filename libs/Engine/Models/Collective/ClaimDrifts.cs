using System.Numerics;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>
/// A claim with its transforms on the small grids that it was last put on. The nodes of a frequency
/// contagion all ask for the same ones.
/// </summary>
internal sealed class ClaimDrifts(Severity claim)
{
    private const int MostKept = 4;
    private const int LargestKept = 1 << 14;

    // Replaced as a whole, so threads can share it.
    private Entry[] kept = [];

    public Severity Claim => claim;

    /// <summary>The array is shared, and must not be changed.</summary>
    public Complex[] On(Summation summation)
    {
        Grid grid = summation.Grid;
        if (Array.Find(kept, entry => entry.Grid == grid) is { } known)
        {
            return known.Drifts;
        }

        Complex[] drifts = summation.Drifts(summation.Survival(claim));
        if (grid.Size <= LargestKept)
        {
            kept = [new Entry(grid, drifts), .. kept.Take(MostKept - 1)];
        }

        return drifts;
    }

    private sealed record Entry(Grid Grid, Complex[] Drifts);
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>How compounds are summed on one grid, and the effort that may go into it.</summary>
internal sealed record Summation
{
    private const int MostKeptGrids = 64;

    public Summation(Grid grid, bool recurses, Workers workers)
    {
        Grid = grid;
        Recurses = recurses;
        Workers = workers;
        Transform = new(() => new TiltedTransform(grid.Size, grid.Points, grid.Tilt));
    }

    public Grid Grid { get; }

    public bool Recurses { get; }

    public Workers Workers { get; init; }

    /// <summary>The grid holds every atom of the total.</summary>
    public bool HoldsAtoms { get; init; }

    /// <summary>The total has nothing else.</summary>
    public bool IsExact { get; init; }

    /// <summary>Only the atoms are wanted.</summary>
    public bool AtomsOnly { get; init; }

    /// <summary>
    /// The grid points, over all lines and nodes, that a quadrature may spend: some ten seconds.
    /// </summary>
    public double Budget { get; init; } = 3e7;

    private Lazy<TiltedTransform> Transform { get; }

    // The inner grids of a quadrature's nodes are mostly of a few sizes, and a transform's tables
    // cost as much as a sum.
    private System.Collections.Concurrent.ConcurrentDictionary<Grid, Summation> Inner { get; } = [];

    /// <summary>The same algorithm on another grid.</summary>
    public Summation On(Grid grid) =>
        (
            Inner.Count < MostKeptGrids
                ? Inner.GetOrAdd(grid, _ => new Summation(grid, Recurses, Workers))
                : new Summation(grid, Recurses, Workers)
        ) with
        {
            Workers = Workers,
        };

    public ICompoundSum Sum(IReadOnlyList<Compound> parts, long? start)
    {
        if (parts is [var only] && only.Frequency == FinishedLaw.Once && start is null or 0)
        {
            return new LoneClaim(only.Claim.Masses(Grid.Step, Grid.Points).Values, Recurses);
        }

        return Recurses
            ? new CompoundRecursion(parts, Grid, Workers)
            : new CompoundSum(parts, Grid, Transform.Value, start, 0, Workers);
    }

    private sealed class LoneClaim(double[] masses, bool recurses) : ICompoundSum
    {
        public LatticeLaw Law { get; } =
            new(0, masses, 4 * Special.Epsilon) { IsRecursive = recurses };

        public LatticeLaw PalmLaw(int j, ReadOnlySpan<double> survival) =>
            new(0, Series.One(masses.Length), 0);
    }
}

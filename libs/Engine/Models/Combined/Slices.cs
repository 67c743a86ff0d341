using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>
/// A law on a grid as a copula sees it: each point, from the law's first, is a slice of the unit
/// interval.
/// </summary>
/// <param name="Edges">Rising. Point i lies between edge i times the stride and the next.</param>
internal sealed record Slices(Chance[] Edges, int Stride)
{
    public int Count => (Edges.Length + Stride - 2) / Stride;

    public double[] Masses =>
        field ??= [.. Enumerable.Range(0, Count).Select(i => Math.Max(From(i).To(To(i)), 0))];

    /// <summary>Rounding noise cannot make a slice negative.</summary>
    public static Slices Of(LatticeLaw law, int points)
    {
        var edges = new Chance[points + 1];
        edges[0] = Chance.Zero;
        for (int i = 0; i < points; i++)
        {
            edges[i + 1] = Chance.Of(Math.Clamp(law.AtMost(law.Start + i), edges[i].Below, 1));
        }

        return new Slices(edges, 1);
    }

    public Chance From(int point) => Edges[point * Stride];

    public Chance To(int point) => Edges[(point * Stride) + 1];

    /// <summary>Each point's atom, which lies in the middle of its slice, or at 0 first.</summary>
    /// <param name="start">The grid point of the first slice.</param>
    public Slices AtomsOf(LatticeLaw atoms, long start)
    {
        var edges = new Chance[2 * Count];
        for (int i = 0; i < Count; i++)
        {
            double atom = start + i < atoms.End ? Math.Clamp(atoms.At(start + i), 0, Masses[i]) : 0;
            double below = From(i).Below + (start + i == 0 ? 0 : (Masses[i] - atom) / 2);
            edges[2 * i] = Chance.Of(below);
            edges[(2 * i) + 1] = Chance.Of(Math.Min(below + atom, To(i).Below));
        }

        return new Slices(edges, 2);
    }

    /// <summary>
    /// By point, the rise over its slice of a function that is given at the edges.
    /// </summary>
    public double[] Rises(double[] atEdges)
    {
        var rises = new double[Count];
        for (int i = 0; i < rises.Length; i++)
        {
            rises[i] = atEdges[(i * Stride) + 1] - atEdges[i * Stride];
        }

        return rises;
    }
}

using System.Collections.Concurrent;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>
/// The inner grids of a quadrature's nodes are mostly of a few sizes, and a transform's tables cost
/// as much as a sum. Grids that differ only by their step share one.
/// </summary>
internal sealed class Transforms
{
    private const int MostKept = 64;

    private readonly ConcurrentDictionary<Shape, TiltedTransform> kept = [];

    public TiltedTransform For(Grid grid)
    {
        var shape = new Shape(grid.Size, grid.Points, grid.Tilt);
        return kept.GetValueOrDefault(shape)
            ?? (kept.Count < MostKept ? kept.GetOrAdd(shape, Of) : Of(shape));
    }

    private static TiltedTransform Of(Shape shape) => new(shape.Size, shape.Points, shape.Tilt);

    private readonly record struct Shape(int Size, int Points, double Tilt);
}

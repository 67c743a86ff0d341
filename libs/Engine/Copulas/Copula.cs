using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Copulas;

/// <summary>
/// A joint law of uniform coordinates. All but those with a correlation matrix are exchangeable,
/// and serve any number of coordinates for which the family is a copula. Members that speak of a
/// pair mean the first two.
/// </summary>
internal abstract class Copula
{
    public abstract double KendallTau { get; }

    /// <summary>The copulas that this one mixes. Each has a conditional law.</summary>
    public virtual IReadOnlyList<CopulaPart> Parts => [new(1, this)];

    /// <summary>The copula of some of the coordinates, in this order.</summary>
    public virtual Copula Margin(params ReadOnlySpan<int> coordinates) => this;

    /// <summary>
    /// C(u, v) - u v. Up to its sign it is the same in all four quadrants, so it keeps its digits
    /// in each corner.
    /// </summary>
    public double Excess(Chance u, Chance v) =>
        u.IsEnd || v.IsEnd ? 0 : ExcessInside(u.Inside, v.Inside);

    /// <summary>C(u, v).</summary>
    public double Distribution(Chance u, Chance v) =>
        Math.Max((u.Below * v.Below) + Excess(u, v), 0);

    /// <summary>
    /// The probability that the first coordinate lies between the first two points, and the second
    /// between the others.
    /// </summary>
    public double Rectangle(Chance uFrom, Chance uTo, Chance vFrom, Chance vTo)
    {
        double excess =
            Excess(uTo, vTo) - Excess(uFrom, vTo) - Excess(uTo, vFrom) + Excess(uFrom, vFrom);
        return Math.Max((uFrom.To(uTo) * vFrom.To(vTo)) + excess, 0);
    }

    /// <summary>The law of the second coordinate, given the first.</summary>
    public abstract Conditional After(Chance first);

    /// <summary>
    /// Draws one point for each of these coordinates. This default serves the families of two
    /// dimensions.
    /// </summary>
    public virtual void Sample(
        ReadOnlySpan<int> coordinates,
        ref RandomStream stream,
        Span<Chance> points
    )
    {
        points[0] = Uniform(ref stream);
        if (points.Length > 1)
        {
            points[1] = After(points[0]).Quantile(Uniform(ref stream));
        }
    }

    protected static Chance Uniform(ref RandomStream stream) => Chance.Of(stream.NextUniform());

    protected abstract double ExcessInside(Chance u, Chance v);
}

internal readonly record struct CopulaPart(double Weight, Copula Copula);

/// <summary>The law of one coordinate, given those before it.</summary>
internal abstract class Conditional
{
    /// <summary>Its distribution function, at a point inside the unit interval.</summary>
    public abstract Chance At(Chance point);

    public abstract Chance Quantile(Chance rank);

    /// <summary>The law of the third coordinate, once the second is at this quantile.</summary>
    public virtual Conditional Then(Chance rank) =>
        throw new NotSupportedException("This copula has two dimensions.");
}

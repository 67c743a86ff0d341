using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Copulas;

/// <summary>
/// Weights on the two Frechet bounds, and the rest on independence. With weight on the lower bound
/// it has two dimensions.
/// </summary>
internal sealed class FrechetMixture(double upper, double lower) : Copula
{
    public static FrechetMixture Independent { get; } = new(0, 0);

    public static FrechetMixture Comonotonic { get; } = new(1, 0);

    public static FrechetMixture Countermonotonic { get; } = new(0, 1);

    public override double KendallTau => (upper - lower) * (upper + lower + 2) / 3;

    public override IReadOnlyList<CopulaPart> Parts
    {
        get
        {
            CopulaPart[] parts =
            [
                new(upper, Comonotonic),
                new(lower, Countermonotonic),
                new(1 - upper - lower, Independent),
            ];
            return [.. parts.Where(part => part.Weight > 0)];
        }
    }

    public static FrechetMixture Mardia(double theta) =>
        new(theta * theta * (1 + theta) / 2, theta * theta * (1 - theta) / 2);

    public override Conditional After(Chance first) =>
        (upper, lower) switch
        {
            (1, 0) => new Certain(first),
            (0, 1) => new Certain(first.Flipped),
            (0, 0) => new Free(),
            _ => throw new NotSupportedException("A mixture is conditioned part by part."),
        };

    public override void Sample(
        ReadOnlySpan<int> coordinates,
        ref RandomStream stream,
        Span<Chance> points
    )
    {
        double part = stream.NextUniform();
        points[0] = Uniform(ref stream);
        for (int i = 1; i < points.Length; i++)
        {
            if (part < upper + lower)
            {
                points[i] = part < upper ? points[0] : points[0].Flipped;
            }
            else
            {
                points[i] = Uniform(ref stream);
            }
        }
    }

    protected override double ExcessInside(Chance u, Chance v) =>
        (upper * Math.Min(u.Below * v.Above, u.Above * v.Below))
        - (lower * Math.Min(u.Below * v.Below, u.Above * v.Above));

    private sealed class Certain(Chance value) : Conditional
    {
        public override Chance At(Chance point) => value.To(point) >= 0 ? Chance.One : Chance.Zero;

        public override Chance Quantile(Chance rank) => value;

        public override Conditional Then(Chance rank) => this;
    }

    private sealed class Free : Conditional
    {
        public override Chance At(Chance point) => point;

        public override Chance Quantile(Chance rank) => rank;

        public override Conditional Then(Chance rank) => this;
    }
}

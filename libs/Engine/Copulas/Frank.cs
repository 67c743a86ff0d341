using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Copulas;

/// <summary>
/// The Archimedean copula whose generator is -ln r(u), with r(u) = (1 - exp(-theta u)) / (1 -
/// exp(-theta)). Theta is not 0, and is positive beyond two dimensions. Both r and 1 - r are
/// carried, since the plain formula is noise at theta = 100.
/// </summary>
internal sealed class Frank(double theta) : Copula
{
    /// <summary>Up to here exp(2 theta) fits a double.</summary>
    public const double MostTheta = 300;

    private const double SeriesEnd = 0.02;
    private const double Tolerance = 1e-13;

    // 1 - 4 (1 - D(theta)) / theta with Debye's function D, as an integral with no cancellation
    // near 0.
    public override double KendallTau
    {
        get
        {
            double area = Chebyshev.Integrate(Bend, [0, Math.Abs(theta)], Tolerance).Value;
            return 4 * area / (theta * Math.Abs(theta));

            // Near 0, the first terms of its Taylor series.
            static double Bend(double t) =>
                t < SeriesEnd
                    ? t * t / 12 * (1 - (t * t / 60) + (t * t * t * t / 2520))
                    : (t / 2 / Math.Tanh(t / 2)) - 1;
        }
    }

    public override Conditional After(Chance first) => new Given(this, 1, Ratio(first.Inside));

    // Marshall and Olkin's method, with a logarithmic frailty: geometric, given a uniform variable
    // (Kemp).
    public override void Sample(
        ReadOnlySpan<int> coordinates,
        ref RandomStream stream,
        Span<Chance> points
    )
    {
        if (points.Length <= 2)
        {
            base.Sample(coordinates, ref stream, points);
            return;
        }

        double logStay = Chance.OfLog(-theta * stream.NextUniform()).Flipped.Log;
        double frailty = Math.Floor(1 + (Math.Log(stream.NextUniform()) / logStay));
        foreach (ref Chance point in points)
        {
            point = Point(Chance.OfLog(Math.Log(stream.NextUniform()) / frailty));
        }
    }

    // The family is radially symmetric, so the nearer corner serves.
    protected override double ExcessInside(Chance u, Chance v)
    {
        (u, v) = u.Below > v.Above ? (u.Flipped, v.Flipped) : (u, v);
        return Point(Product(Ratio(u), Ratio(v))).Below - (u.Below * v.Below);
    }

    private static Chance Product(Chance a, Chance b) =>
        new(a.Below * b.Below, a.Above + (a.Below * b.Above));

    private Chance Ratio(Chance u) =>
        new(
            Special.ExpMinusOne(-theta * u.Below) / Special.ExpMinusOne(-theta),
            Special.ExpMinusOne(theta * u.Above) / Special.ExpMinusOne(theta)
        );

    private Chance Point(Chance ratio) => new(Side(ratio, -theta), Side(ratio.Flipped, theta));

    private static double Side(Chance ratio, double slope)
    {
        double change = ratio.Below * Special.ExpMinusOne(slope);
        return (
                change > -0.5
                    ? Special.LogOnePlus(change)
                    : Math.Log(ratio.Above + (ratio.Below * Math.Exp(slope)))
            ) / slope;
    }

    // exp(-theta C), for the product of the ratios so far.
    private double Rest(Chance product) => product.Above + (product.Below * Math.Exp(-theta));

    private double Odds(Chance product) =>
        -product.Below * Special.ExpMinusOne(-theta) / Rest(product);

    // P(U <= u) = r / (1 + odds (1 - r))^known.
    private sealed class Given(Frank copula, int known, Chance product) : Conditional
    {
        private readonly double odds = copula.Odds(product);
        private readonly double oddsPlusOne = 1 / copula.Rest(product);

        public override Chance At(Chance point)
        {
            Chance ratio = copula.Ratio(point);
            double scale = ratio.Below + (ratio.Above * oddsPlusOne);
            double above = ratio.Above * (known == 1 ? oddsPlusOne : 1 + (odds * (1 + scale)));
            scale *= known == 1 ? 1 : scale;
            return new Chance(ratio.Below / scale, above / scale);
        }

        public override Chance Quantile(Chance rank) => copula.Point(RatioAt(rank)).Inside;

        public override Conditional Then(Chance rank) =>
            new Given(copula, known + 1, Product(product, RatioAt(rank)));

        private Chance RatioAt(Chance rank)
        {
            if (known == 1)
            {
                double scale = rank.Above + (rank.Below * oddsPlusOne);
                return new Chance(rank.Below * oddsPlusOne / scale, rank.Above / scale);
            }

            double rest =
                2
                * rank.Above
                / (
                    1
                    + (2 * rank.Below * odds)
                    + Math.Sqrt(1 + (4 * rank.Below * odds * oddsPlusOne))
                );
            return new Chance(rank.Below * (1 + (odds * rest)) * (1 + (odds * rest)), rest);
        }
    }
}

using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Copulas;

/// <summary>
/// The copula of two dimensions whose odds ratio is theta at every point. No formula here divides
/// by theta - 1.
/// </summary>
internal sealed class Plackett(double theta) : Copula
{
    // Of the tanh-sinh rule, which then has all the digits of a double.
    private const int NodesPerUnit = 16;
    private const double Reach = 1e-18;

    // 4 E[C(U, V)] - 1, which has no closed form.
    public override double KendallTau
    {
        get
        {
            TanhSinh.Node[] nodes = TanhSinh.Nodes(NodesPerUnit, Reach);
            double sum = 0;
            foreach ((Chance u, double weight) in nodes)
            {
                Conditional second = After(u);
                sum +=
                    weight
                    * nodes.Sum(node => node.Weight * Distribution(u, second.Quantile(node.Point)));
            }

            return (4 * sum) - 1;
        }
    }

    public override Conditional After(Chance first) => new Given(theta, first);

    // The odds ratio makes the excess e the small root of (theta - 1) e^2 - b e + (theta - 1) u (1
    // - u) v (1 - v).
    protected override double ExcessInside(Chance u, Chance v)
    {
        double b =
            (u.Below * v.Below)
            + (u.Above * v.Above)
            + (theta * ((u.Below * v.Above) + (u.Above * v.Below)));
        return 2 * (theta - 1) * u.Below * u.Above * v.Below * v.Above / (b + Root(theta, u, v));
    }

    // The discriminant, as a sum of terms that are not negative.
    private static double Root(double theta, Chance u, Chance v)
    {
        if (theta < 1)
        {
            return theta * Root(1 / theta, u, v.Flipped);
        }

        double gap = (theta - 1) * u.To(v);
        return Math.Sqrt(
            1 + (2 * (theta - 1) * ((u.Below * v.Above) + (u.Above * v.Below))) + (gap * gap)
        );
    }

    private sealed class Given(double theta, Chance first) : Conditional
    {
        public override Chance At(Chance point)
        {
            double root = Root(theta, first, point);
            double lean = (theta * first.To(point)) + first.Flipped.To(point);
            return Chance.OfTail(
                2 * theta * point.Below * point.Above / (root * (root + Math.Abs(lean))),
                lean
            );
        }

        public override Chance Quantile(Chance rank) =>
            new(Side(first, rank), Side(first.Flipped, rank.Flipped));

        // A root of the quadratic in Johnson's "Multivariate Statistical Simulation", in whichever
        // form only adds.
        private double Side(Chance u, Chance rank)
        {
            double spread = rank.Below * rank.Above;
            double square = (theta - 1) * (theta - 1);
            double c =
                (2 * spread * ((u.Below * theta * theta) + u.Above)) + (theta * (1 - (2 * spread)));
            double d =
                Math.Abs(rank.Above - rank.Below)
                * Math.Sqrt(theta * (theta + (4 * spread * u.Below * u.Above * square)));
            double lift = u.Above + (theta * u.Below);
            return rank.Below < rank.Above
                ? 2 * spread * lift * lift / (c + d)
                : (c + d) / (2 * (theta + (spread * square)));
        }
    }
}

using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Copulas;

/// <summary>
/// C = u v (1 + theta (1 - u) (1 - v)), in two dimensions, for theta from -1 to 1.
/// </summary>
internal sealed class FarlieGumbelMorgenstern(double theta) : Copula
{
    public override double KendallTau => 2 * theta / 9;

    public override Conditional After(Chance first) =>
        new Given(theta * (first.Above - first.Below));

    protected override double ExcessInside(Chance u, Chance v) =>
        theta * u.Below * u.Above * v.Below * v.Above;

    private sealed class Given(double lean) : Conditional
    {
        public override Chance At(Chance point) =>
            new(point.Below * (1 + (lean * point.Above)), point.Above * (1 - (lean * point.Below)));

        public override Chance Quantile(Chance rank)
        {
            double root = Math.Sqrt(
                ((1 + lean) * (1 + lean) * rank.Above) + ((1 - lean) * (1 - lean) * rank.Below)
            );
            return new Chance(
                2 * rank.Below / (1 + lean + root),
                2 * rank.Above / (1 - lean + root)
            );
        }
    }
}

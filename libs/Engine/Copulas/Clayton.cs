using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Copulas;

/// <summary>
/// C = (sum of u^-theta, less d - 1)^(-1 / theta), for theta other than 0 and from -1 / (d - 1) on.
/// All is in logarithms, since u^-theta overflows.
/// </summary>
internal sealed class Clayton(double theta) : Copula
{
    public override double KendallTau => theta / (theta + 2);

    public override Conditional After(Chance first) =>
        new Given(theta, 1, -theta * first.Inside.Log);

    public override void Sample(
        ReadOnlySpan<int> coordinates,
        ref RandomStream stream,
        Span<Chance> points
    )
    {
        points[0] = Uniform(ref stream);
        double logSum = -theta * points[0].Log;
        for (int k = 1; k < points.Length; k++)
        {
            double rise = Rise(theta, k, Uniform(ref stream));
            points[k] = Point(theta, logSum, rise);
            logSum += rise;
        }
    }

    // C = u v (1 - (1 - u^theta) (1 - v^theta))^(-1 / theta).
    protected override double ExcessInside(Chance u, Chance v)
    {
        double low = theta * Math.Min(u.Log, v.Log);
        double high = theta * Math.Max(u.Log, v.Log);
        double product = Special.ExpMinusOne(low) * Special.ExpMinusOne(high);
        if (theta < 0 && product >= 1)
        {
            return -u.Below * v.Below;
        }

        double logBase =
            theta < 0 || product < 0.5
                ? Special.LogOnePlus(-product)
                : high + Special.LogOnePlus(-Math.Exp(low - high) * Special.ExpMinusOne(high));
        return u.Below * v.Below * Special.ExpMinusOne(-logBase / theta);
    }

    // How far the next coordinate, at this rank, raises the logarithm of the sum.
    private static double Rise(double theta, int known, Chance rank) =>
        -theta * rank.Inside.Log / Math.Max(1 + (known * theta), Special.Tiny);

    // u^-theta = 1 + sum (exp(rise) - 1).
    private static Chance Point(double theta, double logSum, double rise)
    {
        double logTerm = logSum + Logs.OfExpMinusOne(rise);
        double logPower =
            logTerm > Logs.SwampsOne
                ? logTerm
                : Special.LogOnePlus(Math.Sign(theta) * Math.Exp(logTerm));
        return Chance.OfLog(-logPower / theta).Inside;
    }

    // P(U <= u) = (1 + (u^-theta - 1) / sum)^-(1 / theta + known).
    private sealed class Given(double theta, int known, double logSum) : Conditional
    {
        public override Chance At(Chance point)
        {
            double power = -theta * point.Log;
            double logTerm = Logs.OfExpMinusOne(power) - logSum;
            if (theta < 0 && logTerm >= 0)
            {
                return Chance.Zero;
            }

            double rise =
                logTerm > Logs.SwampsOne
                    ? logTerm
                    : Special.LogOnePlus(Math.Sign(theta) * Math.Exp(logTerm));
            return Chance.OfLog(-rise * ((1 / theta) + known));
        }

        public override Chance Quantile(Chance rank) =>
            Point(theta, logSum, Rise(theta, known, rank));

        public override Conditional Then(Chance rank) =>
            new Given(theta, known + 1, logSum + Rise(theta, known, rank));
    }
}

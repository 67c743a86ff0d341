using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Copulas;

/// <summary>
/// C = exp(-A), where A is the theta-norm of the coordinates' -ln u, for theta above 1.
/// </summary>
internal sealed class Gumbel(double theta) : Copula
{
    private const int MostNewtonSteps = 100;
    private const double NewtonTolerance = 1e-14;

    public override double KendallTau => 1 - (1 / theta);

    public override Conditional After(Chance first) => new Given(theta, 1, -first.Inside.Log);

    // Marshall and Olkin's method, with Kanter's positive stable variable V held as ln(V) / theta,
    // since V overflows.
    public override void Sample(
        ReadOnlySpan<int> coordinates,
        ref RandomStream stream,
        Span<Chance> points
    )
    {
        double alpha = 1 / theta;
        double angle = stream.NextUniform();
        double wait = -Math.Log(stream.NextUniform());
        double frailty =
            (alpha * Math.Log(double.SinPi(alpha * angle)))
            - Math.Log(double.SinPi(angle))
            + ((1 - alpha) * Math.Log(double.SinPi((1 - alpha) * angle) / wait));
        foreach (ref Chance point in points)
        {
            point = Chance
                .OfLog(-Math.Exp((alpha * Math.Log(-Math.Log(stream.NextUniform()))) - frailty))
                .Inside;
        }
    }

    protected override double ExcessInside(Chance u, Chance v)
    {
        double large = Math.Max(-u.Log, -v.Log);
        double small = Math.Min(-u.Log, -v.Log);
        return u.Below
            * v.Below
            * Special.ExpMinusOne(
                small - (large * Special.ExpMinusOne(Growth(theta, large, small)))
            );
    }

    // The logarithm of the factor by which x raises the norm.
    private static double Growth(double theta, double norm, double x)
    {
        double power = theta * Math.Log(x / norm);
        return Logs.OfOnePlusExp(power) / theta;
    }

    // The ratio of the generator's first or second derivatives, as a function of the growth.
    private sealed class Given(double theta, int known, double norm) : Conditional
    {
        public override Chance At(Chance point) =>
            Chance.OfLog(-Hazard(Growth(theta, norm, -point.Log)));

        public override Chance Quantile(Chance rank)
        {
            double power = theta * GrowthAt(rank);
            double logRatio = Logs.OfExpMinusOne(power) / theta;
            return Chance.OfLog(-norm * Math.Exp(logRatio)).Inside;
        }

        public override Conditional Then(Chance rank) =>
            new Given(theta, known + 1, norm * Math.Exp(GrowthAt(rank)));

        private double Hazard(double growth)
        {
            double rise = norm * Special.ExpMinusOne(growth);
            return rise
                + (((known * theta) - 1) * growth)
                - (known == 2 ? Special.LogOnePlus(rise / (norm + theta - 1)) : 0);
        }

        // Newton's method from above, kept within a bracket.
        private double GrowthAt(Chance rank)
        {
            double hazard = -rank.Inside.Log;
            double low = 0;
            double high = Math.Min(
                Special.LogOnePlus(hazard / norm),
                hazard / (known * (theta - 1))
            );
            double growth = high;
            for (int i = 0; i < MostNewtonSteps; i++)
            {
                double miss = Hazard(growth) - hazard;
                if (Math.Abs(miss) <= NewtonTolerance * hazard)
                {
                    break;
                }

                (low, high) = miss > 0 ? (low, growth) : (growth, high);
                double grown = norm * Math.Exp(growth);
                double next =
                    growth
                    - (
                        miss
                        / (
                            grown
                            + (known * theta)
                            - 1
                            - (known == 2 ? grown / (grown + theta - 1) : 0)
                        )
                    );
                growth = next > low && next < high ? next : (low + high) / 2;
            }

            return growth;
        }
    }
}

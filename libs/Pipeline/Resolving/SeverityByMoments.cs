using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;
using Family = ShockPlatform.Contracts.V1.Severity.FamilyOneofCase;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>The member of a family with a given mean and variance.</summary>
internal static class SeverityByMoments
{
    /// <summary>Null if the family has none. An exponential law becomes a gamma law.</summary>
    /// <param name="like">It names the family, and gives a third parameter where there is one.</param>
    public static Severity? Of(Severity like, double mean, double variance)
    {
        double spread = variance / (mean * mean);
        return like.FamilyCase switch
        {
            Family.Exponential or Family.Gamma => new() { Gamma = new() { Shape = 1 / spread, Scale = mean * spread } },
            Family.Lognormal => new() { Lognormal = new() { Mu = Math.Log(mean) - (Special.LogOnePlus(spread) / 2), Sigma = Math.Sqrt(Special.LogOnePlus(spread)) } },
            Family.InverseGaussian => new() { InverseGaussian = new() { Mean = mean, Shape = mean / spread } },

            // Li and Ferrara's (6.1).
            Family.Lomax when spread > 1 => new() { Lomax = new() { Shape = 2 * spread / (spread - 1), Scale = mean * (spread + 1) / (spread - 1) } },
            Family.Pareto => Pareto(mean, 1 + Math.Sqrt(1 + (1 / spread))),
            Family.GeneralizedPareto => GeneralizedPareto(like.GeneralizedPareto.Location, mean - like.GeneralizedPareto.Location, variance),
            Family.Weibull => Weibull(mean, spread),
            Family.LogLogistic => LogLogistic(mean, spread),
            Family.Burr => Burr(like.Burr.Power, mean, spread),
            Family.Beta => Beta(like.Beta.HasScale ? like.Beta.Scale : 1, mean, variance),
            _ => null,
        };
    }

    private static Severity Pareto(double mean, double shape) => new() { Pareto = new() { Shape = shape, Minimum = mean * (shape - 1) / shape } };

    private static Severity GeneralizedPareto(double location, double excess, double variance)
    {
        double shape = (1 - (excess * excess / variance)) / 2;
        return new() { GeneralizedPareto = new() { Shape = shape, Scale = excess * (1 - shape), Location = location } };
    }

    private static Severity Weibull(double mean, double spread)
    {
        double shape = ShapeAbove(0.01, spread, (shape, order) => Special.LogGamma(1 + (order / shape)));
        return new() { Weibull = new() { Shape = shape, Scale = mean / Special.Gamma(1 + (1 / shape)) } };
    }

    private static Severity LogLogistic(double mean, double spread)
    {
        double shape = ShapeAbove(2, spread, (shape, order) => LogBurrMoment(order, 1, shape));
        return new() { LogLogistic = new() { Shape = shape, Scale = mean / Math.Exp(LogBurrMoment(1, 1, shape)) } };
    }

    private static Severity Burr(double power, double mean, double spread)
    {
        double shape = ShapeAbove(2 / power, spread, (shape, order) => LogBurrMoment(order, shape, power));
        return new() { Burr = new() { Shape = shape, Power = power, Scale = mean / Math.Exp(LogBurrMoment(1, shape, power)) } };
    }

    private static Severity Beta(double scale, double mean, double variance)
    {
        double sum = (mean * (scale - mean) / variance) - 1;
        return new() { Beta = new() { A = sum * mean / scale, B = sum * (1 - (mean / scale)), Scale = scale } };
    }

    private static double LogBurrMoment(int order, double shape, double power)
        => Special.LogGamma(1 + (order / power)) + Special.LogGamma(shape - (order / power)) - Special.LogGamma(shape);

    // The squared coefficient of variation falls as the shape rises. Where it never gets there, the shape is out of every family's range.
    private static double ShapeAbove(double least, double spread, Func<double, int, double> logMoment)
        => Roots.Least(shape => shape > least && logMoment(shape, 2) - (2 * logMoment(shape, 1)) <= Special.LogOnePlus(spread), 2e6);
}

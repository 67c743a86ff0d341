using ShockPlatform.Engine.Distributions;
using Family = ShockPlatform.Contracts.V1.Severity.FamilyOneofCase;
using Severity = ShockPlatform.Contracts.V1.Severity;

namespace ShockPlatform.Pipeline.Laws;

/// <summary>The member of a family with a given mean and variance.</summary>
internal static class SeverityByMoments
{
    /// <summary>Null if the family has none. An exponential law becomes a gamma law.</summary>
    /// <param name="like">
    /// It names the family, and gives a third parameter where there is one.
    /// </param>
    public static Severity? Of(Severity like, double mean, double variance)
    {
        double spread = variance / (mean * mean);
        return like.FamilyCase switch
        {
            Family.Exponential or Family.Gamma => Gamma(MomentMatch.Gamma(mean, spread)),
            Family.Lognormal => Lognormal(MomentMatch.Lognormal(mean, spread)),
            Family.InverseGaussian => new()
            {
                InverseGaussian = new() { Mean = mean, Shape = mean / spread },
            },
            Family.Lomax when spread > 1 => Lomax(MomentMatch.Lomax(mean, spread)),
            Family.Pareto => Pareto(MomentMatch.Pareto(mean, spread)),
            Family.GeneralizedPareto => GeneralizedPareto(
                like.GeneralizedPareto.Location,
                mean,
                variance
            ),
            Family.Weibull => Weibull(MomentMatch.Weibull(mean, spread)),
            Family.LogLogistic => LogLogistic(MomentMatch.LogLogistic(mean, spread)),
            Family.Burr => Burr(like.Burr.Power, mean, spread),
            Family.Beta => Beta(like.Beta.HasScale ? like.Beta.Scale : 1, mean, variance),
            _ => null,
        };
    }

    private static Severity Gamma(ShapeAndScale law) =>
        new()
        {
            Gamma = new() { Shape = law.Shape, Scale = law.Scale },
        };

    private static Severity Lognormal(MuAndSigma law) =>
        new()
        {
            Lognormal = new() { Mu = law.Mu, Sigma = law.Sigma },
        };

    private static Severity Lomax(ShapeAndScale law) =>
        new()
        {
            Lomax = new() { Shape = law.Shape, Scale = law.Scale },
        };

    private static Severity Pareto(ShapeAndScale law) =>
        new()
        {
            Pareto = new() { Shape = law.Shape, Minimum = law.Scale },
        };

    private static Severity Weibull(ShapeAndScale law) =>
        new()
        {
            Weibull = new() { Shape = law.Shape, Scale = law.Scale },
        };

    private static Severity LogLogistic(ShapeAndScale law) =>
        new()
        {
            LogLogistic = new() { Shape = law.Shape, Scale = law.Scale },
        };

    private static Severity GeneralizedPareto(double location, double mean, double variance)
    {
        ShapeAndScale law = MomentMatch.GeneralizedPareto(mean - location, variance);
        return new()
        {
            GeneralizedPareto = new()
            {
                Shape = law.Shape,
                Scale = law.Scale,
                Location = location,
            },
        };
    }

    private static Severity Burr(double power, double mean, double spread)
    {
        ShapeAndScale law = MomentMatch.Burr(power, mean, spread);
        return new()
        {
            Burr = new()
            {
                Shape = law.Shape,
                Power = power,
                Scale = law.Scale,
            },
        };
    }

    private static Severity Beta(double scale, double mean, double variance)
    {
        BetaShapes law = MomentMatch.Beta(scale, mean, variance);
        return new()
        {
            Beta = new()
            {
                A = law.A,
                B = law.B,
                Scale = scale,
            },
        };
    }
}

using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;
using Family = ShockPlatform.Contracts.V1.Severity.FamilyOneofCase;
using Severity = ShockPlatform.Contracts.V1.Severity;

namespace ShockPlatform.Pipeline.Laws;

/// <summary>The member of a family with a given mean and variance.</summary>
internal static class SeverityByMoments
{
    // With more, counting the negative claims as 0 would move the moments.
    private const double MostNormalSpread = 0.04;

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
            Family.InverseGamma => InverseGamma(MomentMatch.InverseGamma(mean, spread)),
            Family.Uniform => Uniform(mean, variance),
            Family.Mbbefd => Mbbefd(like.Mbbefd.HasScale ? like.Mbbefd.Scale : 1, mean, spread),
            Family.Normal when spread <= MostNormalSpread => new()
            {
                Normal = new() { Mean = mean, StandardDeviation = Math.Sqrt(variance) },
            },
            Family.Shifted when like.Shifted.By >= 0 => Shifted(like.Shifted, mean, variance),
            Family.Scaled => Scaled(like.Scaled, mean, variance),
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

    private static Severity InverseGamma(ShapeAndScale law) =>
        new()
        {
            InverseGamma = new() { Shape = law.Shape, Scale = law.Scale },
        };

    private static Severity Uniform(double mean, double variance)
    {
        double half = Math.Sqrt(3 * variance);
        return new()
        {
            Uniform = new() { Minimum = Lattice.Tidy(mean - half, mean), Maximum = mean + half },
        };
    }

    private static Severity? Mbbefd(double scale, double mean, double spread)
    {
        if (!(mean * (1 + spread) < scale))
        {
            return null;
        }

        MbbefdShapes law = MomentMatch.Mbbefd(mean / scale, spread);
        return new()
        {
            Mbbefd = new()
            {
                B = law.B,
                G = law.G,
                Scale = scale,
            },
        };
    }

    private static Severity? Shifted(
        Contracts.V1.ShiftedSeverity like,
        double mean,
        double variance
    ) =>
        Of(like.Severity, mean - like.By, variance) is { } claim
            ? new()
            {
                Shifted = new() { By = like.By, Severity = claim },
            }
            : null;

    private static Severity? Scaled(
        Contracts.V1.ScaledSeverity like,
        double mean,
        double variance
    ) =>
        Of(like.Severity, mean / like.By, variance / (like.By * like.By)) is { } claim
            ? new()
            {
                Scaled = new() { By = like.By, Severity = claim },
            }
            : null;
}

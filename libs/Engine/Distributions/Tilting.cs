using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Distributions;

/// <summary>
/// Exponential tilting of the severities for which it is exact: gamma laws, and discrete ones with
/// an upper end.
/// </summary>
internal static class Tilting
{
    public const string Obstacle =
        "Only constant, discrete, exponential and gamma losses can be tilted.";

    public static bool Serves(Severity law) =>
        law is Gamma || (law.IsDiscrete && double.IsFinite(law.Largest));

    /// <summary>E[exp(theta X)] - 1.</summary>
    public static double Growth(Severity law, double theta)
    {
        (double mean, double variance, _) = law.Cumulants;
        if (variance == 0)
        {
            return Special.ExpMinusOne(theta * mean);
        }

        if (law is not Gamma)
        {
            return law.AtomMasses.Sum(atom => atom.Mass * Special.ExpMinusOne(theta * atom.Value));
        }

        double shape = mean * mean / variance;
        return theta * variance < mean
            ? Special.ExpMinusOne(-shape * Special.LogOnePlus(-theta * variance / mean))
            : double.PositiveInfinity;
    }

    public static Severity Of(Severity law, double theta)
    {
        (double mean, double variance, _) = law.Cumulants;
        return law switch
        {
            _ when variance == 0 => law,
            Gamma => new Gamma(mean * mean / variance, variance / (mean - (theta * variance))),
            _ => new Discrete(
                [.. law.AtomMasses.Select(atom => atom.Value)],
                [.. law.AtomMasses.Select(atom => atom.Mass * Math.Exp(theta * atom.Value))]
            ),
        };
    }
}

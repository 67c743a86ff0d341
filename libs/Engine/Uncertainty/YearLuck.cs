using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Uncertainty;

/// <summary>
/// The random numbers behind one year's common factor. They give a factor of any variance, and it
/// moves smoothly with that variance.
/// </summary>
/// <param name="Score">Standard normal.</param>
internal readonly record struct YearLuck(double Score, double Uniform)
{
    // The approximation's cube would turn negative in one year of 300, at a shape of 1.
    private const double LeastRoot = 0.01;

    public static YearLuck[] Of(int years, ref RandomStream stream)
    {
        var luck = new YearLuck[years];
        for (int t = 0; t < years; t++)
        {
            luck[t] = new YearLuck(stream.NextNormal(), stream.NextUniform());
        }

        return luck;
    }

    /// <summary>
    /// A gamma factor of mean 1. Wilson and Hilferty's cube gives one of the shape k + 1, where it
    /// is close, and a uniform number to the power 1 / k takes that to the shape k.
    /// </summary>
    public double Gamma(double variance)
    {
        double ninth = variance / (1 + variance) / 9;
        double root = Math.Max(1 - ninth + (Score * Math.Sqrt(ninth)), LeastRoot);
        return (1 + variance) * root * root * root * Math.Pow(Uniform, variance);
    }
}

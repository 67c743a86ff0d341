using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>On (0, 1), with the mean a / (a + b).</summary>
internal sealed class Beta(double a, double b) : ContinuousSeverity
{
    // The cost of one claim, in plain draws.
    private const int DrawsPerClaim = 40;

    private readonly IncompleteBeta function = new(a, b);

    public override Cumulants Cumulants
    {
        get
        {
            double sum = a + b;
            double variance = a * b / (sum * sum * (sum + 1));
            return new Cumulants(a / sum, variance, 2 * variance * (b - a) / (sum * (sum + 2)));
        }
    }

    public override double Largest => 1;

    /// <summary>The variance must be below mean (1 - mean).</summary>
    public static Beta WithMoments(double mean, double variance)
    {
        double sum = (mean * (1 - mean) / variance) - 1;
        return new Beta(mean * sum, (1 - mean) * sum);
    }

    public override double Survival(double x) => function.At(x, 1 - x).Upper;

    public override double LimitedMean(double x)
    {
        BetaSides at = function.At(x, 1 - x);
        return (((a * at.Lower) - at.Term) / (a + b)) + (x * at.Upper);
    }

    public override double StopLoss(double x)
    {
        BetaSides at = function.At(x, 1 - x);
        return Math.Max((((a / (a + b)) - x) * at.Upper) + (at.Term / (a + b)), 0);
    }

    public override double DrawsFor(double claims) => DrawsPerClaim * claims;

    public override void SampleClaims(ref RandomStream stream, Span<double> claims)
    {
        foreach (ref double claim in claims)
        {
            claim = Variates.Beta(ref stream, a, b);
        }
    }
}

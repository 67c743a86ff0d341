using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>With the variance mean^3 / shape.</summary>
internal sealed class InverseGaussian(double mean, double shape) : ContinuousSeverity
{
    public override Cumulants Cumulants
    {
        get
        {
            double variance = mean * mean * (mean / shape);
            return new Cumulants(mean, variance, 3 * variance * (variance / mean));
        }
    }

    public override double Survival(double x) =>
        x <= 0 ? 1 : Math.Max(Special.NormalSurvival(Score(x)) - Reflected(x), 0);

    public override double LimitedMean(double x) =>
        x <= 0
            ? 0
            : (mean * (Special.NormalSurvival(-Score(x)) - Reflected(x))) + (x * Survival(x));

    public override double StopLoss(double x) =>
        x <= 0
            ? mean
            : Math.Max(
                ((mean - x) * Special.NormalSurvival(Score(x))) + ((mean + x) * Reflected(x)),
                0
            );

    public override double DrawsFor(double claims) => 10 * claims;

    public override void SampleClaims(ref RandomStream stream, Span<double> claims)
    {
        foreach (ref double claim in claims)
        {
            claim = Variates.InverseGaussian(ref stream, mean, shape);
        }
    }

    private double Score(double x) => Math.Sqrt(shape / x) * ((x / mean) - 1);

    // exp(2 shape / mean) P(Z > far score), through Mills' ratio so that the two factors cannot
    // overflow.
    private double Reflected(double x)
    {
        double near = Score(x);
        return Math.Exp((-near * near / 2) - Special.HalfLogTwoPi)
            * Special.MillsRatio(Math.Sqrt(shape / x) * ((x / mean) + 1));
    }
}

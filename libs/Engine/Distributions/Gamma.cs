using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>With shape 1, the exponential law.</summary>
internal sealed class Gamma(double shape, double scale) : ContinuousSeverity
{
    // A sum of claims is one gamma variate, at the cost of so many plain draws.
    private const int DrawsPerSum = 20;

    public override Cumulants Cumulants =>
        new(shape * scale, shape * scale * scale, 2 * shape * scale * scale * scale);

    public override double Survival(double x) => IncompleteGamma.At(shape, x / scale).Upper;

    public override double LimitedMean(double x) =>
        (shape * scale * IncompleteGamma.At(shape + 1, x / scale).Lower) + (x * Survival(x));

    public override double StopLoss(double x)
    {
        var at = IncompleteGamma.At(shape, x / scale);
        return (((shape * scale) - x) * at.Upper) + (scale * at.Term);
    }

    public override double DrawsFor(double claims) => DrawsPerSum * Math.Min(claims, 1);

    public override void SampleClaims(ref RandomStream stream, Span<double> claims)
    {
        GammaRuns.Fill(ref stream, shape, claims);
        foreach (ref double claim in claims)
        {
            claim *= scale;
        }
    }

    // A sum of gamma claims is one gamma variable.
    public override void SampleSums(
        ReadOnlySpan<long> counts,
        Span<RandomStream> streams,
        Span<double> sums,
        CancellationToken cancellation
    )
    {
        for (int trial = 0; trial < counts.Length; trial++)
        {
            sums[trial] =
                counts[trial] == 0
                    ? 0
                    : scale * Variates.Gamma(ref streams[trial], counts[trial] * shape);
        }
    }
}

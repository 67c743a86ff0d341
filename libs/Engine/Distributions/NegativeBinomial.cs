using System.Numerics;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>Poisson with a gamma mean of this size (shape) and scale.</summary>
internal sealed class NegativeBinomial(double size, double scale)
    : DivisibleFrequency,
        ICumulativeCount
{
    public static NegativeBinomial WithMoments(double mean, double variance)
    {
        double scale = (variance - mean) / mean;
        return new NegativeBinomial(mean / scale, scale);
    }

    public override Cumulants Cumulants
    {
        get
        {
            double variance = size * scale * (1 + scale);
            return new Cumulants(size * scale, variance, variance * (1 + (2 * scale)));
        }
    }

    private ExtendedCount Cluster => field ??= ExtendedCount.Cluster(1, scale);

    public override double[] CumulantsUpTo(int order) =>
        CumulantSeries.Compound(
            CumulantSeries.OfGamma(size * scale, size * scale * scale, order),
            new Poisson(1).CumulantsUpTo(order)
        );

    public override Complex LogGenerating(Complex drift) =>
        -size * Special.LogOnePlus(-scale * drift);

    public override Complex PalmFactor(Complex drift) => Complex.One / (1 - (scale * drift));

    public override double[] Compound(ClaimMasses claim, CancellationToken cancellation) =>
        WithSize(size, claim, cancellation);

    // With the convolution that follows, this is the recursion for the logarithmic clusters.
    public override double[] PalmSeries(ClaimMasses claim, CancellationToken cancellation) =>
        WithSize(1, claim, cancellation);

    public override DivisibleFrequency Power(double exponent) =>
        new NegativeBinomial(exponent * size, scale);

    // It keeps its size: Li and Ferrara's (2.2).
    public override Frequency Scaled(double factor) => new NegativeBinomial(size, factor * scale);

    public override long Sample(ref RandomStream stream) =>
        Variates.Poisson(ref stream, scale * Variates.Gamma(ref stream, size));

    public override double DrawPositive(ref RandomStream stream)
    {
        double clusters = size * Kernel.LogOnePlus(scale);
        return clusters > 1
            ? base.DrawPositive(ref stream)
            : SumOfClusters(ref stream, Variates.PositivePoisson(ref stream, clusters), Cluster);
    }

    public Chance AtMost(long count)
    {
        BetaSides sides = new IncompleteBeta(count + 1, size).At(
            scale / (1 + scale),
            1 / (1 + scale)
        );
        return new Chance(sides.Upper, sides.Lower);
    }

    private double[] WithSize(double power, ClaimMasses claim, CancellationToken cancellation) =>
        claim.NegativePower(
            power,
            scale / (1 + (scale * claim.Positive)),
            -power * Special.LogOnePlus(scale * claim.Positive),
            cancellation
        );
}

using System.Numerics;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

internal sealed class Poisson(double mean) : DivisibleFrequency, ICumulativeCount
{
    public override Cumulants Cumulants => new(mean, mean, mean);

    public override double[] CumulantsUpTo(int order) => [0, .. Enumerable.Repeat(mean, order)];

    public override Complex LogGenerating(Complex drift) => mean * drift;

    public override Complex PalmFactor(Complex drift) => Complex.One;

    public override double[]? PalmSeries(ClaimMasses claim, CancellationToken cancellation) => null;

    public override DivisibleFrequency Power(double exponent) => new Poisson(exponent * mean);

    public override Frequency Scaled(double factor) => new Poisson(factor * mean);

    public override long Sample(ref RandomStream stream) => Variates.Poisson(ref stream, mean);

    public override double DrawScaled(double factor, ref RandomStream stream) =>
        Variates.Poisson(ref stream, factor * mean);

    public override double DrawPositive(ref RandomStream stream) =>
        Variates.PositivePoisson(ref stream, mean);

    public Chance AtMost(long count)
    {
        var sides = IncompleteGamma.At(count + 1, mean);
        return new Chance(sides.Upper, sides.Lower);
    }
}

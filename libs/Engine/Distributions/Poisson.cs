using System.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

internal sealed class Poisson(double mean) : Frequency
{
    public override Cumulants Cumulants => new(mean, mean, mean);

    public override Complex LogGenerating(Complex drift) => mean * drift;

    public override Complex PalmFactor(Complex drift) => Complex.One;

    public override Frequency Scaled(double factor) => new Poisson(factor * mean);

    public override long Sample(ref RandomStream stream) => Variates.Poisson(ref stream, mean);
}

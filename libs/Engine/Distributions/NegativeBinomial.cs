using System.Numerics;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>Poisson with a gamma mean of this size (shape) and scale.</summary>
internal sealed class NegativeBinomial(double size, double scale) : Frequency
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

    public override Complex LogGenerating(Complex drift) => -size * Special.LogOnePlus(-scale * drift);

    public override Complex PalmFactor(Complex drift) => Complex.One / (1 - (scale * drift));

    // It keeps its size: Li and Ferrara's (2.2).
    public override Frequency Scaled(double factor) => new NegativeBinomial(size, factor * scale);

    public override long Sample(ref RandomStream stream) => Variates.Poisson(ref stream, scale * Variates.Gamma(ref stream, size));
}

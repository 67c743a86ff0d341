using System.Numerics;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

internal sealed class Binomial(long trials, double probability) : Frequency
{
    public override Cumulants Cumulants
    {
        get
        {
            double variance = trials * probability * (1 - probability);
            return new Cumulants(trials * probability, variance, variance * (1 - (2 * probability)));
        }
    }

    public override Complex LogGenerating(Complex drift) => trials * Special.LogOnePlus(probability * drift);

    // Through the same logarithm as G, so that the two cancel even where one trial's function is 0.
    public override Complex PalmFactor(Complex drift) => Complex.Exp(-Special.LogOnePlus(probability * drift));

    public override Frequency Scaled(double factor) => new Binomial(trials, Math.Min(factor * probability, 1));

    public override long Sample(ref RandomStream stream) => Variates.Binomial(ref stream, trials, probability);
}

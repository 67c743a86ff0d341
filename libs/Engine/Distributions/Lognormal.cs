using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Engine.Distributions;

internal sealed class Lognormal(double mu, double sigma) : InvertibleSeverity
{
    private readonly double mean = Math.Exp(mu + (sigma * sigma / 2));

    public override Cumulants Cumulants
    {
        get
        {
            double spread = Special.ExpMinusOne(sigma * sigma);
            double variance = mean * mean * spread;
            return new Cumulants(mean, variance, variance * mean * spread * (spread + 3));
        }
    }

    public override double Survival(double x) => Special.NormalSurvival(Score(x));

    public override double InverseSurvival(double probability) =>
        Math.Exp(mu - (sigma * MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, probability)));

    public override double LimitedMean(double x)
    {
        double z = Score(x);
        return (mean * Special.NormalSurvival(sigma - z)) + (x * Special.NormalSurvival(z));
    }

    public override double StopLoss(double x)
    {
        double z = Score(x);
        return (mean * Special.NormalSurvival(z - sigma)) - (x * Special.NormalSurvival(z));
    }

    public override void InvertSurvival(Span<double> values)
    {
        Kernel.Apply(default(InverseNormalKernel), values);
        Kernel.Apply(new ExpKernel(sigma, mu), values);
    }

    protected override void Transform(Span<double> uniforms) =>
        NormalPairs.Apply(new ExpKernel(sigma, mu), uniforms);

    private double Score(double x) => (Math.Log(x) - mu) / sigma;
}

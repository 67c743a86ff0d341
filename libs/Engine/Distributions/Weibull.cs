using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Engine.Distributions;

internal sealed class Weibull(double shape, double scale) : InvertibleSeverity
{
    private const double NegligibleHazard = 1e-17;

    private readonly double mean = scale * Special.Gamma(1 + (1 / shape));

    public override Cumulants Cumulants
    {
        get
        {
            double variance = (scale * scale * Special.Gamma(1 + (2 / shape))) - (mean * mean);
            double cube = scale * scale * scale * Special.Gamma(1 + (3 / shape));
            return new Cumulants(mean, variance, cube - (mean * ((3 * variance) + (mean * mean))));
        }
    }

    public override double Survival(double x) => Math.Exp(-Hazard(x));

    public override double InverseSurvival(double probability) =>
        scale * Math.Pow(-Math.Log(probability), 1 / shape);

    // The hazard of a steep law underflows well below the scale, where no claim falls.
    public override double LimitedMean(double x) =>
        Hazard(x) < NegligibleHazard ? x : mean * IncompleteGamma.At(1 / shape, Hazard(x)).Lower;

    public override double StopLoss(double x) =>
        Hazard(x) < NegligibleHazard
            ? mean - x
            : mean * IncompleteGamma.At(1 / shape, Hazard(x)).Upper;

    public override void InvertSurvival(Span<double> values)
    {
        Kernel.Apply(new LogKernel(-1), values);
        Kernel.Apply(new LogKernel(1 / shape), values);
        Kernel.Apply(new ExpKernel(1, Kernel.Log(scale)), values);
    }

    private double Hazard(double x) => Math.Pow(x / scale, shape);
}

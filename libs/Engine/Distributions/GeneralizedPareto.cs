using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Engine.Distributions;

/// <summary>
/// P(X > x) = (1 + shape (x - location) / scale)^(-1 / shape). The Lomax, Pareto and uniform
/// laws are special cases.
/// </summary>
internal sealed class GeneralizedPareto(double shape, double scale, double location)
    : InvertibleSeverity
{
    // At this shape the formulas equal their exponential limit to the last bit.
    private readonly double shape = Math.Abs(shape) < 1e-100 ? 1e-100 : shape;

    public static GeneralizedPareto Lomax(double index, double scale) =>
        new(1 / index, scale / index, 0);

    public static GeneralizedPareto Pareto(double index, double minimum) =>
        new(1 / index, minimum / index, minimum);

    public static GeneralizedPareto Uniform(double minimum, double maximum) =>
        new(-1, maximum - minimum, minimum);

    public override Cumulants Cumulants
    {
        get
        {
            double excess = scale / (1 - shape);
            double variance = excess * excess / (1 - (2 * shape));
            double third = 2 * (1 + shape) * excess * variance / (1 - (3 * shape));
            return new Cumulants(
                IfFinite(1, location + excess),
                IfFinite(2, variance),
                IfFinite(3, third)
            );
        }
    }

    public override double Largest =>
        shape < 0 ? location - (scale / shape) : double.PositiveInfinity;

    public override double TailIndex => shape > 0 ? 1 / shape : double.PositiveInfinity;

    public override double Survival(double x) => Math.Exp(-Hazard(x));

    public override double InverseSurvival(double probability) =>
        location + (scale / shape * Special.ExpMinusOne(-shape * Math.Log(probability)));

    public override double LimitedMean(double x)
    {
        if (x <= location)
        {
            return x;
        }

        double hazard = Hazard(x);
        return location
            + (
                scale
                * (shape == 1 ? hazard : Special.ExpMinusOne((shape - 1) * hazard) / (shape - 1))
            );
    }

    public override double StopLoss(double x) =>
        Math.Max(location - x, 0) + (scale / (1 - shape) * Math.Exp((shape - 1) * Hazard(x)));

    public override void InvertSurvival(Span<double> values)
    {
        Kernel.Apply(new LogKernel(-shape), values);
        Kernel.Apply(new ExpMinusOneKernel(scale / shape, location), values);
    }

    private double IfFinite(int order, double moment) =>
        order * shape < 1 ? moment : double.PositiveInfinity;

    // Infinite beyond the end that a negative shape gives the law.
    private double Hazard(double x) =>
        Special.LogOnePlus(Math.Max(shape * Math.Max(x - location, 0) / scale, -1)) / shape;
}

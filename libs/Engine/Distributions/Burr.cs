using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Engine.Distributions;

/// <summary>
/// P(X > x) = (1 + (x / scale)^power)^-shape. With shape 1, the log-logistic law.
/// </summary>
internal sealed class Burr(double shape, double power, double scale) : InvertibleSeverity
{
    // Below it no claim falls.
    private const double NegligibleHazard = 1e-20;

    private readonly double mean = Moment(1, shape, power, scale);
    private readonly IncompleteBeta? partial =
        shape * power > 1 ? new(1 / power, shape - (1 / power)) : null;

    public override Cumulants Cumulants =>
        new LayerMoments(
            mean,
            Moment(2, shape, power, scale),
            Moment(3, shape, power, scale)
        ).Cumulants;

    public override double TailIndex => shape * power;

    public override double Survival(double x)
    {
        double log = power * Math.Log(Math.Max(x, 0) / scale);
        return Math.Exp(-shape * Logs.OfOnePlusExp(log));
    }

    public override double InverseSurvival(double probability)
    {
        double hazard = -Math.Log(probability) / shape;
        return scale
            * (
                hazard > Logs.SwampsOne
                    ? Math.Exp(hazard / power)
                    : Math.Pow(Special.ExpMinusOne(hazard), 1 / power)
            );
    }

    public override double LimitedMean(double x)
    {
        if (partial is null)
        {
            return Integral(0, x);
        }

        return Math.Pow(x / scale, power) < NegligibleHazard ? x : mean * Tails(x).Lower;
    }

    public override double StopLoss(double x) =>
        Math.Pow(x / scale, power) < NegligibleHazard ? mean - x : mean * Tails(x).Upper;

    // Without a mean the incomplete beta function has a negative parameter.
    protected override double? PanelScale => partial is null ? scale : null;

    public override void Discretise(double step, Span<double> survival) =>
        DiscretiseByIntegrals(step, survival);

    public override void InvertSurvival(Span<double> values)
    {
        Kernel.Apply(new LogKernel(-1 / shape), values);
        Kernel.Apply(new ExpMinusOneKernel(1, 0), values);
        Kernel.Apply(new LogKernel(1 / power), values);
        Kernel.Apply(new ExpKernel(1, Kernel.Log(scale)), values);
    }

    private static double Moment(int order, double shape, double power, double scale) =>
        order >= shape * power
            ? double.PositiveInfinity
            : Math.Pow(scale, order)
                * Math.Exp(
                    Special.LogGamma(1 + (order / power))
                        + Special.LogGamma(shape - (order / power))
                        - Special.LogGamma(shape)
                );

    private BetaSides Tails(double x)
    {
        double odds = Math.Pow(x / scale, power);
        return partial!.At(1 / (1 + (1 / odds)), 1 / (1 + odds));
    }
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>The scale over a gamma variable of this shape, which is the tail index.</summary>
internal sealed class InverseGamma(double shape, double scale) : ContinuousSeverity
{
    // The closed forms divide by shape - 1, and lose their digits below this.
    private const double LeastClosedShape = 1.01;

    // The cost of one claim, in plain draws.
    private const int DrawsPerClaim = 20;

    public override Cumulants Cumulants
    {
        get
        {
            double variance = Mean * Mean / (shape - 2);
            double third = 4 * Mean * variance / (shape - 3);
            return new Cumulants(IfFinite(1, Mean), IfFinite(2, variance), IfFinite(3, third));
        }
    }

    public override double TailIndex => shape;

    private double Mean => scale / (shape - 1);

    public override double Survival(double x) =>
        x <= 0 ? 1 : IncompleteGamma.At(shape, scale / x).Lower;

    public override double LimitedMean(double x) =>
        shape < LeastClosedShape
            ? Integral(0, x)
            : (Mean * IncompleteGamma.At(shape - 1, scale / x).Upper) + (x * Survival(x));

    public override double StopLoss(double x) =>
        Math.Max((Mean * IncompleteGamma.At(shape - 1, scale / x).Lower) - (x * Survival(x)), 0);

    protected override double? PanelScale => shape < LeastClosedShape ? scale : null;

    public override void Discretise(double step, Span<double> survival)
    {
        if (shape < LeastClosedShape)
        {
            DiscretiseByIntegrals(step, survival);
        }
        else
        {
            base.Discretise(step, survival);
        }
    }

    public override double DrawsFor(double claims) => DrawsPerClaim * claims;

    public override void SampleClaims(ref RandomStream stream, Span<double> claims)
    {
        foreach (ref double claim in claims)
        {
            claim = scale / Variates.Gamma(ref stream, shape);
        }
    }

    private double IfFinite(int order, double moment) =>
        order < shape ? moment : double.PositiveInfinity;
}

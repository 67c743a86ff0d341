using System.Numerics;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>Two independent counts with finite, positive means, added.</summary>
internal sealed class SumOfCounts(DivisibleFrequency first, DivisibleFrequency second)
    : DivisibleFrequency
{
    private readonly double firstShare = first.PalmScale / (first.PalmScale + second.PalmScale);

    public override Cumulants Cumulants => first.Cumulants + second.Cumulants;

    public override double Draws => first.Draws + second.Draws;

    public override Complex LogGenerating(Complex drift) =>
        first.LogGenerating(drift) + second.LogGenerating(drift);

    public override Complex PalmFactor(Complex drift) =>
        (firstShare * first.PalmFactor(drift)) + ((1 - firstShare) * second.PalmFactor(drift));

    public override double[] PalmSeries(ClaimMasses claim, CancellationToken cancellation) =>
        Series.Add(
            Series.Scale(
                first.PalmSeries(claim, cancellation) ?? Series.One(claim.Points),
                firstShare
            ),
            second.PalmSeries(claim, cancellation) ?? Series.One(claim.Points),
            second.PalmScale / PalmScale
        );

    public override DivisibleFrequency Power(double exponent) =>
        new SumOfCounts(first.Power(exponent), second.Power(exponent));

    public override Frequency Scaled(double factor) =>
        factor == 0
            ? new Poisson(0)
            : new SumOfCounts(
                (DivisibleFrequency)first.Scaled(factor)!,
                (DivisibleFrequency)second.Scaled(factor)!
            );

    public override long Sample(ref RandomStream stream) =>
        first.Sample(ref stream) + second.Sample(ref stream);

    public override double DrawPositive(ref RandomStream stream)
    {
        double firstIsPositive =
            Special.ExpMinusOne(first.LogGenerating(-1).Real)
            / Special.ExpMinusOne(LogGenerating(-1).Real);
        return stream.NextUniform() < firstIsPositive
            ? first.DrawPositive(ref stream) + second.Draw(ref stream)
            : second.DrawPositive(ref stream);
    }
}

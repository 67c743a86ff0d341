using System.Numerics;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>
/// A count that can be positive, with P(N = 0) set and its other probabilities kept in proportion.
/// </summary>
internal sealed class ZeroModified : Frequency
{
    // A count with so small a chance of 0 has none to take away.
    private const int LogNegligible = -300;

    private readonly Frequency count;
    private readonly double zero;
    private readonly double logOwnZero;
    private readonly double weight;

    public ZeroModified(Frequency count, double zero)
    {
        this.count = count;
        this.zero = zero;
        logOwnZero = count.LogGenerating(-1).Real;
        weight = (1 - zero) / -Special.ExpMinusOne(logOwnZero);
    }

    public override Cumulants Cumulants
    {
        get
        {
            (double mean, double variance, double third) = count.Cumulants;
            if (weight == 0)
            {
                return default;
            }

            double spread = weight * (1 - weight) * mean;
            double ownVariance = Math.Max((weight * variance) + (spread * mean), 0);
            double ownThird =
                (weight * third) + (spread * ((3 * variance) + ((1 - (2 * weight)) * mean * mean)));
            return new Cumulants(
                weight * mean,
                double.IsInfinity(variance) ? variance : ownVariance,
                double.IsInfinity(third) ? third : ownThird
            );
        }
    }

    public override double PalmScale => weight * count.PalmScale;

    public override double TailIndex => zero < 1 ? count.TailIndex : double.PositiveInfinity;

    public override double Draws => 2 * count.Draws;

    public override Complex LogGenerating(Complex drift) => FromOwn(count.LogGenerating(drift));

    public override Complex PalmFactor(Complex drift)
    {
        Complex own = count.LogGenerating(drift);
        return count.PalmFactor(drift) * Complex.Exp(own - FromOwn(own));
    }

    public override double[] Compound(ClaimMasses claim, CancellationToken cancellation)
    {
        double[] law = Series.Scale(count.Compound(claim, cancellation), weight);
        double ownZero =
            logOwnZero < LogNegligible
                ? law[0]
                : weight
                    * Math.Exp(logOwnZero)
                    * Special.ExpMinusOne(count.LogGenerating(-claim.Positive).Real - logOwnZero);
        law[0] = zero + (claim.Values[0] > 0 ? ownZero : 0);
        return law;
    }

    public override double[] CompoundOthers(ClaimMasses claim, CancellationToken cancellation) =>
        count.CompoundOthers(claim, cancellation);

    public override Frequency Scaled(double factor) =>
        factor == 1 ? this : new ZeroModified(count, Math.Max(1 - (factor * (1 - zero)), 0));

    public override long Sample(ref RandomStream stream) => AsLong(Draw(ref stream));

    public override double Draw(ref RandomStream stream) =>
        stream.NextUniform() < zero ? 0 : count.DrawPositive(ref stream);

    // G = zero + weight (own G - own zero). The difference is taken with the larger term factored
    // out, so that a tiny G keeps its digits, which the bound on a grid's start relies on.
    private Complex FromOwn(Complex own)
    {
        Complex nearOne = weight * Special.ExpMinusOne(own);
        if (nearOne.Magnitude < 0.5)
        {
            return Special.LogOnePlus(nearOne);
        }

        bool isOwnLarger = own.Real > logOwnZero;
        Complex larger = isOwnLarger ? own : logOwnZero;
        Complex rest =
            weight
            * (
                isOwnLarger
                    ? -Special.ExpMinusOne(logOwnZero - own)
                    : Special.ExpMinusOne(own - logOwnZero)
            );
        return zero == 0
            ? larger + Logs.Floored(rest)
            : Logs.Floored(zero + (rest * Complex.Exp(larger)));
    }
}

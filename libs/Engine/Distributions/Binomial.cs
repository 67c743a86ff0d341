using System.Numerics;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

internal sealed class Binomial(long trials, double probability) : Frequency, ICumulativeCount
{
    // The recursion divides by it.
    private const double LeastChanceOfNone = 1e-100;

    public override Cumulants Cumulants
    {
        get
        {
            double variance = trials * probability * (1 - probability);
            return new Cumulants(
                trials * probability,
                variance,
                variance * (1 - (2 * probability))
            );
        }
    }

    public long Trials => trials;

    public double Probability => probability;

    public override double[] CumulantsUpTo(int order) =>
        Series.Scale(
            CumulantSeries.FromMoments([1, .. Enumerable.Repeat(probability, order)]),
            trials
        );

    public override Complex LogGenerating(Complex drift) =>
        trials * Special.LogOnePlus(probability * drift);

    // Through the same logarithm as G, so that the two cancel even where one trial's function is 0.
    public override Complex PalmFactor(Complex drift) =>
        Complex.Exp(-Special.LogOnePlus(probability * drift));

    public override double[] Compound(ClaimMasses claim, CancellationToken cancellation) =>
        Power(trials, claim, cancellation);

    public override double[] CompoundOthers(ClaimMasses claim, CancellationToken cancellation) =>
        Power(trials - 1, claim, cancellation);

    /// <summary>How many times <see cref="Compound"/> multiplies one rounding error.</summary>
    public double Roundings(int points) =>
        Math.Min(trials, Math.Max(2.0 * points, 2 * trials * probability));

    public override Frequency Scaled(double factor) =>
        new Binomial(trials, Math.Min(factor * probability, 1));

    public override long Sample(ref RandomStream stream) =>
        Variates.Binomial(ref stream, trials, probability);

    // The first success, and those in the trials after it.
    public override double DrawPositive(ref RandomStream stream)
    {
        if (trials * probability >= 1)
        {
            return base.DrawPositive(ref stream);
        }

        double logFailure = Kernel.LogOnePlus(-probability);
        double failures = Math.Floor(
            Kernel.LogOnePlus(stream.NextUniform() * Kernel.ExpMinusOne(trials * logFailure))
                / logFailure
        );
        return 1
            + Variates.Binomial(ref stream, Math.Max(trials - 1 - (long)failures, 0), probability);
    }

    public Chance AtMost(long count)
    {
        if (count >= trials)
        {
            return Chance.One;
        }

        BetaSides sides = new IncompleteBeta(count + 1, trials - count).At(
            probability,
            1 - probability
        );
        return new Chance(sides.Upper, sides.Lower);
    }

    // Panjer's recursion subtracts, and is safe only well short of the number of trials. Otherwise
    // one trial's law is raised to its power by squaring.
    private double[] Power(long exponent, ClaimMasses claim, CancellationToken cancellation)
    {
        double none = 1 - probability + (probability * claim.Values[0]);
        if (exponent >= 2L * claim.Points && none > LeastChanceOfNone)
        {
            double logNone =
                none > 0.5 ? Special.LogOnePlus(-probability * claim.Positive) : Math.Log(none);
            return Series.Solve(
                claim.SizeBiased(exponent * probability / none),
                claim.AboveZero(-probability / none),
                exponent * logNone,
                cancellation
            );
        }

        double[] square = claim.AboveZero(probability);
        square[0] = none;
        double[]? power = null;
        for (; exponent > 0; exponent /= 2)
        {
            if (exponent % 2 == 1)
            {
                power = power is null ? square : Series.Multiply(power, square, cancellation);
            }

            square = exponent > 1 ? Series.Multiply(square, square, cancellation) : square;
        }

        return power ?? Series.One(claim.Points);
    }
}

using System.Numerics;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>
/// The law of a count N. Its generating function G takes the drift z - 1 in place of z, because
/// adding the 1 would lose the digits that a large mean brings back.
/// </summary>
internal abstract class Frequency
{
    /// <summary>
    /// A count with no variance can be beyond any computer, so at most this many of its claims are
    /// drawn.
    /// </summary>
    public const int MostHeavyClaims = 1 << 17;

    private const double MostLong = 9e18;

    public abstract Cumulants Cumulants { get; }

    /// <summary>
    /// The mean, or a finite stand-in, by which <see cref="PalmFactor"/> is divided.
    /// </summary>
    public virtual double PalmScale => Cumulants.Mean;

    /// <summary>The moments of this order and above are infinite.</summary>
    public virtual double TailIndex => double.PositiveInfinity;

    public bool IsHeavy => double.IsInfinity(Cumulants.Variance);

    /// <summary>The mean, with a heavy count held to about <see cref="MostHeavyClaims"/>.</summary>
    public double TypicalCount =>
        IsHeavy
            ? -Special.ExpMinusOne(LogGenerating(-1.0 / MostHeavyClaims).Real) * MostHeavyClaims
            : Cumulants.Mean;

    /// <summary>The cost of one count, in claims.</summary>
    public virtual double Draws => 10;

    /// <summary>Indexed by order. Null if the family has no formula for them.</summary>
    public virtual double[]? CumulantsUpTo(int order) => null;

    /// <summary>ln G(1 + drift).</summary>
    public abstract Complex LogGenerating(Complex drift);

    /// <summary>
    /// G' / (G E[N]) at 1 + drift. Times G, it generates the number of claims besides a given one.
    /// </summary>
    public abstract Complex PalmFactor(Complex drift);

    /// <summary>
    /// The law of the sum of the claims, by sums of non-negative terms. Some claim must be
    /// positive.
    /// </summary>
    public abstract double[] Compound(ClaimMasses claim, CancellationToken cancellation);

    /// <summary>The same for the claims besides a given one: the series of G' / E[N].</summary>
    public abstract double[] CompoundOthers(ClaimMasses claim, CancellationToken cancellation);

    /// <summary>
    /// The law with its mean times a factor, as far as the family allows. Null if it does not.
    /// </summary>
    public abstract Frequency? Scaled(double factor);

    public abstract long Sample(ref RandomStream stream);

    /// <summary>The same draw, for a count that may not fit a long.</summary>
    public virtual double Draw(ref RandomStream stream) => Sample(ref stream);

    /// <summary>A draw of <see cref="Scaled"/>, which must exist.</summary>
    public virtual double DrawScaled(double factor, ref RandomStream stream) =>
        Scaled(factor)!.Draw(ref stream);

    /// <summary>
    /// A draw given that it is positive. By rejection, so a family whose zero can be almost sure
    /// has its own.
    /// </summary>
    public virtual double DrawPositive(ref RandomStream stream)
    {
        while (true)
        {
            if (Draw(ref stream) is > 0 and var count)
            {
                return count;
            }
        }
    }

    protected static long AsLong(double count) => (long)Math.Min(count, MostLong);
}

/// <summary>
/// An infinitely divisible count: a Poisson number of clusters. The logarithm of its compound's
/// generating function has non-negative coefficients, so any number of such compounds need one
/// Panjer recursion between them.
/// </summary>
internal abstract class DivisibleFrequency : Frequency
{
    /// <summary>The law whose generating function is G to this power.</summary>
    public abstract DivisibleFrequency Power(double exponent);

    /// <summary>The series of <see cref="Frequency.PalmFactor"/>. Null for 1.</summary>
    public abstract double[]? PalmSeries(ClaimMasses claim, CancellationToken cancellation);

    /// <summary>n times the n-th coefficient of the compound's ln G.</summary>
    public double[] LogDerivative(ClaimMasses claim, CancellationToken cancellation)
    {
        double[] biased = claim.SizeBiased(PalmScale);
        return PalmSeries(claim, cancellation) is { } palm
            ? Series.Multiply(biased, palm, cancellation)
            : biased;
    }

    public override double[] Compound(ClaimMasses claim, CancellationToken cancellation) =>
        Series.Solve(
            LogDerivative(claim, cancellation),
            null,
            LogGenerating(-claim.Positive).Real,
            cancellation
        );

    public sealed override double[] CompoundOthers(
        ClaimMasses claim,
        CancellationToken cancellation
    )
    {
        double[] law = Compound(claim, cancellation);
        return PalmSeries(claim, cancellation) is { } palm
            ? Series.Multiply(law, palm, cancellation)
            : law;
    }

    protected static double SumOfClusters(
        ref RandomStream stream,
        double clusters,
        Frequency cluster
    )
    {
        double count = 0;
        for (; clusters > 0; clusters--)
        {
            count += cluster.Draw(ref stream);
        }

        return count;
    }
}

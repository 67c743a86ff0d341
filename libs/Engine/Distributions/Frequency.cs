using System.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>
/// The law of a count N. Its generating function G takes the drift z - 1 in place of z, because adding the 1
/// would lose the digits that a large mean brings back.
/// </summary>
internal abstract class Frequency
{
    public abstract Cumulants Cumulants { get; }

    /// <summary>ln G(1 + drift).</summary>
    public abstract Complex LogGenerating(Complex drift);

    /// <summary>G' / (G E[N]) at 1 + drift. Times G, it generates the number of claims besides a given one.</summary>
    public abstract Complex PalmFactor(Complex drift);

    /// <summary>The law with its mean times a factor, as far as the family allows. Null if it does not.</summary>
    public virtual Frequency? Scaled(double factor) => factor == 1 ? this : factor == 0 ? new Poisson(0) : null;

    public abstract long Sample(ref RandomStream stream);
}

using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>A claim size that can be put on a grid.</summary>
internal interface IDiscretisable
{
    /// <summary>
    /// Writes P(Y > k step) for k = 0, 1, ..., where Y is the claim split between its two neighbouring grid points
    /// so as to keep its mean. That is the average of the claim's survival function over each cell.
    /// </summary>
    void Discretise(double step, Span<double> survival);
}

/// <summary>The law of one claim, which is never negative.</summary>
internal abstract class Severity : IDiscretisable
{
    public abstract Cumulants Cumulants { get; }

    /// <summary>The values that have a probability of their own: all of a discrete law's, none of a continuous one's.</summary>
    public abstract IReadOnlyList<double> Atoms { get; }

    /// <summary>P(X > x).</summary>
    public abstract double Survival(double x);

    public abstract void Discretise(double step, Span<double> survival);

    /// <summary>About how many random draws the sum of this many claims takes.</summary>
    public virtual double DrawsFor(double claims) => claims;

    /// <summary>Writes, for each trial, the sum of its count of claims. A trial's sum does not depend on the others in the call.</summary>
    public abstract void SampleSums(ReadOnlySpan<long> counts, Span<RandomStream> streams, Span<double> sums, CancellationToken cancellation);
}

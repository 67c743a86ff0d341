using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models;

/// <summary>An immutable joint law of the units' losses. The engines share everything that is not asked for here.</summary>
internal interface ILossModel
{
    /// <summary>Of the total, from formulas. One that is finite but has none is NaN.</summary>
    Cumulants Cumulants { get; }

    /// <summary>The total's moments of this order and above are infinite.</summary>
    double TailIndex { get; }

    /// <summary>A lower bound on a variance that <see cref="Cumulants"/> does not have.</summary>
    double LeastVariance => 0;

    /// <summary>E[X_j] for each unit, from formulas.</summary>
    double[] UnitMeans { get; }

    /// <summary>The size of one loss of each unit; 0 for a unit that cannot lose.</summary>
    double[] TypicalLosses { get; }

    Support Support { get; }

    /// <summary>About how many random draws a trial takes.</summary>
    double DrawsPerTrial { get; }

    /// <summary>The most grid points that the analytic engine should spend on this model.</summary>
    int MostPoints => Limits.MostGridPoints;

    /// <summary>Its laws come from recursions, not from an FFT.</summary>
    bool Recurses => false;

    /// <summary>The relative error of the moments and the units' means, where they have no formula.</summary>
    double MomentError => Estimate.FormulaError;

    /// <summary>The model with its claims moved to the multiples of a step by a rule that does not keep their mean. Null if it has none.</summary>
    ILossModel? Discretised(double step, Distributions.RoundingRule rule) => null;

    IGridLaw LawOn(Grid grid, Workers workers);

    ITrialSampler Sampler(ulong seed);
}

/// <summary>
/// Losses that could all lie near the multiples of one amount. The total's law is then a comb, and grids that blur
/// its teeth agree with each other but not with the truth.
/// </summary>
/// <param name="Count">Their expected number.</param>
/// <param name="Sum">Their expected sum.</param>
/// <param name="Squares">The expected sum of their squares.</param>
internal readonly record struct Lumps(double Count, double Sum, double Squares)
{
    public static Lumps operator +(Lumps a, Lumps b) => new(a.Count + b.Count, a.Sum + b.Sum, a.Squares + b.Squares);

    /// <summary>How far such a comb could move a quantile unseen: the blur of rounding each loss, but at most half a tooth.</summary>
    public double Hidden(double quantile, double mean, double step)
    {
        double losses = Count * Math.Max(quantile / mean, 1);
        return Sum > 0 ? Math.Min(step * Math.Sqrt(losses) / 2, Squares / Sum / 2) : 0;
    }
}

/// <summary>Where the total has atoms.</summary>
/// <param name="Spacing">Every atom is a multiple of it. It is 0 if there is no such number, and infinite if the only atom is at 0.</param>
/// <param name="AtomMass">The probability of all atoms together.</param>
/// <param name="ZeroProbability">P(total = 0).</param>
/// <param name="IsDiscrete">There is nothing but atoms.</param>
/// <param name="Lumps">The losses that are discrete or nearly constant.</param>
/// <param name="IsRounded">The job set the spacing, so no other grid will do.</param>
internal sealed record Support(double Spacing, double AtomMass, double ZeroProbability, bool IsDiscrete, Lumps Lumps, bool IsRounded = false)
{
    /// <summary>The absolute error of <see cref="ZeroProbability"/>, where that has no formula.</summary>
    public double ZeroError { get; init; }

    public bool HasLattice => Spacing > 0 && double.IsFinite(Spacing);

    /// <summary>Whether there are atoms away from 0 that could hold a quantile.</summary>
    public bool HasAtoms => double.IsFinite(Spacing) && AtomMass > 1e-14;
}

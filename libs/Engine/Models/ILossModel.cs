using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models;

/// <summary>An immutable joint law of the units' losses. The engines share everything that is not asked for here.</summary>
internal interface ILossModel
{
    /// <summary>Of the total, from formulas.</summary>
    Cumulants Cumulants { get; }

    /// <summary>E[X_j] for each unit, from formulas.</summary>
    double[] UnitMeans { get; }

    /// <summary>The size of one loss of each unit; 0 for a unit that cannot lose.</summary>
    double[] TypicalLosses { get; }

    Support Support { get; }

    /// <summary>About how many random draws a trial takes.</summary>
    double DrawsPerTrial { get; }

    IGridLaw LawOn(Grid grid, Workers workers);

    ITrialSampler Sampler(ulong seed);
}

/// <summary>Where the total has atoms.</summary>
/// <param name="Spacing">Every atom is a multiple of it. It is 0 if there is no such number, and infinite if the only atom is at 0.</param>
/// <param name="AtomMass">The probability of all atoms together.</param>
/// <param name="ZeroProbability">P(total = 0).</param>
/// <param name="IsDiscrete">There is nothing but atoms.</param>
/// <param name="IsRounded">The job set the spacing, so no other grid will do.</param>
internal sealed record Support(double Spacing, double AtomMass, double ZeroProbability, bool IsDiscrete, bool IsRounded = false)
{
    public bool HasLattice => Spacing > 0 && double.IsFinite(Spacing);

    /// <summary>Whether there are atoms away from 0 that could hold a quantile.</summary>
    public bool HasAtoms => double.IsFinite(Spacing) && AtomMass > 1e-14;
}

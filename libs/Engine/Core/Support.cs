using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Core;

/// <summary>
/// Losses that could all lie near the multiples of one amount. The total's law is then a comb, and
/// grids that blur its teeth agree with each other but not with the truth.
/// </summary>
/// <param name="Count">Their expected number.</param>
/// <param name="Sum">Their expected sum.</param>
/// <param name="Squares">The expected sum of their squares.</param>
internal readonly record struct Lumps(double Count, double Sum, double Squares)
{
    // Losses that vary by more than a fifth of their mean leave no comb in a sum of several.
    private const double MostSquaredVariation = 0.04;

    public static bool IsNearlyConstant(double mean, double variance) =>
        variance < MostSquaredVariation * mean * mean;

    public static Lumps operator +(Lumps a, Lumps b) =>
        new(a.Count + b.Count, a.Sum + b.Sum, a.Squares + b.Squares);

    /// <summary>
    /// How far such a comb could move a quantile unseen: the blur of rounding each loss, but at
    /// most half a tooth.
    /// </summary>
    public double Hidden(double quantile, double mean, double step)
    {
        double losses = Count * Math.Max(quantile / mean, 1);
        return Sum > 0 ? Math.Min(step * Math.Sqrt(losses) / 2, Squares / Sum / 2) : 0;
    }
}

/// <summary>Where the total has atoms.</summary>
/// <param name="Spacing">
/// Every atom is a multiple of it. It is 0 if there is no such number, and infinite if the only
/// atom is at 0.
/// </param>
/// <param name="AtomMass">The probability of all atoms together.</param>
/// <param name="ZeroProbability">P(total = 0).</param>
/// <param name="IsDiscrete">There is nothing but atoms.</param>
/// <param name="Lumps">The losses that are discrete or nearly constant.</param>
/// <param name="IsRounded">The job set the spacing, so no other grid will do.</param>
internal sealed record Support(
    double Spacing,
    double AtomMass,
    double ZeroProbability,
    bool IsDiscrete,
    Lumps Lumps,
    bool IsRounded = false
)
{
    /// <summary>A probability that is lost in the rounding of a transform.</summary>
    public const double NegligibleMass = 1e-14;

    /// <summary>
    /// The absolute error of <see cref="ZeroProbability"/>, where that has no formula.
    /// </summary>
    public double ZeroError { get; init; }

    public bool HasLattice => Spacing > 0 && double.IsFinite(Spacing);

    /// <summary>Whether there are atoms away from 0 that could hold a quantile.</summary>
    public bool HasAtoms => double.IsFinite(Spacing) && AtomMass > NegligibleMass;

    /// <summary>That of a sum of independent totals.</summary>
    public static Support OfSum(IReadOnlyList<Support> terms)
    {
        double[] spacings = [.. terms.Select(term => term.Spacing).Where(double.IsFinite)];
        double spacing = spacings.Contains(0) ? 0 : Lattice.Spacing(spacings);
        return new Support(
            spacing,
            AtomMass: terms.Aggregate(1.0, (product, term) => product * term.AtomMass),
            ZeroProbability: terms.Aggregate(1.0, (product, term) =>
                product * term.ZeroProbability
            ),
            IsDiscrete: terms.All(term => term.IsDiscrete),
            terms.Aggregate(default(Lumps), (sum, term) => sum + term.Lumps),
            IsRounded: terms.Count > 0
                && terms.All(term => term.IsRounded && term.Spacing == spacing)
        )
        {
            ZeroError = terms.Sum(term => term.ZeroError),
        };
    }

    /// <summary>Whether the law has atoms beside a density, and this grid holds them.</summary>
    public bool HasAtomsApartOn(Grid grid) => !IsDiscrete && HasAtoms && grid.Holds(Spacing);
}

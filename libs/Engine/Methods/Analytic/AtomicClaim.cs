using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Analytic;

/// <summary>
/// A claim's atoms, with the rest of its mass beyond every grid. A sum of such claims lands on the
/// grid only when all of them are atoms, and so gives the atoms of the true sum.
/// </summary>
internal sealed class AtomicClaim : IDiscretisable
{
    private readonly double[] values;
    private readonly double[] masses;

    public AtomicClaim(IEnumerable<Atom> atoms)
    {
        Atom[] all = [.. atoms];
        Mass = Math.Min(CompensatedSum.Of([.. all.Select(atom => atom.Mass)]), 1);
        values = [.. all.Select(atom => atom.Value), Special.Huge];
        masses = [.. all.Select(atom => atom.Mass), 1 - Mass];
    }

    public double Mass { get; }

    public void Discretise(double step, Span<double> survival) =>
        Discrete.Spread(values, masses, step, survival);

    public ClaimMasses Masses(double step, int points) =>
        ClaimMasses.OfAtoms(values, masses, step, points);
}

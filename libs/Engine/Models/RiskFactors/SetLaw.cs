using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.RiskFactors;

/// <summary>With constant losses each set is one atom, so no transform is needed.</summary>
internal sealed class SetLaw : IGridLaw
{
    private readonly double[] probabilities;
    private readonly double[] losses;
    private readonly double[] totals;
    private readonly Grid grid;

    public SetLaw(double[] probabilities, double[] losses, Grid grid)
    {
        this.probabilities = probabilities;
        this.losses = losses;
        this.grid = grid;
        totals = new double[probabilities.Length];
        for (int set = 1; set < totals.Length; set++)
        {
            totals[set] = totals[set & (set - 1)] + losses[int.TrailingZeroCount(set)];
        }

        Total = new LatticeLaw(
            0,
            ClaimMasses.OfAtoms(totals, probabilities, grid.Step, grid.Points).Values,
            0
        )
        {
            Error = 4 * Special.FewRoundings,
        };
    }

    public LatticeLaw Total { get; }

    public LatticeLaw? Atoms => null;

    public IReadOnlyList<UnitIntegrals> Integrate(IReadOnlyList<TailCut> cuts, Workers workers) =>
        [.. workers.InOrder(cuts.Count, c => Integrate(cuts[c]))];

    private UnitIntegrals Integrate(TailCut cut)
    {
        var integrals = new UnitIntegrals(losses.Length);
        var noLoss = LatticeLaw.OfNoLoss(grid.Points);
        for (int set = 1; set < totals.Length; set++)
        {
            double position = Lattice.Snap(totals[set] / grid.Step);
            double lower = Math.Floor(position);
            Add(set, lower, lower + 1 - position);
            Add(set, lower + 1, position - lower);
        }

        return integrals;

        void Add(int set, double point, double share)
        {
            double weight =
                totals[set] > 0 ? probabilities[set] * share * point * grid.Step / totals[set] : 0;
            long size = (long)Math.Min(point, grid.Points);
            double near = cut.Near(noLoss, size);
            double inTail = 1 - cut.Body(noLoss, size);
            for (int rest = weight > 0 ? set : 0; rest > 0; rest &= rest - 1)
            {
                int unit = int.TrailingZeroCount(rest);
                integrals.AtQuantile[unit] += weight * near * losses[unit];
                integrals.InTail[unit] += weight * inTail * losses[unit];
            }
        }
    }
}

using ShockPlatform.Engine.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditRiskPlus;

/// <summary>CreditRisk+ on one grid.</summary>
internal sealed class CreditLaw(Sector[] sectors, int obligorCount, Grid grid, Workers workers) : IGridLaw
{
    private readonly CompoundSum sum = new([.. sectors.Select(sector => new Compound(sector.Frequency, sector))], grid, workers);

    public LatticeLaw Total => sum.Law;

    public LatticeLaw? Atoms => null;

    // Schmock's "Lemma on Risk Contributions": the Palm law of sector k is E[Lambda_k; L = l]. It takes one
    // inversion per sector, and then each obligor only looks up two points.
    public IReadOnlyList<UnitIntegrals> Integrate(IReadOnlyList<TailCut> cuts, Workers workers)
    {
        UnitIntegrals[] integrals = [.. cuts.Select(_ => new UnitIntegrals(obligorCount))];
        foreach ((int k, LatticeLaw others) in workers.InOrder(sectors.Length, PalmLaw).Index())
        {
            for (int c = 0; c < cuts.Count; c++)
            {
                Add(sectors[k], others, cuts[c], integrals[c]);
            }
        }

        return integrals;
    }

    private LatticeLaw PalmLaw(int k)
    {
        var survival = new double[grid.Points];
        sectors[k].Discretise(grid.Step, survival);
        return sum.PalmLaw(k, survival);
    }

    private void Add(Sector sector, LatticeLaw others, TailCut cut, UnitIntegrals integrals)
    {
        for (int entry = 0; entry < sector.Obligors.Length; entry++)
        {
            var split = new SplitLoss(sector.Losses[entry], grid.Step);
            double scale = sector.Intensity * sector.Shares[entry] * grid.Step;
            double lower = scale * (1 - split.UpperShare) * split.Lower;
            double upper = scale * split.UpperShare * (split.Lower + 1);
            long size = (long)Math.Min(split.Lower, grid.Points);
            int obligor = sector.Obligors[entry];
            integrals.AtQuantile[obligor] += (lower * cut.Near(others, size)) + (upper * cut.Near(others, size + 1));
            integrals.InTail[obligor] += (lower * (1 - cut.Body(others, size))) + (upper * (1 - cut.Body(others, size + 1)));
        }
    }
}

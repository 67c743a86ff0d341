using ShockPlatform.Engine.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>The collective model on one grid.</summary>
internal sealed class CollectiveLaw : IGridLaw
{
    private readonly IReadOnlyList<CollectiveUnit> units;
    private readonly Grid grid;
    private readonly CompoundSum sum;
    private readonly CompoundSum? atoms;

    public CollectiveLaw(IReadOnlyList<CollectiveUnit> units, Support support, Grid grid, Workers workers)
    {
        this.units = units;
        this.grid = grid;
        sum = new CompoundSum([.. units.Select(unit => new Compound(unit.Frequency, unit.Severity))], grid, workers);
        if (!support.IsDiscrete && support.HasAtoms && grid.Holds(support.Spacing))
        {
            atoms = sum.Without(j => !units[j].IsDiscrete, workers);
        }
    }

    public LatticeLaw Total => sum.Law;

    public LatticeLaw? Atoms => atoms?.Law;

    public IReadOnlyList<UnitIntegrals> Integrate(IReadOnlyList<TailCut> cuts, Workers workers)
    {
        UnitIntegrals[] integrals = [.. cuts.Select(_ => new UnitIntegrals(units.Count))];
        workers.ForEach(units.Count, j =>
        {
            if (units[j].Cumulants.Mean > 0)
            {
                Integrate(j, cuts, integrals);
            }
        });
        return integrals;
    }

    // E[X_j g(S)] = E[N_j] E[Y g(Y + S')], for one claim Y and the total S' of all the others.
    private void Integrate(int j, IReadOnlyList<TailCut> cuts, UnitIntegrals[] integrals)
    {
        var survival = new double[grid.Points];
        units[j].Severity.Discretise(grid.Step, survival);
        LatticeLaw others = sum.PalmLaw(j, survival);
        LatticeLaw? othersOnAtoms = units[j].IsDiscrete && cuts.Any(cut => cut.IsAtom) ? atoms?.PalmLaw(j, survival) : null;
        double scale = units[j].Frequency.Cumulants.Mean * grid.Step;
        for (int c = 0; c < cuts.Count; c++)
        {
            TailCut cut = cuts[c];
            LatticeLaw? near = cut.IsAtom && atoms is not null ? othersOnAtoms : others;
            double atQuantile = 0;
            CompensatedSum inBody = default;
            for (int size = 1; size < survival.Length; size++)
            {
                double weight = size * (survival[size - 1] - survival[size]);
                atQuantile += near is null ? 0 : weight * cut.Near(near, size);
                inBody.Add(weight * cut.Body(others, size));
            }

            integrals[c].AtQuantile[j] = scale * atQuantile;
            integrals[c].InTail[j] = units[j].Cumulants.Mean - (scale * inBody.Value);
        }
    }
}

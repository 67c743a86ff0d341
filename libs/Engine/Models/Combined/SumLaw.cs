using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>A part of a larger total, on that total's grid.</summary>
internal sealed record PlacedPart(IAnalyticModel Model, IGridLaw Law, int FirstUnit)
{
    public bool HasOnlyAtomAtZero => !Model.Support.IsDiscrete && Law.Atoms is null;

    /// <summary>On a grid that holds them.</summary>
    public LatticeLaw Atoms(Grid grid)
    {
        if (Model.Support.IsDiscrete)
        {
            return Law.Total;
        }

        return Law.Atoms ?? LatticeLaw.OfNoLoss(grid.Points, Model.Support.ZeroProbability);
    }
}

/// <summary>
/// Independent parts on one grid. Each works out its own units' contributions, with the sum of the
/// others as the rest of its cuts.
/// </summary>
internal sealed class SumLaw : IGridLaw
{
    private readonly PlacedPart[] parts;
    private readonly int units;
    private readonly Grid grid;

    public SumLaw(PlacedPart[] parts, int units, Grid grid, bool hasAtomsApart)
    {
        this.parts = parts;
        this.units = units;
        this.grid = grid;
        Total = Sum(parts.Select(part => part.Law.Total));
        Atoms = hasAtomsApart ? Sum(parts.Select(part => part.Atoms(grid))) : null;
    }

    public LatticeLaw Total { get; }

    public LatticeLaw? Atoms { get; }

    public double? Mean => parts.Sum(part => part.Law.Mean ?? part.Model.Cumulants.Mean);

    public Blur? Blur
    {
        get
        {
            Blur[] each =
            [
                .. parts.Select(part => part.Law.Blur ?? Core.Blur.OfUnits(part.Model, grid.Step)),
            ];
            return new Blur(
                each.Sum(blur => blur.AddedVariance),
                each.Sum(blur => blur.ExactVariance)
            );
        }
    }

    public IReadOnlyList<Blur> InnerBlurs => [.. parts.SelectMany(part => part.Law.InnerBlurs)];

    public IReadOnlyList<UnitIntegrals> Integrate(IReadOnlyList<TailCut> cuts, Workers workers)
    {
        UnitIntegrals[] all = [.. cuts.Select(_ => new UnitIntegrals(units))];
        IndependentRest[] rests = Rests(part => part.Law.Total, cuts[0].Rest);
        IndependentRest[] onAtoms = cuts.Where(cut => cut.IsAtom).ToArray() is [var atom, ..]
            ? Rests(part => part.Atoms(grid), atom.RestAtQuantile)
            : rests;
        foreach ((int p, PlacedPart part) in parts.Index())
        {
            TailCut[] own =
            [
                .. cuts.Select(cut =>
                    cut with
                    {
                        Rest = rests[p],
                        RestAtQuantile = cut.IsAtom ? onAtoms[p] : rests[p],
                    }
                ),
            ];
            foreach ((int c, UnitIntegrals integrals) in Integrate(part, own, workers).Index())
            {
                integrals.InTail.CopyTo(all[c].InTail, part.FirstUnit);
                if (!(cuts[c].IsAtom && part.HasOnlyAtomAtZero))
                {
                    integrals.AtQuantile.CopyTo(all[c].AtQuantile, part.FirstUnit);
                }
            }
        }

        return all;
    }

    private IReadOnlyList<UnitIntegrals> Integrate(
        PlacedPart part,
        TailCut[] cuts,
        Workers workers
    ) =>
        part.Model.UnitMeans.Length == 1
            ? [.. cuts.Select(cut => OfWhole(part, cut))]
            : part.Law.Integrate(cuts, workers);

    // A lone unit's loss is its part's total.
    private UnitIntegrals OfWhole(PlacedPart part, TailCut cut)
    {
        LatticeLaw law = part.Law.Total;
        LatticeLaw near = cut.IsAtom ? part.Atoms(grid) : law;
        var noLoss = LatticeLaw.OfNoLoss(grid.Points);
        CompensatedSum atQuantile = default;
        CompensatedSum inBody = default;
        for (long size = law.Start; size < Math.Min(law.End, near.End); size++)
        {
            atQuantile.Add(size * near.At(size) * cut.Near(noLoss, size));
            inBody.Add(size * law.At(size) * cut.Body(noLoss, size));
        }

        double mean = part.Law.Mean ?? part.Model.Cumulants.Mean;
        return new UnitIntegrals(
            [grid.Step * atQuantile.Value],
            [mean - (grid.Step * inBody.Value)]
        );
    }

    // For each part, the sum of those before it and of those after it.
    private IndependentRest[] Rests(Func<PlacedPart, LatticeLaw> lawOf, IndependentRest? outer)
    {
        var after = new LatticeLaw?[parts.Length];
        for (int p = parts.Length - 2; p >= 0; p--)
        {
            after[p] = Sum([after[p + 1], lawOf(parts[p + 1])]);
        }

        var rests = new IndependentRest[parts.Length];
        LatticeLaw? before = outer?.Law;
        for (int p = 0; p < parts.Length; p++)
        {
            rests[p] = new IndependentRest(Sum([before, after[p]]));
            before = p + 1 < parts.Length ? Sum([before, lawOf(parts[p])]) : null;
        }

        return rests;
    }

    private LatticeLaw Sum(IEnumerable<LatticeLaw?> laws) =>
        laws.OfType<LatticeLaw>()
            .DefaultIfEmpty(LatticeLaw.OfNoLoss(grid.Points))
            .Aggregate((sum, law) => sum.Plus(law));
}

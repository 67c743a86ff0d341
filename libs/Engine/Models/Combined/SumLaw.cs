using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Combined;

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
        Atoms = hasAtomsApart ? Sum(parts.Select(part => part.Atoms)) : null;
    }

    public LatticeLaw Total { get; }

    public LatticeLaw? Atoms { get; }

    public double? Mean => parts.Sum(part => part.Mean);

    public Blur? Blur => PlacedPart.BlurOf(parts);

    public Lumps? SmearedLumps => PlacedPart.LumpsOf(parts);

    public IReadOnlyList<Blur> InnerBlurs => [.. parts.SelectMany(part => part.Law.InnerBlurs)];

    public IReadOnlyList<UnitIntegrals> Integrate(IReadOnlyList<TailCut> cuts, Workers workers)
    {
        UnitIntegrals[] all = [.. cuts.Select(_ => new UnitIntegrals(units))];
        var known = new Dictionary<RestKey, IndependentRest[]>();
        IndependentRest[][] rests =
        [
            .. cuts.Select(cut => RestsOf(new RestKey(cut.Rest, AreAtoms: false))),
        ];
        IndependentRest[][] atQuantile =
        [
            .. cuts.Select(cut => RestsOf(new RestKey(cut.RestAtQuantile, cut.IsAtom))),
        ];
        foreach ((int p, PlacedPart part) in parts.Index())
        {
            TailCut[] own =
            [
                .. cuts.Select(
                    (cut, c) => cut with { Rest = rests[c][p], RestAtQuantile = atQuantile[c][p] }
                ),
            ];
            part.Integrate(own, all, workers);
        }

        return all;

        // Cuts mostly share their rests, and so the convolutions.
        IndependentRest[] RestsOf(RestKey key) =>
            known.TryGetValue(key, out IndependentRest[]? found)
                ? found
                : known[key] = Rests(
                    key.AreAtoms ? part => part.Atoms : part => part.Law.Total,
                    key.Outer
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

    /// <param name="Outer">What stands beside this whole sum in a larger total.</param>
    private readonly record struct RestKey(IndependentRest? Outer, bool AreAtoms);
}

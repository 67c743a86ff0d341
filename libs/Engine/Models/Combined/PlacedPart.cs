using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>A part of a larger total, on that total's grid.</summary>
internal sealed record PlacedPart(IAnalyticModel Model, IGridLaw Law, int FirstUnit, Grid Grid)
{
    public double Mean => Law.Mean ?? Model.Cumulants.Mean;

    /// <summary>On a grid that holds them.</summary>
    public LatticeLaw Atoms =>
        field ??= Model.Support.IsDiscrete
            ? Law.Total
            : Law.Atoms ?? LatticeLaw.OfNoLoss(Grid.Points, Model.Support.ZeroProbability);

    private bool HasOnlyAtomAtZero => !Model.Support.IsDiscrete && Law.Atoms is null;

    public static Blur BlurOf(PlacedPart[] parts)
    {
        Blur[] each = Array.ConvertAll(parts, part =>
            part.Law.Blur ?? Blur.OfUnits(part.Model, part.Grid.Step)
        );
        return new Blur(each.Sum(blur => blur.AddedVariance), each.Sum(blur => blur.ExactVariance));
    }

    public static Lumps LumpsOf(PlacedPart[] parts) =>
        parts.Aggregate(default(Lumps), (sum, part) =>
            sum + (part.Law.SmearedLumps ?? part.Model.Support.Lumps)
        );

    /// <summary>Writes its units' integrals into those of the whole, cut by cut.</summary>
    /// <param name="cuts">With the other parts as their rest.</param>
    public void Integrate(TailCut[] cuts, UnitIntegrals[] whole, Workers workers)
    {
        IReadOnlyList<UnitIntegrals> own =
            Model.UnitMeans.Length == 1
                ? Array.ConvertAll(cuts, OfWhole)
                : Law.Integrate(cuts, workers);
        foreach ((int c, UnitIntegrals integrals) in own.Index())
        {
            integrals.InTail.CopyTo(whole[c].InTail, FirstUnit);
            if (!(cuts[c].IsAtom && HasOnlyAtomAtZero))
            {
                integrals.AtQuantile.CopyTo(whole[c].AtQuantile, FirstUnit);
            }
        }
    }

    // A lone unit's loss is its part's total.
    private UnitIntegrals OfWhole(TailCut cut)
    {
        LatticeLaw law = Law.Total;
        LatticeLaw near = cut.IsAtom ? Atoms : law;
        var noLoss = LatticeLaw.OfNoLoss(Grid.Points);
        CompensatedSum atQuantile = default;
        CompensatedSum inBody = default;
        for (long size = law.Start; size < law.End; size++)
        {
            atQuantile.Add(size < near.End ? size * near.At(size) * cut.Near(noLoss, size) : 0);
            inBody.Add(size * law.At(size) * cut.Body(noLoss, size));
        }

        return new UnitIntegrals(
            [Grid.Step * atQuantile.Value],
            [Mean - (Grid.Step * inBody.Value)]
        );
    }
}

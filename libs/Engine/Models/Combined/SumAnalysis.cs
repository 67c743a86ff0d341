using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>
/// The law of a sum of independent models: the convolution of theirs on one grid.
/// </summary>
internal sealed class SumAnalysis(IAnalyticModel[] parts) : IAnalyticModel
{
    private readonly int[] firstUnits = IndependentSum.FirstUnits(parts);

    public double[] UnitMeans => field ??= [.. parts.SelectMany(part => part.UnitMeans)];

    public double[] TypicalLosses => field ??= [.. parts.SelectMany(part => part.TypicalLosses)];

    public Cumulants Cumulants =>
        parts.Aggregate(default(Cumulants), (sum, part) => sum + part.Cumulants);

    public double MomentError => parts.Max(part => part.MomentError);

    public Support Support => field ??= Support.OfSum([.. Losing.Select(p => parts[p].Support)]);

    public double[]? CertainLosses =>
        parts.Any(part => part.CertainLosses is not null)
            ? [.. parts.SelectMany(part => part.CertainLosses ?? new double[part.UnitMeans.Length])]
            : null;

    public int MostPoints => parts.Min(part => part.MostPoints);

    public bool HasDearGrids => parts.Any(part => part.HasDearGrids);

    private IEnumerable<int> Losing =>
        Enumerable.Range(0, parts.Length).Where(p => parts[p].Cumulants.Mean > 0);

    public IGridLaw LawOn(Grid grid, Workers workers) =>
        new SumLaw(
            [
                .. Losing.Select(p => new PlacedPart(
                    parts[p],
                    parts[p].LawOn(grid, workers),
                    firstUnits[p]
                )),
            ],
            firstUnits[^1],
            grid,
            Support.HasAtomsApartOn(grid)
        );
}

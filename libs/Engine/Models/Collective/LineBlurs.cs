using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>
/// What the grids add to the variance of a model's lines. Contagion's multipliers are taken at
/// their mean.
/// </summary>
/// <param name="variance">The exact one, of the total.</param>
internal sealed class LineBlurs(Line[] lines, double variance)
{
    private readonly AnnualGrid[] annualGrids =
    [
        .. lines.Where(line => line.Annual is not null).Select(line => new AnnualGrid(line)),
    ];

    public Blur OfTotal(double step) =>
        new(
            lines.Where(line => line.Annual is null).Sum(line => line.VarianceAdded(step)),
            variance
        );

    /// <summary>For a grid that holds the atoms, on which discrete claims lie unrounded.</summary>
    public Lumps LumpsBesideAtoms =>
        lines
            .Where(line => !line.IsDiscrete || line.Annual is not null)
            .Aggregate(default(Lumps), (sum, line) => sum + line.Lumps);

    public Blur[] OfAnnualSums(Summation summation) =>
        Array.ConvertAll(annualGrids, grids => grids.BlurOn(summation));
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Analytic;

/// <summary>A model as one unit, which spares the engine its contributions.</summary>
internal sealed class Undivided(IAnalyticModel model) : IAnalyticModel
{
    // A model of many units gives up an exact lattice sooner, and so does this one.
    private const int ManyUnits = 1000;
    private const int MostPointsForMany = 1 << 20;

    public double[] UnitMeans => [model.Cumulants.Mean];

    public double[] TypicalLosses => UnitMeans;

    public Cumulants Cumulants => model.Cumulants;

    public double MomentError => model.MomentError;

    public Support Support => model.Support;

    public double[]? CertainLosses =>
        model.CertainLosses is { } each ? [CompensatedSum.Of(each)] : null;

    public int MostPoints =>
        model.UnitMeans.Length > ManyUnits
            ? Math.Min(model.MostPoints, MostPointsForMany)
            : model.MostPoints;

    public IGridLaw LawOn(Grid grid, Workers workers) => model.LawOn(grid, workers);
}

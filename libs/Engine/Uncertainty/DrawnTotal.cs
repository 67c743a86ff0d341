using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Uncertainty;

/// <summary>
/// The total of one draw, as one unit. It gives up an exact lattice long before a job's own total
/// does: claims in cents would take millions of points for each draw.
/// </summary>
internal sealed class DrawnTotal(IAnalyticModel model) : IAnalyticModel
{
    private const int MostPointsForAtoms = 1 << 16;

    private readonly Undivided whole = new(model);

    public double[] UnitMeans => whole.UnitMeans;

    public double[] TypicalLosses => whole.TypicalLosses;

    public Cumulants Cumulants => whole.Cumulants;

    public double MomentError => whole.MomentError;

    public Support Support => whole.Support;

    public double[]? CertainLosses => whole.CertainLosses;

    public int MostPoints =>
        Support is { HasAtoms: true, HasLattice: true }
            ? Math.Min(whole.MostPoints, MostPointsForAtoms)
            : whole.MostPoints;

    public IGridLaw LawOn(Grid grid, Workers workers) => whole.LawOn(grid, workers);
}

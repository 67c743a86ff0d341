using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>The law of the sum of two models whose totals are joined by a copula.</summary>
internal sealed class PairAnalysis : SumAnalysis
{
    // Each is some seconds of work: for some tens of transforms, and for every pair of points.
    private const int MostSmoothPoints = 1 << 18;
    private const int MostCellPoints = 1 << 11;

    // On a lattice of no more points than this, cells are cheap, and leave only rounding.
    private const int FewPoints = 500;

    private readonly Copula copula;
    private readonly Lazy<ICoupling> coupling;
    private readonly Lazy<PairMoments> moments;

    /// <param name="parts">All but two of them are certain.</param>
    /// <param name="copula">Of those two.</param>
    public PairAnalysis(IAnalyticModel[] parts, Copula copula)
        : base(parts)
    {
        this.copula = copula;
        coupling = new(ChooseCoupling);
        moments = new(() => PairMoments.Of(Losing[0], Losing[1], copula));
    }

    public override Cumulants Cumulants => moments.Value.Cumulants;

    public override double SpreadError => base.SpreadError + moments.Value.Error;

    public override Support Support => field ??= FindSupport();

    public override int MostPoints =>
        coupling.Value switch
        {
            SmoothCoupling => Math.Min(base.MostPoints, MostSmoothPoints),
            CellCoupling => Math.Min(base.MostPoints, MostCellPoints),
            _ => base.MostPoints,
        };

    public override bool HasDearGrids => true;

    public override IGridLaw LawOn(Grid grid, Workers workers)
    {
        bool isSmallLattice =
            Support.IsDiscrete && grid.Holds(Support.Spacing) && grid.Points <= FewPoints;
        return new PairLaw(
            Place(grid, workers),
            isSmallLattice && copula is not FrechetMixture
                ? new CellCoupling(copula)
                : coupling.Value,
            UnitMeans.Length,
            Support.HasAtomsApartOn(grid),
            workers
        );
    }

    private ICoupling ChooseCoupling()
    {
        if (copula is FrechetMixture mixture)
        {
            return new FrechetCoupling(mixture);
        }

        return SeparatedCopula.Of(copula) is { } separated
            ? new SmoothCoupling(separated, isPositive: copula.KendallTau >= 0)
            : new CellCoupling(copula);
    }

    // The atoms' mass is only bounded.
    private Support FindSupport()
    {
        Support first = Losing[0].Support;
        Support second = Losing[1].Support;
        return Support.OfSum([first, second]) with
        {
            AtomMass = Math.Min(first.AtomMass, second.AtomMass),
            ZeroProbability = copula.Distribution(
                Chance.Of(first.ZeroProbability),
                Chance.Of(second.ZeroProbability)
            ),
            IsRounded = false,
        };
    }
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>
/// The loss of an event picked at random, as a model whose quantile the analytic engine can refine.
/// </summary>
internal sealed class OneEvent(CommonShockModel model) : IAnalyticModel
{
    private readonly double rate = model.Sources.Rate;

    // A compound Poisson sum's cumulants are the expected number of events times one event's raw
    // moments.
    public Cumulants Cumulants
    {
        get
        {
            (double mean, double variance, double third) = model.Analytic.Required.Cumulants;
            return new LayerMoments(mean, variance, third)
                .Times(1 / (rate * model.Book.Horizon))
                .Cumulants;
        }
    }

    public double[] UnitMeans => [Cumulants.Mean];

    public double[] TypicalLosses => UnitMeans;

    public Support Support { get; } =
        model.Support with
        {
            AtomMass = 1 - (model.ContinuousRate / model.Sources.Rate),
            ZeroProbability = Math.Max(1 - (model.LosingRate / model.Sources.Rate), 0),
            Lumps = default,
        };

    public IGridLaw LawOn(Grid grid, Workers workers)
    {
        var transform = new EventTransform(grid, workers);
        LatticeLaw? atoms = Support.HasAtomsApartOn(grid)
            ? Of(model.Sources.OnAtoms(), transform)
            : null;
        return new Law(Of(model.Sources, transform), atoms, grid.Step, Cumulants.Mean);
    }

    private LatticeLaw Of(EventSources events, EventTransform transform)
    {
        double[] above = events.RatesAbove(transform);
        double Before(int point) => point == 0 ? events.Rate : above[point - 1];
        return new LatticeLaw(
            0,
            [.. above.Select((after, point) => (Before(point) - after) / rate)],
            4 * Special.Epsilon
        );
    }

    private sealed record Law(LatticeLaw Total, LatticeLaw? Atoms, double Step, double ExactMean)
        : IGridLaw
    {
        public IReadOnlyList<UnitIntegrals> Integrate(
            IReadOnlyList<TailCut> cuts,
            Workers workers
        ) => [.. cuts.Select(Integrate)];

        // The one unit's loss is the total.
        private UnitIntegrals Integrate(TailCut cut)
        {
            double inBody = Step * ((cut.Point * cut.Body(Total, 0)) - Total.Shortfall(cut.Point));
            return new UnitIntegrals([cut.Point * Step * cut.Near(Total, 0)], [ExactMean - inBody]);
        }
    }
}

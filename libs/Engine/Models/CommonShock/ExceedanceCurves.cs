using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>A loss at a return period, and the mean over the years from it on (TVaR).</summary>
internal readonly record struct CurvePoint(Estimate Loss, Estimate TailMean);

/// <summary>A year's occurrence and aggregate exceedance curves: from the model's law where there is one, and else from simulated years.</summary>
internal sealed class ExceedanceCurves
{
    private readonly ShockBook year;
    private readonly IShockModel model;
    private readonly double tolerance;
    private readonly ulong seed;
    private readonly Workers workers;
    private readonly Lazy<SimulatedYears> years;

    public ExceedanceCurves(IShockModel model, double tolerance, ulong seed, Workers workers)
    {
        year = model.Book with { Horizon = 1 };
        this.model = model.Book.Horizon == 1 ? model : IShockModel.Of(year, workers.Cancellation);
        this.tolerance = tolerance;
        this.seed = seed;
        this.workers = workers;
        years = new(Simulate);
    }

    /// <summary>How many years the figures so far have taken; 0 if none was simulated.</summary>
    public int YearsSimulated => years.IsValueCreated ? years.Value.Totals.Length : 0;

    private OccurrenceCurve? Curve => model is CommonShockModel { WhyNotAnalytic: null } analytic ? new OccurrenceCurve(analytic, tolerance, workers) : null;

    public Estimate OccurrenceLoss(double returnPeriod) => Curve?.Loss(returnPeriod) ?? Read(years.Value.Largest, returnPeriod).Loss;

    public CurvePoint Occurrence(double returnPeriod)
    {
        Estimate loss = OccurrenceLoss(returnPeriod);
        return Curve is { } curve ? new CurvePoint(loss, curve.TailMean(returnPeriod, loss)) : Read(years.Value.Largest, returnPeriod);
    }

    /// <param name="returnPeriods">Rising.</param>
    public CurvePoint[] Aggregate(double[] returnPeriods)
    {
        if (model.WhyNotAnalytic is not null)
        {
            return Array.ConvertAll(returnPeriods, period => Read(years.Value.Totals, period));
        }

        double[] levels = Array.ConvertAll(returnPeriods, period => 1 - (1 / period));
        RiskFigures figures = AnalyticEngine.Run(new Undivided(model), levels, new AnalyticOptions(tolerance), [], workers).Figures;
        return [.. figures.Levels.Select(level => new CurvePoint(level.ValueAtRisk, level.ExpectedShortfall))];
    }

    private CurvePoint Read(TailTrial[] worstFirst, double returnPeriod)
    {
        double oneLoss = model.TypicalLosses.Where(loss => loss > 0 && double.IsFinite(loss)).DefaultIfEmpty().Min();
        LevelFigures figures = new TailRanks(worstFirst.Length, 1 - (1 / returnPeriod)).Figures(worstFirst, oneLoss, double.IsFinite(model.UnitMeans.Sum()));
        return new CurvePoint(figures.ValueAtRisk, figures.ExpectedShortfall);
    }

    private SimulatedYears Simulate()
    {
        IShockModel listing = IShockModel.Of(year with { ListsEvents = true }, workers.Cancellation);
        EventSampler sampler = listing.Events(seed);
        int count = (int)new QueryTrials(listing, seed, workers).Count;
        var simulated = new SimulatedYears(new TailTrial[count], new TailTrial[count]);
        workers.ForEach(count, trial =>
        {
            (double largest, double total, double current) = (0, 0, 0);
            EventLoss[] losses = sampler.List(trial, workers.Cancellation);
            for (int i = 0; i < losses.Length; i++)
            {
                current = losses[i].Loss + (i > 0 && losses[i - 1].Event == losses[i].Event ? current : 0);
                largest = Math.Max(largest, current);
                total += losses[i].Loss;
            }

            simulated.Largest[trial] = new TailTrial(largest, trial);
            simulated.Totals[trial] = new TailTrial(total, trial);
        });
        Array.Sort(simulated.Largest);
        Array.Sort(simulated.Totals);
        return simulated;
    }

    private sealed record SimulatedYears(TailTrial[] Largest, TailTrial[] Totals);

    /// <summary>A model as one unit, which spares the engine its contributions.</summary>
    private sealed class Undivided(ILossModel model) : ILossModel
    {
        public Cumulants Cumulants => model.Cumulants;

        public double[] UnitMeans => [model.Cumulants.Mean];

        public double TailIndex => model.TailIndex;

        public double[] TypicalLosses => UnitMeans;

        public Support Support => model.Support;

        public double DrawsPerTrial => model.DrawsPerTrial;

        // As for a model of many units, which gives up an exact lattice sooner.
        public int MostPoints => Math.Min(model.MostPoints, model.UnitMeans.Length > 1000 ? 1 << 20 : int.MaxValue);

        public IGridLaw LawOn(Grid grid, Workers workers) => model.LawOn(grid, workers);

        public ITrialSampler Sampler(ulong seed) => model.Sampler(seed);
    }
}

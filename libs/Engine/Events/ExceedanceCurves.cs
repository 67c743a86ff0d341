using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Events;

/// <summary>A loss at a return period, and the mean over the years from it on (TVaR).</summary>
internal readonly record struct CurvePoint(Estimate Loss, Estimate TailMean);

/// <summary>
/// A year's occurrence and aggregate exceedance curves: from the model's listed years or its laws
/// where it has them, and else from simulated years.
/// </summary>
/// <param name="year">A model over one year. The occurrence curve needs its events.</param>
internal sealed class ExceedanceCurves(
    ILossModel year,
    double tolerance,
    ulong seed,
    Workers workers
)
{
    private SortedYears? sorted;

    /// <summary>
    /// How many years the figures so far have taken; 0 if they all come from laws.
    /// </summary>
    public int YearsTaken => sorted?.Totals.Length ?? 0;

    /// <summary>Those years are a table's own, not drawn.</summary>
    public bool AreListed =>
        year.Years is { } years && (years.Events is not null || year.Events.Value is null);

    private SortedYears Years => sorted ??= Sort(Observe());

    private ILargestEvent? Largest => AreListed ? null : year.Events.Required.Largest;

    public Estimate OccurrenceLoss(double returnPeriod) =>
        Largest?.Loss(returnPeriod, tolerance, workers) ?? Read(Years.Largest, returnPeriod).Loss;

    public CurvePoint Occurrence(double returnPeriod)
    {
        Estimate loss = OccurrenceLoss(returnPeriod);
        Estimate? tailMean = Largest?.TailMean(returnPeriod, loss, tolerance, workers);
        return new CurvePoint(loss, tailMean ?? Read(Years.Largest, returnPeriod).TailMean);
    }

    /// <param name="returnPeriods">Rising.</param>
    public CurvePoint[] Aggregate(double[] returnPeriods)
    {
        if (AreListed || year.Analytic.Value is not { } analytic)
        {
            return Array.ConvertAll(returnPeriods, period => Read(Years.Totals, period));
        }

        double[] levels = Array.ConvertAll(returnPeriods, period => 1 - (1 / period));
        RiskFigures figures = AnalyticEngine
            .Run(new Undivided(analytic), levels, new AnalyticOptions(tolerance), [], workers)
            .Figures;
        return
        [
            .. figures.Levels.Select(level => new CurvePoint(
                level.ValueAtRisk,
                level.ExpectedShortfall
            )),
        ];
    }

    private CurvePoint Read(double[] rising, double returnPeriod)
    {
        var tail = new TailRanks(rising.Length, 1 - (1 / returnPeriod));
        LevelFigures figures = tail.Figures(
            TailTrial.Worst(rising, tail.Needed),
            SimulationEngine.OneLoss(year),
            double.IsFinite(year.UnitMeans.Sum())
        );
        return new CurvePoint(figures.ValueAtRisk, figures.ExpectedShortfall);
    }

    private SortedYears Sort(SortedYears years)
    {
        double[][] columns = [years.Largest, years.Totals];
        workers.ForEach(columns.Length, column => Array.Sort(columns[column]));
        return years;
    }

    private SortedYears Observe()
    {
        if (year.Events.Value is not { } events)
        {
            double[] totals = QueryTrials
                .For(year, workers)
                .Totals(year.Years?.Totals ?? year.Sampler(seed));
            return new SortedYears([], totals);
        }

        EventTrials trials = year.Years is { Events: { } listed, Count: var count }
            ? new EventTrials(listed, new QueryTrials(count, workers), workers)
            : new EventTrials(events, seed, workers);
        Observation[] each = trials.Each(losses => new Observation(
            losses.LargestEvent(),
            losses.Total()
        ));
        return new SortedYears(
            Array.ConvertAll(each, one => one.First),
            Array.ConvertAll(each, one => one.Second)
        );
    }

    /// <param name="Largest">Each year's largest event. Empty for a model with no events.</param>
    private sealed record SortedYears(double[] Largest, double[] Totals);
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Events;

/// <summary>A loss at a return period, and the mean over the years from it on (TVaR).</summary>
internal readonly record struct CurvePoint(Estimate Loss, Estimate TailMean);

/// <summary>
/// A year's occurrence and aggregate exceedance curves: from the model's laws where it has them,
/// and else from simulated years.
/// </summary>
/// <param name="year">A model with events, over one year.</param>
internal sealed class ExceedanceCurves(
    ILossModel year,
    double tolerance,
    ulong seed,
    Workers workers
)
{
    private readonly IEventModel events = year.Events.Required;
    private SimulatedYears? simulated;

    /// <summary>How many years the figures so far have taken; 0 if none was simulated.</summary>
    public int YearsSimulated => simulated?.Totals.Length ?? 0;

    private SimulatedYears Years => simulated ??= Simulate();

    public Estimate OccurrenceLoss(double returnPeriod) =>
        events.Largest?.Loss(returnPeriod, tolerance, workers)
        ?? Read(Years.Largest, returnPeriod).Loss;

    public CurvePoint Occurrence(double returnPeriod)
    {
        Estimate loss = OccurrenceLoss(returnPeriod);
        Estimate? tailMean = events.Largest?.TailMean(returnPeriod, loss, tolerance, workers);
        return new CurvePoint(loss, tailMean ?? Read(Years.Largest, returnPeriod).TailMean);
    }

    /// <param name="returnPeriods">Rising.</param>
    public CurvePoint[] Aggregate(double[] returnPeriods)
    {
        if (year.Analytic.Value is not { } analytic)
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

    private CurvePoint Read(TailTrial[] worstFirst, double returnPeriod)
    {
        var tail = new TailRanks(worstFirst.Length, 1 - (1 / returnPeriod));
        LevelFigures figures = tail.Figures(
            worstFirst,
            SimulationEngine.OneLoss(year),
            double.IsFinite(year.UnitMeans.Sum())
        );
        return new CurvePoint(figures.ValueAtRisk, figures.ExpectedShortfall);
    }

    private SimulatedYears Simulate()
    {
        var trials = new EventTrials(events, seed, workers);
        Observation[] years = trials.Each(losses => new Observation(
            losses.LargestEvent(),
            losses.Total()
        ));
        return new SimulatedYears(
            TailTrial.WorstFirst(years.Select(one => one.First)),
            TailTrial.WorstFirst(years.Select(one => one.Second))
        );
    }

    private sealed record SimulatedYears(TailTrial[] Largest, TailTrial[] Totals);
}

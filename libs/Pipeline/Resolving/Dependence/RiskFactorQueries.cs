using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Models;
using ShockPlatform.Engine.Models.RiskFactors;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving.Shocks;

namespace ShockPlatform.Pipeline.Resolving.Dependence;

/// <summary>The questions that a multiple risk factor model answers.</summary>
internal sealed class RiskFactorQueries(FactorBook book, ILossModel model, UnitLookup units)
{
    private const int MostJointUnits = 10;

    public Answer? Bind(Query query, Field at) => query.KindCase switch
    {
        Query.KindOneofCase.Correlation => Losses.Correlation(query.Correlation, at),
        Query.KindOneofCase.Covariance => Losses.Covariance(query.Covariance, at),
        Query.KindOneofCase.DefaultTimeCorrelation => Times.Correlation(query.DefaultTimeCorrelation, at),
        Query.KindOneofCase.ProductMoment => units.Pair(query.ProductMoment.Between, at["between"]) is { } pair
            ? _ => Estimate.FromFormula(DefaultTimes.ProductMoment(Only(pair)))
            : null,
        Query.KindOneofCase.JointSurvival => units.Numbers(query.JointSurvival.Times, at["times"], Bounds.Amount) is { } times
            ? _ => Estimate.FromFormula(Only(times.Keys).Survival([.. times.Values]))
            : null,
        Query.KindOneofCase.SimultaneousDefault => units.Set(query.SimultaneousDefault.Units, at["units"], least: 2) is { } set
            ? _ => DefaultTimes.Simultaneous(Only(set))
            : null,
        Query.KindOneofCase.SingularPart => SingularPart(query.SingularPart, at["times"]),
        Query.KindOneofCase.JointProbability when model is DefaultLossModel defaults => JointProbability(defaults, query.JointProbability, at["at"]),
        Query.KindOneofCase.SolvencyBonus => SolvencyBonus(query.SolvencyBonus, at),
        Query.KindOneofCase.DefaultTime => DefaultTime(query.DefaultTime, at),
        _ => null,
    };

    private PairAnswers Times => new(
        units,
        unit => book.Shapes[unit] > 2 ? 1 / book.Speeds[unit] : double.PositiveInfinity,
        (a, b, _) => DefaultTimes.Covariance(Only([a, b])));

    private PairAnswers Losses => model is DefaultLossModel defaults
        ? new PairAnswers(units, unit => defaults.CumulantsOf(unit).Variance, (a, b, _) => Estimate.FromFormula(defaults.Covariance(a, b)))
        : Times;

    private static Answer? Refuse(Field at, string message)
    {
        at.Report(message);
        return null;
    }

    private FactorBook Only(IEnumerable<int> chosen) => book.Only([.. chosen.Distinct()]);

    private Answer? SingularPart(JointSurvivalQuery query, Field at)
    {
        if (units.Numbers(query.Times, at, Bounds.Amount) is not { } times)
        {
            return null;
        }

        return times.Count < 2
            ? Refuse(at, "must name at least two units.")
            : _ => DefaultTimes.Simultaneous(Only(times.Keys), times.Max(time => time.Value * book.Speeds[time.Key]));
    }

    private Answer? JointProbability(DefaultLossModel defaults, JointProbabilityQuery query, Field at)
    {
        if (units.Numbers(query.At, at, Bounds.Amount) is not { } losses)
        {
            return null;
        }

        return losses.Count > MostJointUnits
            ? Refuse(at, $"names more than {MostJointUnits} units, which is the limit.")
            : context => Estimate.FromFormula(defaults.JointProbability([.. losses.Keys], [.. losses.Values], context.Workers.Cancellation));
    }

    private Answer? SolvencyBonus(SolvencyBonusQuery query, Field at)
    {
        double survives = at["survives"].Required(query.HasSurvives, query.Survives, Bounds.Amount);
        if ((units.One(query.Unit, at["unit"]), units.One(query.Given, at["given"])) is not (int unit, int given))
        {
            return null;
        }

        return book.Shapes[unit] > 1 && book.Speeds[unit] > 0
            ? _ => DefaultTimes.SolvencyBonus(Only([unit, given]), survives)
            : Refuse(at["unit"], $"{units[unit]} has an infinite expected default time, so it has no bonus. Its factors' shapes must add up to more than 1.");
    }

    private Answer? DefaultTime(DefaultTimeQuery query, Field at)
    {
        long faults = at.Source.Faults.Count;
        if (JobResolver.Known(query.Measure, at["measure"]) == TimeMeasure.Unspecified)
        {
            at["measure"].Report("is missing. Give mean, valueAtRisk or tailExpectation.");
        }
        else if (query.Measure == TimeMeasure.Mean && query.HasLevel)
        {
            at["level"].Report("has no meaning for the mean. Leave it out.");
        }

        double level = query.Measure is TimeMeasure.Mean or TimeMeasure.Unspecified
            ? 0
            : at["level"].Required(query.HasLevel, query.Level, ShockQueries.Level with { AllowsZero = true });
        int? unit = query.HasUnit ? units.One(query.Unit, at["unit"]) : null;
        if (!query.HasUnit && JobResolver.Known(query.Order, at["order"]) == DefaultOrder.Unspecified)
        {
            at["order"].Report("is missing. Give order: first or last, or a unit.");
        }

        return at.Source.Faults.Count > faults ? null : context =>
        {
            CancellationToken cancellation = context.Workers.Cancellation;
            if (query.Order == DefaultOrder.Last && book.Count > TimeLaw.MostUnitsForLast)
            {
                return SimulatedLast(query.Measure, level, at.Path, context);
            }

            TimeLaw law = query.Order == DefaultOrder.Last ? TimeLaw.Last(Only(Enumerable.Range(0, book.Count)), cancellation) : TimeLaw.First(unit is null ? book : Only([unit.Value]), cancellation);
            return query.Measure == TimeMeasure.ValueAtRisk ? law.ValueAtRisk(level) : law.TailExpectation(level);
        };
    }

    private Estimate SimulatedLast(TimeMeasure measure, double level, string path, AnswerContext context)
    {
        double shape = book.Shapes.Min();
        if (book.Speeds.Contains(0) || (shape <= 1 && measure != TimeMeasure.ValueAtRisk))
        {
            return Estimate.Infinite;
        }

        int trials = (int)new QueryTrials(new ParetoSumModel(book), context.Seed, context.Workers).Count;
        TailTrial[] last = new ParetoSampler(book, context.Seed).LastDefaults(trials, context.Workers);
        bool isShaky = !SimulationEngine.HasEnoughTail(trials, level) || (shape <= 2 && measure != TimeMeasure.ValueAtRisk);
        context.Warnings.Add($"{path} is estimated from {trials:N0} trials, because the exact law of the last default is limited to {TimeLaw.MostUnitsForLast} units. "
            + (isShaky ? "Its standard error is unreliable: the tail is too heavy, or too few trials lie in it." : "Its error is a standard error."));
        if (level == 0)
        {
            double mean = last.Average(trial => trial.Total);
            return measure == TimeMeasure.ValueAtRisk ? default : new Estimate(mean, Math.Sqrt(last.Average(trial => Math.Pow(trial.Total - mean, 2)) / trials));
        }

        LevelFigures figures = new TailRanks(trials, level).Figures(last, 0, shape > 1);
        return measure == TimeMeasure.ValueAtRisk ? figures.ValueAtRisk : figures.ExpectedShortfall;
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Engine.Models.RiskFactors;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Queries;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.RiskFactors;

/// <summary>The questions about the default times of a multiple risk factor model.</summary>
internal sealed class RiskFactorQueries(FactorBook book, TextColumn names)
{
    private readonly UnitLookup units = new(names);

    public Answer? Bind(Query query, Field at) =>
        query.KindCase switch
        {
            Query.KindOneofCase.DefaultTimeCorrelation => TimeCorrelation(
                query.DefaultTimeCorrelation,
                at
            ),
            Query.KindOneofCase.ProductMoment => ProductMoment(query.ProductMoment, at["between"]),
            Query.KindOneofCase.JointSurvival => JointSurvival(query.JointSurvival, at["times"]),
            Query.KindOneofCase.SimultaneousDefault => Simultaneous(
                query.SimultaneousDefault,
                at["units"]
            ),
            Query.KindOneofCase.SingularPart => SingularPart(query.SingularPart, at["times"]),
            Query.KindOneofCase.SolvencyBonus => SolvencyBonus(query.SolvencyBonus, at),
            Query.KindOneofCase.DefaultTime => DefaultTime(query.DefaultTime, at),
            _ => null,
        };

    private static double CheckedLevel(DefaultTimeQuery query, Field at)
    {
        if (at["measure"].Known(query.Measure) == TimeMeasure.Unspecified)
        {
            at["measure"].Report("is missing. Give mean, valueAtRisk or tailExpectation.");
        }
        else if (query.Measure != TimeMeasure.Mean)
        {
            return at["level"]
                .Required(query.HasLevel, query.Level, Bounds.Level with { AllowsZero = true });
        }
        else if (query.HasLevel)
        {
            at["level"].Report("has no meaning for the mean. Leave it out.");
        }

        // The mean is the tail expectation at the level 0.
        return 0;
    }

    private FactorBook Only(IEnumerable<int> chosen) => book.Only([.. chosen.Distinct()]);

    // The times are the losses of the model's other reading.
    private Answer? TimeCorrelation(PairQuery query, Field at)
    {
        var times = new NamedModel(new ParetoSumModel(book), names, [])
        {
            UnitLaws = new ParetoUnitLaws(book),
        };
        return new UnitQueries(new Subjects(times)).Correlation(query, at);
    }

    private Answer? ProductMoment(PairQuery query, Field at) =>
        units.Pair(query.Between, at) is { } pair
            ? _ => Estimate.FromFormula(DefaultTimes.ProductMoment(Only(pair)))
            : null;

    private Answer? JointSurvival(JointSurvivalQuery query, Field at) =>
        units.Numbers(query.Times, at, Bounds.Amount) is { } times
            ? _ => Estimate.FromFormula(Only(times.Keys).Survival([.. times.Values]))
            : null;

    private Answer? Simultaneous(UnitSetQuery query, Field at) =>
        units.Set(query.Units, at, least: 2) is { } set
            ? _ => DefaultTimes.Simultaneous(Only(set))
            : null;

    private Answer? SingularPart(JointSurvivalQuery query, Field at)
    {
        if (units.Numbers(query.Times, at, Bounds.Amount) is not { } times)
        {
            return null;
        }

        return times.Count < 2
            ? at.Refuse<Answer>("must name at least two units.")
            : _ =>
                DefaultTimes.Simultaneous(
                    Only(times.Keys),
                    times.Max(time => time.Value * book.Speeds[time.Key])
                );
    }

    private Answer? SolvencyBonus(SolvencyBonusQuery query, Field at)
    {
        double survives = at["survives"].Required(query.HasSurvives, query.Survives, Bounds.Amount);
        if (
            (units.One(query.Unit, at["unit"]), units.One(query.Given, at["given"]))
            is not
            (int unit, int given)
        )
        {
            return null;
        }

        return book.Shapes[unit] > 1 && book.Speeds[unit] > 0
            ? _ => DefaultTimes.SolvencyBonus(Only([unit, given]), survives)
            : at["unit"]
                .Refuse<Answer>(
                    $"{units[unit]} has an infinite expected default time, so it has no "
                        + "bonus. Its factors' shapes must add up to more than 1."
                );
    }

    private Answer? DefaultTime(DefaultTimeQuery query, Field at)
    {
        FaultMark since = at.Mark();
        double level = CheckedLevel(query, at);
        int? unit = query.HasUnit ? units.One(query.Unit, at["unit"]) : null;
        if (!query.HasUnit && at["order"].Known(query.Order) == DefaultOrder.Unspecified)
        {
            at["order"].Report("is missing. Give order: first or last, or a unit.");
        }

        if (since.HasFaults)
        {
            return null;
        }

        if (query.Order == DefaultOrder.Last && book.Count > TimeLaw.MostUnitsForLast)
        {
            return context => SimulatedLast(query.Measure, level, at, context);
        }

        return context =>
        {
            TimeLaw law = LawOf(query.Order, unit, context.Cancellation);
            return query.Measure == TimeMeasure.ValueAtRisk
                ? law.ValueAtRisk(level)
                : law.TailExpectation(level);
        };
    }

    private TimeLaw LawOf(DefaultOrder order, int? unit, CancellationToken cancellation)
    {
        if (unit is { } only)
        {
            return TimeLaw.First(Only([only]), cancellation);
        }

        return order == DefaultOrder.Last
            ? TimeLaw.Last(Only(Enumerable.Range(0, book.Count)), cancellation)
            : TimeLaw.First(book, cancellation);
    }

    private Estimate SimulatedLast(
        TimeMeasure measure,
        double level,
        Field at,
        AnswerContext context
    )
    {
        var last = new SimulatedLastDefault(book, context.Seed, context.Workers);
        bool isAverage = measure != TimeMeasure.ValueAtRisk;
        if (last.IsNever || (isAverage && last.TailIndex <= 1))
        {
            return Estimate.Infinite;
        }

        context.Warn(
            WarningCode.Simulated,
            $"{at.Path} is estimated from {last.Trials:N0} trials, because the exact "
                + $"law of the last default is limited to {TimeLaw.MostUnitsForLast} "
                + "units. Its error is a standard error."
        );
        if (
            !SimulationEngine.HasEnoughTail(last.Trials, level)
            || (isAverage && last.TailIndex <= 2)
        )
        {
            context.Warn(
                WarningCode.UnreliableError,
                $"The standard error of {at.Path} is unreliable: the tail is too "
                    + "heavy, or too few trials lie in it."
            );
        }

        LevelFigures figures = last.At(level);
        return isAverage ? figures.ExpectedShortfall : figures.ValueAtRisk;
    }
}

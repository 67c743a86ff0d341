using System.Runtime.CompilerServices;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Events;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Queries;

/// <summary>Losses at return periods, for any model with events.</summary>
/// <param name="overOneYear">Gives the model with the horizon 1.</param>
internal sealed class OccurrenceQueries(Func<ILossModel> overOneYear)
{
    // A step's answers and attachments share their simulated years.
    private readonly ConditionalWeakTable<AnswerContext, ExceedanceCurves> curves = [];

    public Answer Loss(OccurrenceLossQuery query, Field at)
    {
        double period = at["returnPeriod"]
            .Required(query.HasReturnPeriod, query.ReturnPeriod, Bounds.ReturnPeriod);
        return context => Checked(Curves(context).OccurrenceLoss(period), period, at.Path, context);
    }

    public ExceedanceCurves Curves(AnswerContext context) =>
        curves.GetValue(context, _ => new ExceedanceCurves(
            overOneYear(),
            context.Tolerance,
            context.Seed,
            context.Workers
        ));

    /// <summary>Warns of a point that is simulated, or that misses the tolerance.</summary>
    public Estimate Checked(
        Estimate figure,
        double returnPeriod,
        string what,
        AnswerContext context
    )
    {
        ExceedanceCurves known = Curves(context);
        int years = known.YearsTaken;
        if (years == 0)
        {
            if (!(figure.RelativeError <= context.Tolerance))
            {
                context.Warn(
                    WarningCode.ToleranceNotMet,
                    $"{what} does not meet the tolerance {context.Tolerance} on "
                        + "every curve. See its stated errors."
                );
            }

            return figure;
        }

        if (!known.AreListed)
        {
            context.Warn(
                WarningCode.Simulated,
                "Losses at return periods that have no analytic law are estimated from "
                    + $"{years:N0} simulated years, and their errors are standard errors."
            );
        }

        if (years < SimulationEngine.EnoughTailTrials * returnPeriod)
        {
            context.Warn(
                WarningCode.TooFewTrials,
                $"{what} rests on fewer than "
                    + $"{SimulationEngine.EnoughTailTrials} years, and is "
                    + "unreliable."
            );
        }

        return figure;
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Measures;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Queries;

/// <summary>
/// Queries on the total's moments: from its cumulants where a formula gives them, and else by
/// simulation.
/// </summary>
internal static class MomentQueries
{
    private const int FittedMoments = 3;

    private static readonly Bounds Order = new(1, 10, "an order");

    public static Answer? Moment(MomentQuery query, ILossModel model, Field at)
    {
        if (double.IsNaN(at["order"].Required(query.HasOrder, query.Order, Order)))
        {
            return null;
        }

        if (MomentMeasures.Cumulants(model, query.Order) is { } cumulants)
        {
            return context => MomentMeasures.Moment(cumulants(context.Cancellation), query.Central);
        }

        if (query.Order >= model.Moments.TailIndex)
        {
            return _ => Estimate.Infinite;
        }

        return context =>
            Simulate(model, query.Order, at, context).Moment(query.Order, query.Central);
    }

    public static Answer? FittedQuantile(MomentFitQuantileQuery query, ILossModel model, Field at)
    {
        double level = at["level"].Required(query.HasLevel, query.Level, Bounds.Level);
        if (double.IsNaN(level))
        {
            return null;
        }

        if (model.Moments.TailIndex <= FittedMoments)
        {
            return at.Refuse<Answer>(NoLaw("They must be finite."));
        }

        if (MomentMeasures.Cumulants(model, FittedMoments) is { } formula)
        {
            Estimate[] exact = formula(CancellationToken.None);
            return Obstacle(exact) is { } obstacle
                ? at.Refuse<Answer>(obstacle)
                : _ => MomentMeasures.FittedQuantile(exact, level);
        }

        // Only the run can tell whether simulated moments have a law.
        return context =>
        {
            Estimate[] simulated = Simulate(model, FittedMoments, at, context).Cumulants();
            return Obstacle(simulated) is { } obstacle
                ? throw at.Refusal(obstacle)
                : MomentMeasures.FittedQuantile(simulated, level);
        };
    }

    private static TrialMoments Simulate(
        ILossModel model,
        int order,
        Field at,
        AnswerContext context
    )
    {
        var moments = new TrialMoments(model, context.Seed, context.Workers);
        context.WarnOfSimulation(at, moments.Count);
        if (2 * order >= model.Moments.TailIndex)
        {
            context.Warn(
                WarningCode.UnreliableError,
                $"The total has no moment of order {2 * order}, so {at.Path} tends to come "
                    + "out low, and its standard error is too small."
            );
        }

        return moments;
    }

    private static string? Obstacle(Estimate[] cumulants)
    {
        var total = new Cumulants(cumulants[1].Value, cumulants[2].Value, cumulants[3].Value);
        if (GeneralizedF.Fit(total) is not null)
        {
            return null;
        }

        return double.IsFinite(total.Third) && total.Variance > 0
            ? NoLaw(
                "With its mean and variance the skewness must lie between "
                    + $"{GeneralizedF.LeastSkewness(total):G6} and "
                    + $"{GeneralizedF.MostSkewness(total):G6}, and it is {total.Skewness:G6}."
            )
            : NoLaw("They must be finite, and the variance positive.");
    }

    private static string NoLaw(string why) =>
        "no generalised F law has the total's first three moments. "
        + $"{why} Read the quantile from the levels.";
}

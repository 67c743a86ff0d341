using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Listed;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Prices;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Settings;

/// <summary>
/// Settles a job's method. <c>auto</c> takes grids unless they would take far longer than
/// simulation, and gives them a budget in case they turn out to.
/// </summary>
internal static class MethodChoice
{
    // Grids that are worth more than this get no budget, since no quick simulation stands by.
    private const double MostBudget = 120;

    /// <summary>
    /// Writes the method and any budget into the job. The reason is given whenever such a model is
    /// simulated, so that a resolved job gives the warnings of its original.
    /// </summary>
    public static void Settle(Job job, ILossModel model, Field root)
    {
        double? budget = GridChoice.MayDecline(job) ? BudgetFor(job, model) : null;
        if ((ExactFigures.WhyNot(model) ?? WhyTooDear(model, budget)) is { } reason)
        {
            if (job.Method is Method.Analytic or Method.Both)
            {
                root["method"]
                    .Report($"this model has no analytic total. {reason} Use simulation or auto.");
            }

            root.Source.Warn(WarningCode.Simulated, $"The total is simulated. {reason}");
            job.Method = Method.Simulation;
        }
        else if (job.Method is Method.Unspecified or Method.Auto)
        {
            job.Method = Method.Analytic;
            if (budget is { } seconds && CanFallBack(job, model))
            {
                job.Analytic.Budget = seconds;
            }
        }
    }

    /// <summary>
    /// The same job with the trials that take over when its grids overrun. Null if it has no
    /// budget.
    /// </summary>
    public static Fallback? FallbackOf(Job job, ILossModel model, Field root)
    {
        if (!job.Analytic.HasBudget || job.Method == Method.Simulation)
        {
            return null;
        }

        Field at = root["analytic"]["budget"];
        if (!CanFallBack(job, model))
        {
            root.Source.Warn(
                WarningCode.NoEffect,
                $"{at.Path} has no effect: it only serves an analytic total on grids, and "
                    + "only where "
                    + "trials could stand in."
            );
            return null;
        }

        var simulated = new Job
        {
            Name = job.Name,
            Method = Method.Simulation,
            Levels = { job.Levels },
            Prices = { job.Prices },
            Analytic = job.Analytic,
            Simulation = job.Simulation.Clone(),
        };
        TrialBudget trials = SimulationResolver.Budget(simulated, model, root["simulation"]);

        // So a job's estimated cost bounds its simulation too.
        if (
            TrialCost.Seconds(trials.Most, trials.DrawsPerTrial) is var seconds
            && seconds > job.Analytic.Budget
        )
        {
            at.Report(
                $"is less than the {seconds:G2} s of the simulation that would take over. Raise "
                    + "it, or ask for fewer trials."
            );
        }

        return new Fallback(simulated, trials);
    }

    private static bool CanFallBack(Job job, ILossModel model) =>
        job.Method == Method.Analytic
        && model.Years is null
        && (long)job.Prices.Count * model.UnitCount <= PriceResolver.MostSimulatedPremiums;

    // Null where the job's trials could not stand in for grids.
    private static double? BudgetFor(Job job, ILossModel model)
    {
        var trial = new Job { Levels = { job.Levels }, Simulation = job.Simulation.Clone() };
        var source = new JobSource("the simulation");
        TrialBudget trials = SimulationResolver.Budget(trial, model, source.Root);
        GridCost cost = model.Analytic.Value?.Cost ?? GridCost.Dear;
        double seconds = TrialCost.GridBudget(trials.Most, trials.DrawsPerTrial, cost);
        bool serves =
            !source.HasFaults
            && seconds <= MostBudget
            && SimulationEngine.HasEnoughTail(trials.Most, job.Levels[^1]);
        return serves ? Math.Ceiling(10 * seconds) / 10 : null;
    }

    private static string? WhyTooDear(ILossModel model, double? budget) =>
        model.Years is null
        && model.Analytic.Required.Cost.Seconds is var seconds
        && seconds > budget
            ? $"Grids would take about {Math.Ceiling(seconds):N0} s, which is longer. To have "
                + "them all the same, ask for method: analytic."
            : null;
}

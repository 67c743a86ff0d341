using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Pipeline.Settings;

/// <summary>The simulation that takes over from grids that overrun the job's budget.</summary>
/// <param name="Job">With only the settings that a simulated total and its prices need.</param>
internal sealed record Fallback(Job Job, TrialBudget Trials)
{
    /// <summary>
    /// Solves a part or a scenario, which has a budget like the total's to itself.
    /// </summary>
    /// <param name="fallback">Null where grids may take as long as they need.</param>
    public static T Within<T>(
        Fallback? fallback,
        Workers workers,
        Func<Workers, T> onGrids,
        Func<Fallback, T> byTrials
    )
    {
        if (fallback is null)
        {
            return onGrids(workers);
        }

        try
        {
            return onGrids(workers with { Meter = new WorkMeter(fallback.Job.Analytic.Budget) });
        }
        catch (BudgetSpentException)
        {
            return byTrials(fallback);
        }
    }
}

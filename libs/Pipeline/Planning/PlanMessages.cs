using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Simulation;

namespace ShockPlatform.Pipeline.Planning;

/// <summary>Plans and steps as the messages that the services store and send.</summary>
internal static class PlanMessages
{
    public static PlannedRun ToMessage(this RunPlan plan) =>
        new()
        {
            Method = plan.Method,
            Inputs = { plan.Inputs },
            Budget = plan.Budget?.ToMessage(),
            Calibrates = plan.Calibrates,
            RefitSteps = plan.RefitSteps,
            HasCapital = plan.HasCapital,
            VariantSteps = plan.VariantSteps,
            Scenarios = plan.Scenarios,
            ScenarioBudget = plan.ScenarioBudget?.ToMessage(),
        };

    public static RunPlan ToPlan(this PlannedRun plan) =>
        new(plan.Method, plan.Inputs, plan.Budget?.ToBudget())
        {
            Calibrates = plan.Calibrates,
            RefitSteps = plan.RefitSteps,
            HasCapital = plan.HasCapital,
            VariantSteps = plan.VariantSteps,
            Scenarios = plan.Scenarios,
            ScenarioBudget = plan.ScenarioBudget?.ToBudget(),
        };

    public static PlannedStep ToMessage(this Step step) =>
        new()
        {
            Inputs = { step.Inputs },
            FirstTrial = step.Trials.First,
            Trials = step.Trials.Count,
            RoundTrials = step.RoundTrials,
            Scenario = step.Scenario,
        };

    public static Step ToStep(this PlannedStep step, StepKind kind, int index) =>
        new(
            kind,
            index,
            step.Inputs,
            new TrialRange(step.FirstTrial, step.Trials),
            step.RoundTrials,
            step.Scenario
        );

    private static PlannedTrials ToMessage(this TrialBudget budget)
    {
        var message = new PlannedTrials
        {
            First = budget.First,
            Most = budget.Most,
            DrawsPerTrial = budget.DrawsPerTrial,
            BatchLength = budget.BatchLength,
        };
        if (budget.TargetError is { } target)
        {
            message.TargetError = target;
        }

        return message;
    }

    private static TrialBudget ToBudget(this PlannedTrials budget) =>
        new(
            budget.First,
            budget.Most,
            budget.HasTargetError ? budget.TargetError : null,
            budget.DrawsPerTrial
        )
        {
            BatchLength = Math.Max(budget.BatchLength, TrialRange.BlockLength),
        };
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Simulation;

namespace ShockPlatform.Pipeline.Planning;

/// <summary>Says what a run does next, from its plan and its finished steps alone. The order in which they finished plays no part.</summary>
internal static class Planner
{
    /// <summary>Every step that can run now and has not finished. None when the run is over.</summary>
    public static IReadOnlyList<Step> Ready(RunPlan plan, IReadOnlyCollection<FinishedStep> finished)
    {
        FinishedStep? analysis = Only(finished, StepKind.Analyse);
        FinishedStep? allocation = Only(finished, StepKind.Allocate);
        var ready = new List<Step>();
        if (plan.Method != Method.Simulation && analysis is null)
        {
            ready.Add(new Step(StepKind.Analyse, 0, plan.Inputs));
        }

        if (plan.Budget is { } budget && allocation is null)
        {
            ready.AddRange(SimulationSteps(plan, budget, finished));
        }

        if (analysis is not null && allocation is not null && Only(finished, StepKind.CrossCheck) is null)
        {
            ready.Add(new Step(StepKind.CrossCheck, 0, [.. plan.Inputs, analysis.Output(ArtifactRole.Result), allocation.Output(ArtifactRole.Result)]));
        }

        return ready;
    }

    /// <summary>The result, contributions, distribution and attachments of a run that is over.</summary>
    public static IReadOnlyList<ArtifactReference> Outputs(IReadOnlyCollection<FinishedStep> finished)
    {
        FinishedStep figures = Only(finished, StepKind.Analyse) ?? Only(finished, StepKind.Allocate) ?? throw new InvalidOperationException("The run is not over.");
        FinishedStep last = Only(finished, StepKind.CrossCheck) ?? figures;
        return [last.Output(ArtifactRole.Result), .. figures.Outputs.Where(output => output.Role != ArtifactRole.Result)];
    }

    // Rounds of shards, each ended by a merge that says whether another is needed.
    private static List<Step> SimulationSteps(RunPlan plan, TrialBudget budget, IReadOnlyCollection<FinishedStep> finished)
    {
        FinishedStep? merge = finished.Where(done => done.Step.Kind == StepKind.Merge).MaxBy(done => done.Step.Index);
        long merged = merge?.Step.Trials.End ?? 0;
        long wanted = merge?.TrialsWanted ?? budget.First;
        if (merge is not null && wanted == merged)
        {
            return [new Step(StepKind.Allocate, 0, [.. plan.Inputs, merge.Output(ArtifactRole.Sample)], merge.Step.Trials)];
        }

        FinishedStep[] shards = [.. finished.Where(done => done.Step.Kind == StepKind.Simulate).OrderBy(done => done.Step.Index)];
        int earlier = shards.Count(done => done.Step.Trials.First < merged);
        List<Step> missing =
        [
            .. budget.Shards(merged, wanted)
                .Select((range, i) => new Step(StepKind.Simulate, earlier + i, plan.Inputs, range, wanted))
                .ExceptBy(shards.Select(done => done.Step.Index), step => step.Index),
        ];
        if (missing.Count > 0)
        {
            return missing;
        }

        int round = merge is null ? 0 : merge.Step.Index + 1;
        return [new Step(StepKind.Merge, round, [.. plan.Inputs, .. shards.Select(done => done.Output(ArtifactRole.Shard))], new TrialRange(0, wanted))];
    }

    private static FinishedStep? Only(IReadOnlyCollection<FinishedStep> finished, StepKind kind) => finished.SingleOrDefault(done => done.Step.Kind == kind);
}

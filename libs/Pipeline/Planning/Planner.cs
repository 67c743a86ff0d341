using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Simulation;

namespace ShockPlatform.Pipeline.Planning;

/// <summary>
/// Says what a run does next, from its plan and its finished steps alone. The order in which they
/// finished plays no part.
/// </summary>
internal static class Planner
{
    // The steps that give a result.
    private static readonly StepKind[] LatestFirst =
    [
        StepKind.JoinFit,
        StepKind.CompareScenarios,
        StepKind.Capital,
        StepKind.CrossCheck,
        StepKind.Analyse,
        StepKind.Allocate,
        StepKind.Calibrate,
    ];

    /// <summary>
    /// Every step that can run now and has not finished. None when the run is over.
    /// </summary>
    public static IReadOnlyList<Step> Ready(
        RunPlan plan,
        IReadOnlyCollection<FinishedStep> finished
    )
    {
        if (plan.Calibrates)
        {
            return Only(finished, StepKind.Calibrate) switch
            {
                null => [new Step(StepKind.Calibrate, 0, plan.Inputs)],
                { Next: { } next } => AfterFit(plan, next, finished),
                _ => [],
            };
        }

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

        if (plan.ScenarioBudget is { } scenarioBudget)
        {
            ready.AddRange(ScenarioSteps(plan, scenarioBudget, finished));
        }

        // Simulated parts take as many trials as the whole came to.
        if (plan.Method != Method.Simulation || allocation is not null)
        {
            TrialRange trials =
                plan.Method == Method.Simulation ? allocation!.Step.Trials : default;
            ready.AddRange(
                Unfinished(
                    Enumerable
                        .Range(0, plan.VariantSteps)
                        .Select(i => new Step(StepKind.SolveVariants, i, plan.Inputs, trials)),
                    finished
                )
            );
        }

        return ready.Count == 0 && Closing(plan, finished) is { } last ? [last] : ready;
    }

    /// <summary>
    /// The result, contributions, distribution and attachments of a run that is over.
    /// </summary>
    public static IReadOnlyList<ArtifactReference> Outputs(
        IReadOnlyCollection<FinishedStep> finished
    )
    {
        FinishedStep?[] makers =
        [
            Only(finished, StepKind.Analyse) ?? Only(finished, StepKind.Allocate),
            Only(finished, StepKind.Calibrate),
        ];
        return
        [
            LatestResult(finished),
            .. makers
                .SelectMany(maker => maker?.Outputs ?? [])
                .Where(output => output.Role != ArtifactRole.Result),
        ];
    }

    // The refits run beside the fitted model. The last step takes them all, so it waits.
    private static IReadOnlyList<Step> AfterFit(
        RunPlan calibration,
        RunPlan fitted,
        IReadOnlyCollection<FinishedStep> finished
    )
    {
        List<Step> refits = Unfinished(
            Enumerable
                .Range(0, calibration.RefitSteps)
                .Select(i => new Step(StepKind.Refit, i, calibration.Inputs)),
            finished
        );
        IReadOnlyList<Step> ready = Ready(fitted, finished);
        return refits.Count == 0
            ? ready
            : [.. ready.Where(step => step.Kind != StepKind.JoinFit), .. refits];
    }

    // These add to the result one after another, once all else is done.
    private static Step? Closing(RunPlan plan, IReadOnlyCollection<FinishedStep> finished)
    {
        ArtifactReference[] inputs = [.. plan.Inputs, LatestResult(finished)];
        if (plan.Method == Method.Both && Only(finished, StepKind.CrossCheck) is null)
        {
            return new Step(
                StepKind.CrossCheck,
                0,
                [.. inputs, Only(finished, StepKind.Allocate)!.Output(ArtifactRole.Result)]
            );
        }

        if (plan.HasCapital && Only(finished, StepKind.Capital) is null)
        {
            return new Step(
                StepKind.Capital,
                0,
                [
                    .. inputs,
                    .. All(finished, StepKind.SolveVariants)
                        .Select(done => done.Output(ArtifactRole.VariantFigures)),
                ]
            );
        }

        if (plan.Scenarios > 0 && Only(finished, StepKind.CompareScenarios) is null)
        {
            return new Step(
                StepKind.CompareScenarios,
                0,
                [
                    .. inputs,
                    .. All(finished, StepKind.MergeScenario)
                        .Select(done => done.Output(ArtifactRole.Sample)),
                    .. All(finished, StepKind.SolveVariants)
                        .Select(done => done.Output(ArtifactRole.VariantFigures)),
                ]
            );
        }

        return
            Only(finished, StepKind.Calibrate) is { } fit
            && Only(finished, StepKind.JoinFit) is null
            ? new Step(
                StepKind.JoinFit,
                0,
                [
                    .. inputs,
                    fit.Output(ArtifactRole.Result),
                    .. All(finished, StepKind.Refit)
                        .Select(done => done.Output(ArtifactRole.VariantFigures)),
                ]
            )
            : null;
    }

    private static ArtifactReference LatestResult(IReadOnlyCollection<FinishedStep> finished) =>
        LatestFirst
            .Select(kind => Only(finished, kind))
            .OfType<FinishedStep>()
            .First()
            .Output(ArtifactRole.Result);

    // The same trials for every scenario, then one merge for each.
    private static List<Step> ScenarioSteps(
        RunPlan plan,
        TrialBudget budget,
        IReadOnlyCollection<FinishedStep> finished
    )
    {
        TrialRange[] ranges = [.. budget.Shards(0, budget.First)];
        FinishedStep[] shards = All(finished, StepKind.SimulateScenario);
        int allShards = plan.Scenarios * ranges.Length;
        Step Shard(int i) =>
            new(
                StepKind.SimulateScenario,
                i,
                plan.Inputs,
                ranges[i % ranges.Length],
                budget.First,
                Scenario: i / ranges.Length
            );
        Step Merge(FinishedStep[] own, int i) =>
            new(
                StepKind.MergeScenario,
                i,
                [.. plan.Inputs, .. own.Select(done => done.Output(ArtifactRole.Shard))],
                Scenario: i
            );
        IEnumerable<Step> steps =
            shards.Length < allShards
                ? Enumerable.Range(0, allShards).Select(Shard)
                : shards.Chunk(ranges.Length).Select(Merge);
        return Unfinished(steps, finished);
    }

    private static List<Step> Unfinished(
        IEnumerable<Step> steps,
        IReadOnlyCollection<FinishedStep> finished
    ) =>
        [
            .. steps.ExceptBy(finished.Select(done => (done.Step.Kind, done.Step.Index)), step =>
                (step.Kind, step.Index)
            ),
        ];

    // Rounds of shards, each ended by a merge that says whether another is needed.
    private static List<Step> SimulationSteps(
        RunPlan plan,
        TrialBudget budget,
        IReadOnlyCollection<FinishedStep> finished
    )
    {
        FinishedStep? merge = finished
            .Where(done => done.Step.Kind == StepKind.Merge)
            .MaxBy(done => done.Step.Index);
        long merged = merge?.Step.Trials.End ?? 0;
        long wanted = merge?.TrialsWanted ?? budget.First;
        if (merge is not null && wanted == merged)
        {
            return
            [
                new Step(
                    StepKind.Allocate,
                    0,
                    [.. plan.Inputs, merge.Output(ArtifactRole.Sample)],
                    merge.Step.Trials
                ),
            ];
        }

        FinishedStep[] shards = All(finished, StepKind.Simulate);
        int earlier = shards.Count(done => done.Step.Trials.First < merged);
        List<Step> missing =
        [
            .. budget
                .Shards(merged, wanted)
                .Select(
                    (range, i) =>
                        new Step(StepKind.Simulate, earlier + i, plan.Inputs, range, wanted)
                )
                .ExceptBy(shards.Select(done => done.Step.Index), step => step.Index),
        ];
        if (missing.Count > 0)
        {
            return missing;
        }

        int round = merge is null ? 0 : merge.Step.Index + 1;
        return
        [
            new Step(
                StepKind.Merge,
                round,
                [.. plan.Inputs, .. shards.Select(done => done.Output(ArtifactRole.Shard))],
                new TrialRange(0, wanted)
            ),
        ];
    }

    private static FinishedStep[] All(IReadOnlyCollection<FinishedStep> finished, StepKind kind) =>
        [.. finished.Where(done => done.Step.Kind == kind).OrderBy(done => done.Step.Index)];

    private static FinishedStep? Only(IReadOnlyCollection<FinishedStep> finished, StepKind kind) =>
        finished.SingleOrDefault(done => done.Step.Kind == kind);
}

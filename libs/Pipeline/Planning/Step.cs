using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Uncertainty;

namespace ShockPlatform.Pipeline.Planning;

/// <summary>One piece of a run. What it gives depends on nothing but this description.</summary>
/// <param name="Index">Counts the run's steps of this kind.</param>
/// <param name="Inputs">The resolved job and its tables come first.</param>
/// <param name="Trials">Those that it simulates, merges or allocates.</param>
/// <param name="RoundTrials">For a shard, the trials of the merge that it leads to.</param>
/// <param name="Scenario">
/// For a scenario's shard or merge: which, counting the unchanged model as 0.
/// </param>
internal sealed record Step(
    StepKind Kind,
    int Index,
    IReadOnlyList<ArtifactReference> Inputs,
    TrialRange Trials = default,
    long RoundTrials = 0,
    int Scenario = 0
)
{
    /// <summary>It uses one thread, and many like it run side by side.</summary>
    public bool IsShard =>
        Kind
            is StepKind.Simulate
                or StepKind.SimulateScenario
                or StepKind.SolveVariants
                or StepKind.Refit;
}

/// <param name="TrialsWanted">From a merge: how many trials the run should have in all.</param>
/// <param name="Next">From a calibration: how its model is to be run, if it is.</param>
internal sealed record FinishedStep(
    Step Step,
    IReadOnlyList<ArtifactReference> Outputs,
    long TrialsWanted = 0,
    RunPlan? Next = null
)
{
    public static FinishedStep Of(Step step, StepReport report) =>
        new(step, report.Outputs, report.TrialsWanted, report.Next?.ToPlan());

    public ArtifactReference Output(ArtifactRole role) =>
        Outputs.Single(output => output.Role == role);
}

/// <summary>All that the planner needs to know of a job.</summary>
/// <param name="Inputs">The resolved job and its tables.</param>
/// <param name="Budget">Null when nothing is simulated.</param>
internal sealed record RunPlan(
    Method Method,
    IReadOnlyList<ArtifactReference> Inputs,
    TrialBudget? Budget
)
{
    public bool HasCapital { get; init; }

    /// <summary>
    /// Those that solve the capital's parts alone, and then those that solve scenarios.
    /// </summary>
    public int VariantSteps { get; init; }

    /// <summary>The unchanged model included; 0 if the job has none.</summary>
    public int Scenarios { get; init; }

    public TrialBudget? ScenarioBudget { get; init; }

    /// <summary>The rest of the plan then comes from the calibration.</summary>
    public bool Calibrates { get; init; }

    /// <summary>Those of a calibration with parameterUncertainty.</summary>
    public int RefitSteps { get; init; }

    public static RunPlan For(AcceptedJob accepted)
    {
        var plan = new RunPlan(
            accepted.Job.Method,
            [accepted.Artifact.Reference, .. accepted.Tables.Select(table => table.Reference)],
            null
        );
        return accepted is ResolvedJob job
            ? plan with
            {
                Budget = job.Budget,
                HasCapital = job.Capital is not null,
                VariantSteps = (job.Capital?.Steps ?? 0) + (job.Scenarios?.Steps ?? 0),
                Scenarios = job.Scenarios?.Models.Count ?? 0,
                ScenarioBudget = job.Scenarios?.Budget,
            }
            : plan with
            {
                Calibrates = true,
                RefitSteps = DrawPlan.StepsOf(accepted.Job.ParameterUncertainty),
            };
    }
}

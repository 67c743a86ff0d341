using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Models;
using ShockPlatform.Engine.Simulation;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>A checked job, ready to run.</summary>
/// <param name="Job">With every default filled in. Resolving it again changes nothing.</param>
/// <param name="Tables">The files that it names.</param>
/// <param name="Budget">Null when the total is not simulated.</param>
/// <param name="Answers">To its queries, and the model's facts.</param>
/// <param name="Warnings">About the input.</param>
internal sealed record ResolvedJob(
    Job Job,
    NamedModel Named,
    IReadOnlyList<Artifact> Tables,
    TrialBudget? Budget,
    IReadOnlyDictionary<string, Answer> Answers,
    IReadOnlyList<string> Warnings)
{
    public Artifact Artifact { get; } = Artifact.Of(ArtifactRole.ResolvedJob, Job);

    public CapitalPlan? Capital { get; init; }

    public ScenarioSet? Scenarios { get; init; }

    /// <summary>About how many random draws the run may take in all.</summary>
    public double MostDraws => (Draws(Budget) * (1 + (Capital is { IsSimulated: true } capital ? capital.Parts : 0))) + (Draws(Scenarios?.Budget) * (Scenarios?.Models.Count ?? 0));

    public ILossModel Model => Named.Model;

    public double[] Levels => [.. Job.Levels];

    public AnalyticOptions AnalyticOptions => AnalyticResolver.Options(Job.Analytic);

    public SimulationEngine Simulation => new(Model, Levels, Job.Simulation.Seed);

    private static double Draws(TrialBudget? budget) => budget is null ? 0 : budget.Most * budget.DrawsPerTrial;
}

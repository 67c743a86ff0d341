using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Models;
using ShockPlatform.Engine.Simulation;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>A checked job with a model, ready to run.</summary>
/// <param name="Budget">Null when the total is not simulated.</param>
/// <param name="Answers">To its queries, and the model's facts.</param>
internal sealed record ResolvedJob(
    Job Job,
    NamedModel Named,
    IReadOnlyList<Artifact> Tables,
    TrialBudget? Budget,
    IReadOnlyDictionary<string, Answer> Answers,
    IReadOnlyList<string> Warnings) : AcceptedJob(Job, Tables, Warnings)
{
    public CapitalPlan? Capital { get; init; }

    public ScenarioSet? Scenarios { get; init; }

    public override double MostDraws => (Draws(Budget) * (1 + (Capital is { IsSimulated: true } capital ? capital.Parts : 0))) + (Draws(Scenarios?.Budget) * (Scenarios?.Models.Count ?? 0));

    public ILossModel Model => Named.Model;

    public double[] Levels => [.. Job.Levels];

    public AnalyticOptions AnalyticOptions => AnalyticResolver.Options(Job.Analytic);

    public SimulationEngine Simulation => new(Model, Levels, Job.Simulation.Seed) { Importance = Budget?.Importance };

    private static double Draws(TrialBudget? budget) => budget is null ? 0 : budget.Most * budget.DrawsPerTrial;
}

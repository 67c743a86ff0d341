using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Settings;
using ShockPlatform.Pipeline.Variants;

namespace ShockPlatform.Pipeline.Jobs;

/// <summary>A checked job with a model, ready to run.</summary>
/// <param name="Budget">Null when the total is not simulated.</param>
/// <param name="Answers">To its queries, and the model's facts.</param>
internal sealed record ResolvedJob(
    Job Job,
    NamedModel Named,
    IReadOnlyList<Artifact> Tables,
    TrialBudget? Budget,
    IReadOnlyDictionary<string, Answer> Answers,
    IReadOnlyList<Warning> Warnings
) : AcceptedJob(Job, Tables, Warnings)
{
    /// <summary>What is run in its place if its grids overrun their budget.</summary>
    public Fallback? Fallback { get; init; }

    public CapitalPlan? Capital { get; init; }

    public ScenarioSet? Scenarios { get; init; }

    /// <summary>For a fitted model: the random draws that its refits may take.</summary>
    public double RefitDraws { get; init; }

    public override double MostDraws
    {
        get
        {
            int simulatedParts = Capital is { IsSimulated: true } capital
                ? capital.VariantCount
                : 0;
            return (Draws(Budget) * (1 + simulatedParts))
                + (Draws(Scenarios?.Budget) * (Scenarios?.Models.Count ?? 0))
                + RefitDraws;
        }
    }

    public ILossModel Model => Named.Model;

    public double[] Levels => [.. Job.Levels];

    public AnalyticOptions AnalyticOptions => AnalyticResolver.Options(Job.Analytic);

    public SimulationEngine Simulation =>
        new(Model, Levels, Job.Simulation.Seed)
        {
            Importance = Budget?.Importance,
            MayRevisit = Budget?.TargetError is null,
        };

    private static double Draws(TrialBudget? budget) =>
        budget is null ? 0 : budget.Most * budget.DrawsPerTrial;

    public override ValidateJobResponse Validation()
    {
        ValidateJobResponse valid = base.Validation();
        valid.UnitCount = Named.UnitNames.Count;
        if (!Model.HasDearMoments)
        {
            valid.ExpectedLoss = Model.Moments.Mean;
        }

        return valid;
    }

    /// <summary>The job as it is once its <see cref="Fallback"/> has taken over.</summary>
    public ResolvedJob Simulated() => this with { Job = Fallback!.Job, Budget = Fallback.Trials };
}

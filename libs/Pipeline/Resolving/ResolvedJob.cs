using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Allocation;
using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Models;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>The units grouped by the values of one column.</summary>
internal sealed record NamedPartition(string Column, TextColumn Names, Partition Partition);

/// <summary>A model with the names that the engine does not need.</summary>
/// <param name="GridField">The path of the key that fixes the grid's step, when the model has its own.</param>
internal sealed record NamedModel(ILossModel Model, TextColumn UnitNames, IReadOnlyList<NamedPartition> Groupings, string? GridField = null)
{
    public IReadOnlyList<Partition> Partitions => [.. Groupings.Select(grouping => grouping.Partition)];
}

/// <summary>A checked job, ready to run.</summary>
/// <param name="Job">With every default filled in. Resolving it again changes nothing.</param>
/// <param name="Tables">The files that it names.</param>
/// <param name="Budget">Null when nothing is simulated.</param>
/// <param name="Warnings">About the input.</param>
internal sealed record ResolvedJob(Job Job, NamedModel Named, IReadOnlyList<Artifact> Tables, TrialBudget? Budget, IReadOnlyList<string> Warnings)
{
    public Artifact Artifact { get; } = Artifact.Of(ArtifactRole.ResolvedJob, Job);

    public ILossModel Model => Named.Model;

    public double[] Levels => [.. Job.Levels];

    public AnalyticOptions AnalyticOptions => new(Job.Analytic.Tolerance, Job.Analytic.HasStep ? Job.Analytic.Step : null);

    public SimulationEngine Simulation => new(Model, Levels, Job.Simulation.Seed);
}

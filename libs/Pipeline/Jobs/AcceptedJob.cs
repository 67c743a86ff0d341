using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Artifacts;

namespace ShockPlatform.Pipeline.Jobs;

/// <summary>A checked job: a model to run, or a calibration.</summary>
/// <param name="Job">With every default filled in. Resolving it again changes nothing.</param>
/// <param name="Tables">The files that it names.</param>
/// <param name="Warnings">About the input.</param>
internal abstract record AcceptedJob(
    Job Job,
    IReadOnlyList<Artifact> Tables,
    IReadOnlyList<Warning> Warnings
)
{
    public Artifact Artifact { get; } = Artifact.Of(ArtifactRole.ResolvedJob, Job);

    /// <summary>The job as written left the choice of its method open, and it is made.</summary>
    public bool IsAuto { get; init; }

    /// <summary>How each table was read.</summary>
    public IReadOnlyList<TableReading> Readings { get; init; } = [];

    /// <summary>
    /// About how many random draws the run may take in all. Those of a fitted model are only known
    /// once it is fitted.
    /// </summary>
    public virtual double MostDraws => 0;

    public CostEstimate Cost => CostEstimate.Of(this);

    public virtual ValidateJobResponse Validation() =>
        new()
        {
            ResolvedJob = Job,
            Estimate = new RunEstimate
            {
                ProcessorSeconds = Cost.Seconds,
                MemoryBytes = Cost.MemoryBytes,
                StoredBytes = Cost.StoredBytes,
                MethodWasChosen = IsAuto,
            },
            Tables = { Readings },
            Warnings = { Warnings.Select(warning => warning.Text) },
            WarningDetails = { Warnings.Select(WarningMessages.ToDetail) },
        };
}

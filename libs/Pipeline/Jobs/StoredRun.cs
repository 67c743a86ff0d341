using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Jobs;

/// <summary>Finds a run that succeeded, by its id or the start of it.</summary>
/// <exception cref="IOException">With a message for the user.</exception>
internal delegate StoredRun RunOpener(string id);

/// <summary>What a combined model takes from a run in the store.</summary>
/// <param name="FittedModel">A calibration's model, as a job file.</param>
internal sealed record StoredRun(string Id, IReadOnlyList<Artifact> Inputs, Artifact? FittedModel)
{
    public Artifact ResolvedJob => Inputs.First(input => input.Role == ArtifactRole.ResolvedJob);

    /// <summary>For a host that has no store.</summary>
    public static StoredRun Refuse(string id) =>
        throw new IOException(
            $"{Fault.Quote(id)} is a stored run, which this call may not read. Submit the "
                + "job to Runs."
        );
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Ledger;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Running;

namespace ShockPlatform.Coordination.Auditing;

/// <summary>
/// A run's lineage and the way to its bytes, wherever they are: a store, a server, a bundle or a
/// replay.
/// </summary>
/// <param name="Fetch">
/// Throws <see cref="InvalidDataException"/> if the bytes are missing or changed.
/// </param>
internal sealed record RunContents(Run Run, Func<ArtifactReference, Artifact> Fetch)
{
    /// <summary>As <see cref="Fetch"/>, but from a store it holds only a part at a time.</summary>
    public Func<ArtifactReference, Stream> Open { get; init; } =
        artifact => Fetch(artifact).OpenRead();

    public long InputBytes => Run.Inputs.Sum(input => input.Size);

    public long Bytes => InputBytes + Run.Outputs.Sum(output => output.Size);

    /// <summary>The record, with these outputs from memory in place of any that it had.</summary>
    /// <param name="fetchInput">Needed only if the inputs are read.</param>
    public static RunContents Of(
        Run run,
        RunOutputs outputs,
        Func<ArtifactReference, Artifact>? fetchInput = null
    )
    {
        run.Outputs.Clear();
        run.Outputs.AddRange(outputs.All.Select(output => output.Reference));
        return new RunContents(run, wanted =>
            outputs.All.FirstOrDefault(output => output.Digest == wanted.Digest)
            ?? fetchInput!(wanted)
        );
    }

    public Artifact Output(ArtifactRole role) =>
        Fetch(Run.Outputs.Single(output => output.Role == role));

    /// <summary>
    /// Of the run's contributions, each read as it is taken. None if it has no such table.
    /// </summary>
    public IEnumerable<ContributionBlock> Contributions() =>
        Run.Outputs.Where(output => output.Role == ArtifactRole.Contributions).SelectMany(Blocks);

    public IEnumerable<ContributionBlock> Blocks(ArtifactReference table)
    {
        using Stream bytes = Open(table);
        while (bytes.Position < bytes.Length)
        {
            yield return ContributionBlock.Parser.ParseDelimitedFrom(bytes);
        }
    }

    public Job ResolvedJob() =>
        Fetch(Run.Inputs.First(input => input.Role == ArtifactRole.ResolvedJob)).Parse(Job.Parser);

    /// <summary>
    /// What is wrong between the run's own parts. It does not check artifacts that it need not
    /// read.
    /// </summary>
    public IEnumerable<string> BrokenLinks()
    {
        HashSet<string> made =
        [
            .. Run.Steps.SelectMany(step => step.Outputs).Select(output => output.Digest),
        ];
        foreach (
            StepRecord step in Run.Steps.Where(step =>
                step.Inputs.Any(input =>
                    !made.Contains(input.Digest)
                    && Run.Inputs.All(own => own.Digest != input.Digest)
                )
            )
        )
        {
            yield return $"Run {Run.Id}: the step {step.Kind} {step.Index} took something that is "
                + "neither an input of the run nor the output of a step.";
        }

        foreach (
            ArtifactReference output in Run.Outputs.Where(output => !made.Contains(output.Digest))
        )
        {
            yield return $"Run {Run.Id}: no step made its {Describe(output)}.";
        }

        if (!Standing.IsConsistent(Run))
        {
            yield return $"Run {Run.Id}: its approval is not what its decisions give.";
        }

        if (
            Run.State == RunState.Succeeded
            && StoredDigest() is { } stored
            && stored != Run.ResultDigest
        )
        {
            yield return $"Run {Run.Id}: its recorded result digest is not "
                + "that of its stored result.";
        }
    }

    public static string Describe(ArtifactReference artifact) =>
        artifact switch
        {
            { Name.Length: > 0, Role: ArtifactRole.Attachment } => $"output {artifact.Name}",
            { Name.Length: > 0 } => $"input {artifact.Name}",
            { Role: ArtifactRole.ResolvedJob } => "resolved job",
            _ => artifact.Role.ToString().ToLowerInvariant(),
        };

    // Null for a damaged result, which the check of the artifacts names.
    private string? StoredDigest()
    {
        try
        {
            return
                Run.Outputs.FirstOrDefault(output => output.Role == ArtifactRole.Result)
                    is { } result
                ? Fetch(result).Parse(Result.Parser).ResultDigest
                : "";
        }
        catch (Exception damage)
            when (damage is InvalidDataException or Google.Protobuf.InvalidProtocolBufferException)
        {
            return null;
        }
    }
}

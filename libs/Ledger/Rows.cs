using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Ledger;

// The lineage. Rows are only ever added, and triggers refuse anything else. A run's state is its
// outcome row, or the lack of one.

/// <summary>
/// A piece of an artifact. Pieces keep a large one within the databases' limits, and let it be
/// streamed.
/// </summary>
internal sealed class ChunkRow
{
    public required string Digest { get; init; }

    public required int Position { get; init; }

    public required ChunkEncoding Encoding { get; init; }

    public required byte[] Bytes { get; init; }
}

/// <summary>Says that all of an artifact's chunks are there.</summary>
internal sealed class ArtifactRow
{
    public required string Digest { get; init; }

    public required long Size { get; init; }

    /// <summary>The artifact that its chunks are differences from, if there is one.</summary>
    public string? Base { get; init; }

    /// <summary>Only serves to choose a base. Null for one of format version 1.</summary>
    public DateTime? StoreTime { get; init; }
}

internal sealed class RunRow
{
    public required string Id { get; init; }

    public required string Name { get; init; }

    public required string RequestedBy { get; init; }

    public required DateTime CreateTime { get; init; }

    public required string EngineVersion { get; init; }

    public required string EngineCommit { get; init; }

    public required Method Method { get; init; }

    /// <summary>In decimal, since neither database has an unsigned 64-bit integer.</summary>
    public required string? Seed { get; init; }

    /// <summary>The caller's key for sending the request again.</summary>
    public string? RequestId { get; init; }

    /// <summary>Of the rest of that request.</summary>
    public string? RequestDigest { get; init; }

    public required string TraceId { get; init; }

    public required string AsOf { get; init; }

    public required string SavedJob { get; init; }

    public required string Schedule { get; init; }

    public required string ReplayOf { get; init; }

    public required string Workspace { get; init; }

    public OutcomeRow? Outcome { get; init; }

    public ApprovalRow? Approval { get; init; }

    public DecisionRow? Decision { get; init; }

    public List<RunLabelRow> Labels { get; init; } = [];

    public ActiveRunRow? Active { get; init; }
}

internal sealed class OutcomeRow
{
    public required string RunId { get; init; }

    public required RunState State { get; init; }

    public required DateTime EndTime { get; init; }

    public required string Failure { get; init; }

    public required string ResultDigest { get; init; }

    /// <summary>The result's, if it is not the one that the run started with.</summary>
    public Method? Method { get; init; }
}

/// <summary>An input or an output of a run.</summary>
internal sealed class RunArtifactRow
{
    public required string RunId { get; init; }

    public required bool IsOutput { get; init; }

    public required int Position { get; init; }

    public required ArtifactRole Role { get; init; }

    public required string Name { get; init; }

    public required string Digest { get; init; }

    public required long Size { get; init; }
}

/// <summary>A finished step.</summary>
internal sealed class StepRow
{
    public required string RunId { get; init; }

    public required StepKind Kind { get; init; }

    public required int Index { get; init; }

    /// <summary>One line for each artifact: its role, digest and size.</summary>
    public required string Inputs { get; init; }

    public required string Outputs { get; init; }

    public required DateTime StartTime { get; init; }

    public required DateTime EndTime { get; init; }

    public required string Worker { get; init; }
}

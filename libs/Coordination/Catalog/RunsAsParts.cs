using ShockPlatform.Contracts.V1;
using ShockPlatform.Ledger;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Pipeline.Jobs;

namespace ShockPlatform.Coordination.Catalog;

/// <summary>
/// Finds the stored run that a combined model's part names. It uses plain SQL, which the native
/// program has too. Whoever may submit a job may read every run of its workspace.
/// </summary>
internal static class RunsAsParts
{
    // As much of an id as the list of runs shows.
    private const int ShortestId = 8;

    /// <exception cref="IOException">With a message for the user.</exception>
    public static StoredRun Open(ILedgerConnection ledger, string given)
    {
        string id = WholeId(ledger, given);
        string? state = ledger
            .Query($"""SELECT "State" FROM "Outcomes" WHERE "RunId" = {id}""", row =>
                row.GetString(0)
            )
            .SingleOrDefault();
        if (state != nameof(RunState.Succeeded))
        {
            throw new IOException(
                $"run {id} has no result: its state is "
                    + $"{state?.ToLowerInvariant() ?? "unfinished"}. Name a run that succeeded."
            );
        }

        ArtifactReference? fitted = Links(ledger, id, areOutputs: true)
            .Find(output => output.Name == ModelFile.Name);
        return new StoredRun(
            id,
            Links(ledger, id, areOutputs: false).ConvertAll(Fetch),
            fitted is null ? null : Fetch(fitted)
        );

        Artifact Fetch(ArtifactReference link) =>
            new(link.Role, ledger.GetArtifact(link.Digest), link.Name);
    }

    /// <summary>0 if the id names no one run, which <see cref="Open"/> reports.</summary>
    public static long InputBytes(ILedgerConnection ledger, string given)
    {
        try
        {
            return Links(ledger, WholeId(ledger, given), areOutputs: false)
                .Sum(input => input.Size);
        }
        catch (IOException)
        {
            return 0;
        }
    }

    private static string WholeId(ILedgerConnection ledger, string given)
    {
        if (given.Length < ShortestId || !given.All(c => char.IsAsciiHexDigit(c) || c == '-'))
        {
            throw new IOException(
                $"{Fault.Quote(given)} is not a run's id. Give at least its first {ShortestId} "
                    + "characters, as 'shock runs' lists them."
            );
        }

        string pattern = $"{given.ToLowerInvariant()}%";
        return ledger
            .Query(
                $"""SELECT "Id" FROM "Runs" WHERE "Workspace" = {ledger.Workspace} AND "Id" LIKE {pattern} LIMIT 2""",
                row => row.GetString(0)
            )
            .ToArray() switch
        {
            [var only] => only,
            [] => throw new IOException(
                $"there is no run {Fault.Quote(given)} in the workspace {ledger.Workspace}. "
                    + "'shock runs' lists those that you may read."
            ),
            _ => throw new IOException(
                $"several runs' ids start with {Fault.Quote(given)}. Give more of the id."
            ),
        };
    }

    public static List<ArtifactReference> Links(
        ILedgerConnection ledger,
        string id,
        bool areOutputs
    ) =>
        [
            .. ledger.Query(
                $"""
                SELECT "Role", "Name", "Digest", "Size" FROM "RunArtifacts"
                WHERE "RunId" = {id} AND "IsOutput" = {areOutputs} ORDER BY "Position"
                """,
                row => new ArtifactReference
                {
                    Role = Enum.Parse<ArtifactRole>(row.GetString(0)),
                    Name = row.GetString(1),
                    Digest = row.GetString(2),
                    Size = row.GetInt64(3),
                }
            ),
        ];
}

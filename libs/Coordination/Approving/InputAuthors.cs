using System.Data.Common;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Auditing;
using ShockPlatform.Coordination.Catalog;
using ShockPlatform.Ledger;
using ShockPlatform.Pipeline.Jobs;

namespace ShockPlatform.Coordination.Approving;

/// <summary>
/// Finds everyone who had a hand in a run's inputs, from the records of its workspace. It uses
/// plain SQL, which the native program has too.
/// </summary>
internal sealed class InputAuthors
{
    private const string RunPrefix = "run ";

    private readonly ILedgerConnection ledger;
    private readonly HashSet<string> runsSeen = [];

    private InputAuthors(ILedgerConnection ledger) => this.ledger = ledger;

    /// <param name="run">With its inputs, whose bytes are stored.</param>
    public static IEnumerable<InputAuthor> Find(ILedgerConnection ledger, Run run) =>
        new InputAuthors(ledger).Of(run);

    /// <summary>
    /// Those that were recorded. A run from before they were gets the same search now.
    /// </summary>
    public static IEnumerable<InputAuthor> OfStored(ILedgerConnection ledger, Run run) =>
        new InputAuthors(ledger).Stored(run);

    private List<InputAuthor> Stored(Run run) =>
        ledger.RecordedAuthors(run.Id).ToList() is { Count: > 0 } recorded ? recorded : Of(run);

    private List<InputAuthor> Of(Run run)
    {
        runsSeen.Add(run.Id);
        if (run.ReplayOf.Length > 0)
        {
            return Through(run.ReplayOf);
        }

        ArtifactReference[] others =
        [
            .. run.Inputs.Skip(1).Where(input => input.Role != ArtifactRole.ResolvedJob),
        ];
        string resolved = run.Inputs.First(input => input.Role == ArtifactRole.ResolvedJob).Digest;
        Job job = Job.Parser.ParseFrom(ledger.GetArtifact(resolved).Span);
        IEnumerable<InputAuthor> all =
        [
            .. run.SavedJob.Length > 0
                ? Savers(run.SavedJob)
                : [Author(run.Inputs[0].Name, run.RequestedBy, "submitted")],
            .. others.SelectMany(input => OfInput(input, run)),
            .. DataSetSavers(job),
            .. RunWalks.Joined(run).SelectMany(Through),
            .. job.FittedFrom.Length == 0 ? [] : Calibrations(job.FittedFrom).SelectMany(Through),
        ];
        return [.. all.Distinct()];
    }

    private List<InputAuthor> OfInput(ArtifactReference input, Run run)
    {
        if (
            input.Role == ArtifactRole.JobMessage
            && input.Name.StartsWith(RunPrefix, StringComparison.Ordinal)
        )
        {
            return Through(input.Name[RunPrefix.Length..]);
        }

        return FirstArrival(input.Digest) switch
        {
            null => [Author(input.Name, run.RequestedBy, "submitted")],
            { MadeByRun: { } id } => Through(id),
            var first => [Author(input.Name, first.Name, first.Act)],
        };
    }

    // Whoever first brought the bytes wrote them. One who sends them again, say to check a figure,
    // did not.
    private Arrival? FirstArrival(string digest)
    {
        Arrival? upload = ledger
            .Query(
                $"""
                SELECT "Time", "Actor" FROM "AuditLog"
                WHERE "Subject" = {Workspaces.UploadSubject(
                    digest
                )} AND "Action" = {Workspaces.Uploaded}
                    AND "Workspace" = {ledger.Workspace}
                ORDER BY "Sequence" LIMIT 1
                """,
                row => new Arrival(row.GetDateTime(0), row.GetString(1), Workspaces.Uploaded, null)
            )
            .SingleOrDefault();
        Arrival? inRun = ledger
            .Query(
                $"""
                SELECT "CreateTime", "RequestedBy", "IsOutput", "Id"
                FROM "RunArtifacts" JOIN "Runs" ON "Id" = "RunId"
                WHERE "Digest" = {digest} AND "Workspace" = {ledger.Workspace}
                ORDER BY "CreateTime", "IsOutput" LIMIT 1
                """,
                InRun
            )
            .SingleOrDefault();
        return upload is null || inRun?.Time < upload.Time ? inRun : upload;

        static Arrival InRun(DbDataReader row) =>
            new(
                row.GetDateTime(0),
                row.GetString(1),
                "submitted",
                row.GetBoolean(2) ? row.GetString(3) : null
            );
    }

    // A run keeps equal bytes once, under one name, so each data set that the job names is looked
    // up.
    private IEnumerable<InputAuthor> DataSetSavers(Job job) =>
        JobIntake
            .TablesIn(job)
            .Where(table => table.DataSet.Length > 0)
            .Select(table => ledger.FindEntry(EntryKind.DataSet, table.DataSet, table.Version))
            .OfType<CatalogRow>()
            .Select(entry => Author(entry.Label(), entry.SavedBy, "saved"));

    // Saving a job again under another name does not hide who wrote it.
    private IEnumerable<InputAuthor> Savers(string label)
    {
        while (label.Length > 0)
        {
            CatalogRow entry = StoredInputs.Entry(ledger, EntryKind.Job, label);
            yield return Author(label, entry.SavedBy, "saved");
            label = entry.CopiedFrom;
        }
    }

    // The first run of the calibration that wrote the job, if one did.
    private List<string> Calibrations(string fittedFrom) =>
        [
            .. ledger.Query(
                $"""
                SELECT "Id" FROM "RunArtifacts" JOIN "Runs" ON "Id" = "RunId"
                WHERE "Digest" = {fittedFrom} AND "Workspace" = {ledger.Workspace}
                ORDER BY "CreateTime" LIMIT 1
                """,
                row => row.GetString(0)
            ),
        ];

    // What a run gives to another, it has from its own authors and from whoever asked for it.
    private List<InputAuthor> Through(string id)
    {
        if (!runsSeen.Add(id) || Earlier(id) is not { } run)
        {
            return [];
        }

        return
        [
            Author(RunPrefix + id, run.RequestedBy, "asked for"),
            .. Stored(run).Select(Inherited),
        ];

        InputAuthor Inherited(InputAuthor author) =>
            author.Input.StartsWith(RunPrefix, StringComparison.Ordinal)
                ? author
                : Author($"{RunPrefix}{id}: {author.Input}", author.Name, author.Act);
    }

    private Run? Earlier(string id)
    {
        Run? run = ledger
            .Query(
                $"""
                SELECT "Name", "RequestedBy", "SavedJob", "ReplayOf" FROM "Runs"
                WHERE "Id" = {id} AND "Workspace" = {ledger.Workspace}
                """,
                row => new Run
                {
                    Id = id,
                    Name = row.GetString(0),
                    RequestedBy = row.GetString(1),
                    SavedJob = row.GetString(2),
                    ReplayOf = row.GetString(3),
                }
            )
            .SingleOrDefault();
        run?.Inputs.AddRange(RunsAsParts.Links(ledger, id, areOutputs: false));
        return run;
    }

    private static InputAuthor Author(string input, string name, string act) =>
        new()
        {
            Input = input,
            Name = name,
            Act = act,
        };

    /// <summary>How some bytes first came into the workspace.</summary>
    /// <param name="MadeByRun">The run whose output they are, if they came as one.</param>
    private sealed record Arrival(DateTime Time, string Name, string Act, string? MadeByRun);
}

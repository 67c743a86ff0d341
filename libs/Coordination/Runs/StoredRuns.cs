using Grpc.Core;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Approving;
using ShockPlatform.Coordination.Auditing;
using ShockPlatform.Hosting;
using ShockPlatform.Ledger;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Coordination.Runs;

/// <summary>Reads runs for the API, with its refusals.</summary>
internal static class StoredRuns
{
    public static Run RunNamed(this LedgerContext context, string id) =>
        context.FindRun(id) ?? throw Errors.NotFound($"There is no run {Fault.Quote(id)}.");

    /// <summary>With its inputs and outputs.</summary>
    public static Run Succeeded(this LedgerContext context, string id) =>
        context.RunNamed(id) switch
        {
            { State: RunState.Succeeded } run => context.WithArtifacts(run),
            var run => throw new RefusedException(
                StatusCode.FailedPrecondition,
                "NO_RESULT",
                $"Run {run.Id} has no result: its state is {run.State.ToString().ToLowerInvariant()}. {run.Failure}".TrimEnd()
            ),
        };

    /// <summary>Of a run that succeeded. It holds no connection between its fetches.</summary>
    public static RunContents Contents(this LedgerDatabase database, string id) =>
        database.Contents(database.Read(ledger => ledger.Succeeded(id)));

    public static RunContents Contents(this LedgerDatabase database, Run run) =>
        new(run, artifact => database.Read(ledger => ledger.Fetch(artifact)))
        {
            Open = artifact => database.OpenArtifact(artifact.Digest),
        };

    public static Artifact Fetch(this LedgerContext context, ArtifactReference reference) =>
        new(reference.Role, context.GetArtifact(reference.Digest), reference.Name);

    public static Artifact Output(this LedgerContext context, Run run, ArtifactRole role) =>
        context.Fetch(run.OutputOf(role));

    public static ArtifactReference OutputOf(this Run run, ArtifactRole role) =>
        run.Outputs.SingleOrDefault(output => output.Role == role)
        ?? throw Errors.NotFound(
            $"Run {run.Id} only fitted a model, so it has no "
                + $"{role.ToString().ToLowerInvariant()}."
        );

    /// <summary>The whole record, with the resolved job.</summary>
    public static Run Lineage(this LedgerContext context, string id)
    {
        Run run = context.WithLineage(context.RunNamed(id));
        run.ResolvedJob = context
            .Fetch(run.Inputs.First(input => input.Role == ArtifactRole.ResolvedJob))
            .Parse(Job.Parser);
        run.FitOrigin = context.FitOriginOf(run);
        if (run.Authors.Count == 0)
        {
            run.Authors.AddRange(InputAuthors.Find(context, run));
        }

        return run;
    }

    public static Run WithProgress(this LedgerContext context, Run run)
    {
        if (run.State != RunState.Running)
        {
            return run;
        }

        List<Stage> stages =
        [
            .. context.Query(
                $"""
                SELECT "Kind", avg("Share"), count("Lease") > 0 FROM "Work" WHERE "RunId" = {run.Id}
                GROUP BY "Kind" HAVING count("Report") < count(*)
                """,
                row => new Stage(
                    Enum.Parse<StepKind>(row.GetString(0)),
                    row.GetDouble(1),
                    row.GetBoolean(2)
                )
            ),
        ];
        run.Queued = !stages.Exists(stage => stage.IsAtWork);
        run.Progress = stages.MinBy(stage => stage.Kind) is { } first
            ? new Progress { Stage = first.Kind, Share = first.Share }
            : null;
        return run;
    }

    public static ListRunsResponse List(this LedgerContext context, ListRunsRequest request)
    {
        ListRunsRequest filters = request.Clone();
        (filters.PageSize, filters.PageToken) = (0, "");
        var paging = new Paging(request.PageSize, request.PageToken, filters);
        IQueryable<RunRow> rows = context.RunSummaries().Matching(request);
        IQueryable<string> atWork = context.RunsAtWork();
        if (request.HasQueued)
        {
            rows = rows.Where(run =>
                run.Active != null && atWork.Contains(run.Id) != request.Queued
            );
        }

        if (paging.After is { } id)
        {
            // Keyed by the last run seen, so that new runs do not shift the pages.
            DateTime time = context
                .Runs.Where(run => run.Id == id)
                .Select(run => run.CreateTime)
                .SingleOrDefault();
            rows = rows.Where(run =>
                run.CreateTime < time || (run.CreateTime == time && run.Id.CompareTo(id) < 0)
            );
        }

        var page = new ListRunsResponse();
        page.NextPageToken = paging.Fill(
            rows.OrderByDescending(run => run.CreateTime).ThenByDescending(run => run.Id),
            page.Runs,
            RunRows.Summary,
            run => run.Id
        );
        HashSet<string> working = [.. atWork];
        foreach (Run run in page.Runs)
        {
            run.Queued = run.State == RunState.Running && !working.Contains(run.Id);
        }

        return page;
    }

    private static IQueryable<string> RunsAtWork(this LedgerContext context) =>
        context
            .Work.Where(work => work.Lane != null && work.Lease != null)
            .Select(work => work.RunId);

    /// <summary>A run's steps of one kind, of which some have not reported.</summary>
    private sealed record Stage(StepKind Kind, double Share, bool IsAtWork);
}

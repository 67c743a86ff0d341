using System.Globalization;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Ledger.Auditing;

namespace ShockPlatform.Ledger;

/// <summary>
/// The caller's key for sending a request again, and the digest of the rest of that request.
/// </summary>
internal sealed record RequestKey(string Id, string Digest);

/// <summary>
/// Adds to the record of runs. The artifacts that a run names must be stored before it.
/// </summary>
internal static class RunWriter
{
    /// <summary>
    /// Records that a run was asked for in the connection's workspace, with its inputs and authors.
    /// </summary>
    public static void BeginRun(
        this ILedgerConnection ledger,
        Run run,
        string actor,
        RequestKey? request = null
    )
    {
        run.Workspace = ledger.Workspace;
        ledger.ExecuteAll([
            Insert(run, request),
            .. Links(run.Id, run.Inputs, areOutputs: false),
            .. AuthorsAndLabels(run),
        ]);
        ledger.Audit(actor, "submitted", AuditHash.Start(run), run.Name);
    }

    public static void AddStep(this ILedgerConnection ledger, string runId, StepRecord step) =>
        ledger.Execute(
            $"""
            INSERT INTO "Steps" ("RunId", "Kind", "Index", "Inputs", "Outputs", "StartTime", "EndTime", "Worker")
            VALUES ({runId}, {step.Kind}, {step.Index}, {RunRows.Lines(
                step.Inputs
            )}, {RunRows.Lines(step.Outputs)},
                {step.StartTime.ToDateTime()}, {step.EndTime.ToDateTime()}, {step.Worker})
            """
        );

    /// <summary>Fills in what a run's record takes from its result.</summary>
    public static void Summarise(this Run run, Result result)
    {
        run.ResultDigest = result.ResultDigest;
        if (result.Method != Method.Unspecified && result.Method != run.Method)
        {
            run.PlannedMethod = run.Method;
            run.Method = result.Method;
        }
    }

    /// <summary>Records how a run ended, with its outputs.</summary>
    /// <param name="run">With all the steps that were added for it.</param>
    public static void EndRun(this ILedgerConnection ledger, Run run, string actor)
    {
        Method? changed = run.PlannedMethod == Method.Unspecified ? null : run.Method;
        FormattableString outcome = $"""
            INSERT INTO "Outcomes" ("RunId", "State", "EndTime", "Failure", "ResultDigest", "Method")
            VALUES ({run.Id}, {run.State}, {run.EndTime.ToDateTime()}, {run.Failure}, {run.ResultDigest}, {changed})
            """;
        ledger.ExecuteAll([outcome, .. Links(run.Id, run.Outputs, areOutputs: true)]);
        ledger.Audit(
            actor,
            AuditLog.Finished,
            AuditHash.End(run),
            $"{run.State.ToString().ToLowerInvariant()} {run.ResultDigest}{run.Failure}".TrimEnd()
        );
    }

    public static bool HasEnded(this ILedgerConnection ledger, string runId) =>
        ledger.Query($"""SELECT 1 FROM "Outcomes" WHERE "RunId" = {runId}""", _ => true).Any();

    public static IEnumerable<InputAuthor> RecordedAuthors(
        this ILedgerConnection ledger,
        string runId
    ) =>
        ledger.Query(
            $"""SELECT "Input", "Name", "Act" FROM "RunAuthors" WHERE "RunId" = {runId} ORDER BY "Position" """,
            row => new InputAuthor
            {
                Input = row.GetString(0),
                Name = row.GetString(1),
                Act = row.GetString(2),
            }
        );

    private static FormattableString Insert(Run run, RequestKey? request)
    {
        string seed = run.Seed.ToString(CultureInfo.InvariantCulture);
        return $"""
            INSERT INTO "Runs" ("Id", "Name", "RequestedBy", "CreateTime", "EngineVersion", "EngineCommit", "Method", "Seed",
                "RequestId", "RequestDigest", "TraceId", "AsOf", "SavedJob", "Schedule", "ReplayOf", "Workspace")
            VALUES ({run.Id}, {run.Name}, {run.RequestedBy}, {run.CreateTime.ToDateTime()}, {run.EngineVersion},
                {run.EngineCommit}, {run.Method}, {seed}, {request?.Id}, {request?.Digest}, {run.TraceId}, {run.AsOf},
                {run.SavedJob}, {run.Schedule}, {run.ReplayOf}, {run.Workspace})
            """;
    }

    private static IEnumerable<FormattableString> AuthorsAndLabels(Run run)
    {
        foreach ((int position, InputAuthor author) in run.Authors.Index())
        {
            yield return $"""
                INSERT INTO "RunAuthors" ("RunId", "Position", "Input", "Name", "Act")
                VALUES ({run.Id}, {position}, {author.Input}, {author.Name}, {author.Act})
                """;
        }

        foreach ((string key, string value) in run.Labels)
        {
            yield return $"""INSERT INTO "RunLabels" ("RunId", "Key", "Value") VALUES ({run.Id}, {key}, {value})""";
        }
    }

    private static IEnumerable<FormattableString> Links(
        string runId,
        IEnumerable<ArtifactReference> artifacts,
        bool areOutputs
    )
    {
        foreach ((int position, ArtifactReference artifact) in artifacts.Index())
        {
            yield return $"""
                INSERT INTO "RunArtifacts" ("RunId", "IsOutput", "Position", "Role", "Name", "Digest", "Size")
                VALUES ({runId}, {areOutputs}, {position}, {artifact.Role}, {artifact.Name}, {artifact.Digest}, {artifact.Size})
                """;
        }
    }
}

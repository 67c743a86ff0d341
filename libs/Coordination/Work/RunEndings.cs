using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Work;
using ShockPlatform.Ledger;

namespace ShockPlatform.Coordination.Work;

/// <summary>Records how runs end, and tells those who wait for them.</summary>
internal sealed class RunEndings(LedgerDatabase database, Outbox outbox)
{
    private const string Actor = "runs";

    /// <summary>Fires with the id of a run that this instance ended.</summary>
    public event Action<string>? Ended;

    public void End(
        LedgerContext context,
        LockedRun run,
        RunState state,
        string failure = "",
        IReadOnlyList<ArtifactReference>? outputs = null,
        string actor = Actor
    )
    {
        run.Close();
        Record(context, run.Active.RunId, state, failure, outputs ?? [], actor);
    }

    public void Record(
        LedgerContext context,
        string runId,
        RunState state,
        string failure,
        IReadOnlyList<ArtifactReference> outputs,
        string actor
    )
    {
        Run run = context.FindRun(runId)!;
        (run.State, run.Failure, run.EndTime) = (
            state,
            failure,
            Timestamp.FromDateTime(database.Now)
        );
        run.Outputs.AddRange(outputs);
        run.Steps.AddRange(context.StepsOf(runId));
        if (outputs.FirstOrDefault(output => output.Role == ArtifactRole.Result) is { } result)
        {
            run.Summarise(Result.Parser.ParseFrom(context.GetArtifact(result.Digest).Span));
        }

        context.EndRun(run, actor);
        outbox.Add(
            context,
            new RunFinished(
                runId,
                run.Name,
                state.ToString().ToLowerInvariant(),
                run.ResultDigest,
                failure,
                run.AsOf,
                run.Schedule,
                run.EndTime.ToDateTime(),
                run.Workspace
            )
        );
        context.AfterCommit.Add(() => Ended?.Invoke(runId));
        context.AfterCommit.Add(() => Telemetry.RunsFinished.Add(1, Telemetry.Tag("state", state)));
    }
}

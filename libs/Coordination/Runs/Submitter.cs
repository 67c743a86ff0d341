using System.Data.Common;
using System.Diagnostics;
using System.Globalization;
using Google.Protobuf;
using Grpc.Core;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Approving;
using ShockPlatform.Coordination.Catalog;
using ShockPlatform.Coordination.Work;
using ShockPlatform.Hosting;
using ShockPlatform.Ledger;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Running;

namespace ShockPlatform.Coordination.Runs;

/// <summary>Checks jobs and starts their runs.</summary>
internal sealed class Submitter(
    LedgerDatabase database,
    ServerSettings settings,
    StepCoordinator coordinator
)
{
    private const int MostRequestIdLength = 200;

    private readonly HeavyWork heavy = new(settings);

    public static string CheckedAsOf(string text, string field = "asOf") =>
        text.Length == 0
        || DateOnly.TryParseExact(
            text,
            "yyyy-MM-dd",
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out _
        )
            ? text
            : throw Errors.Invalid(field, "should be a date, written YYYY-MM-DD.");

    /// <param name="choice">
    /// Which versions of its data sets the job takes. By default the latest.
    /// </param>
    public JobRun Check(
        JobInput? input,
        CancellationToken cancellation,
        DataSetChoice? choice = null
    )
    {
        var stored = new StoredInputs(database.Open) { Choice = choice ?? new DataSetChoice() };
        JobInput expanded = stored.Expand(input ?? new JobInput(), out string savedJob);
        JobRun job = Admit(
            stored.SizeOf(expanded),
            workers =>
            {
                var intake = new JobIntake(expanded);
                return JobRun.Of(
                    intake,
                    table => stored.Open(table, intake),
                    workers,
                    savedJob,
                    stored.OpenRun
                );
            },
            cancellation
        );
        job.Origin.AsOf = stored.Choice.AsOf;
        job.Origin.Warnings.AddRange(stored.Warnings);
        return job;
    }

    /// <summary>
    /// Resolves a job within the bounds on Runs' own work, and refuses one that is too costly.
    /// </summary>
    /// <param name="bytes">Of the tables that it reads.</param>
    public JobRun Admit(
        long bytes,
        Func<Workers, JobRun> resolve,
        CancellationToken cancellation
    ) =>
        heavy.Do(
            bytes,
            limited =>
            {
                JobRun job = resolve(new Workers(1, limited));
                settings.RunLimits.Check(job.Resolved, "An operator can raise the limit.");
                return job;
            },
            cancellation
        );

    /// <summary>Starts a run, or gives the one that this caller's request id already has.</summary>
    /// <param name="request">
    /// The whole request, to tell a repeat from another use of its id.
    /// </param>
    public Run Submit(string actor, string requestId, IMessage request, Func<JobRun> check)
    {
        if (requestId.Length > MostRequestIdLength)
        {
            throw Errors.Invalid("requestId", $"is longer than {MostRequestIdLength} characters.");
        }

        string digest = Artifact.Of(ArtifactRole.Unspecified, request).Digest;
        if (Earlier(actor, requestId, digest) is { } earlier)
        {
            return earlier;
        }

        JobRun job = check();
        try
        {
            return database.Write(context =>
                Start(
                    context,
                    job,
                    actor,
                    actor,
                    requestId.Length > 0 ? new RequestKey(requestId, digest) : null
                )
            );
        }
        catch (DbException) when (requestId.Length > 0)
        {
            // The same request may have won a race through another instance.
            if (Earlier(actor, requestId, digest) is { } winner)
            {
                return winner;
            }

            throw;
        }
    }

    /// <summary>Within the caller's transaction.</summary>
    /// <param name="actor">
    /// Who the audit log says did it, which for a schedule is not who asked.
    /// </param>
    public Run Start(
        LedgerContext context,
        JobRun job,
        string requestedBy,
        string actor,
        RequestKey? request = null
    )
    {
        using Activity? activity = Telemetry.Source.StartActivity("run", ActivityKind.Producer);
        Run run = job.Record(Guid.NewGuid().ToString(), requestedBy, database.Now);
        run.State = RunState.Running;
        run.Queued = true;
        run.TraceId = activity?.TraceId.ToString() ?? "";
        activity?.SetTag("shock.run.id", run.Id);
        foreach (
            Artifact input in job.Inputs.OrderBy(input => input.Digest, StringComparer.Ordinal)
        )
        {
            context.PutArtifact(input.Digest, input.Bytes);
        }

        run.Authors.AddRange(InputAuthors.Find(context, run));
        context.BeginRun(run, actor, request);
        coordinator.Start(context, run, job.Plan, job.Resolved.Cost);
        run.Inputs.Clear();
        run.Authors.Clear();
        return run;
    }

    private Run? Earlier(string actor, string requestId, string digest)
    {
        var row =
            requestId.Length == 0
                ? null
                : database.Read(context =>
                    context
                        .Runs.Where(run => run.RequestedBy == actor && run.RequestId == requestId)
                        .Select(run => new { run.Id, run.RequestDigest })
                        .SingleOrDefault()
                );
        if (row is null)
        {
            return null;
        }

        return row.RequestDigest == digest
            ? database.Read(context => context.RunNamed(row.Id))
            : throw new RefusedException(
                StatusCode.AlreadyExists,
                "REQUEST_ID_REUSED",
                $"This request id was used for run {row.Id}, with other "
                    + "content. Use a new id for a new job."
            );
    }
}

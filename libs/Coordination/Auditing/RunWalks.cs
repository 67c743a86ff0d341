using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Models.Credit;
using ShockPlatform.Pipeline.Running;

namespace ShockPlatform.Coordination.Auditing;

/// <summary>The run that explains the change of capital between two credit runs.</summary>
internal static class RunWalks
{
    /// <summary>
    /// Vouches for a walk's name. No caller can give it, since their keys have no colon.
    /// </summary>
    private const string Label = "shock:walk";

    public static bool CanJoin(RunContents before, RunContents after) =>
        WalkJobs.CanJoin(before.ResolvedJob(), after.ResolvedJob());

    /// <summary>
    /// Checks its job, which takes its tables from the two runs. It computes nothing.
    /// </summary>
    /// <exception cref="BadInputException">The runs have no walk.</exception>
    public static JobRun Between(RunContents before, RunContents after, Workers workers)
    {
        if (!CanJoin(before, after))
        {
            throw new BadInputException(
                new Fault(
                    "walk",
                    0,
                    "otherId",
                    "has no walk from that run. Both must be runs of one kind of credit model, "
                        + "over one horizon and with no reinsurance."
                )
            );
        }

        Job job = WalkJobs.Between(
            before.ResolvedJob(),
            before.Output(ArtifactRole.Result).Parse(Result.Parser),
            after.ResolvedJob()
        );
        job.Name = $"walk from {before.Run.Id} to {after.Run.Id}";
        JobRun walk = JobRun.Of(
            new JobIntake(new JobInput { Job = job }),
            table =>
                TableIn(after, table)
                ?? TableIn(before, table)
                ?? throw new IOException("is not among the runs' inputs."),
            workers
        );
        walk.Origin.Labels[Label] = "true";
        return walk;
    }

    /// <summary>The ids of the two runs, if this one is a walk.</summary>
    public static string[] Joined(Run run) =>
        run.Labels.ContainsKey(Label)
        && run.Name.Split(' ') is ["walk", "from", var before, "to", var after]
            ? [before, after]
            : [];

    private static Artifact? TableIn(RunContents run, Table table) =>
        run.Run.Inputs.FirstOrDefault(input =>
            input.Role == ArtifactRole.Table && input.Digest == table.Digest
        )
            is { } found
            ? run.Fetch(found)
            : null;
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Ledger;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Pipeline.Jobs;

namespace ShockPlatform.Coordination.Runs;

/// <summary>
/// Follows a job that began as a fitted model's file back to the run that fitted it.
/// </summary>
internal static class FitOrigins
{
    /// <summary>Null if the job names no calibration, or this store has no run of it.</summary>
    /// <param name="run">With its inputs and resolved job.</param>
    public static FitOrigin? FitOriginOf(this LedgerContext context, Run run)
    {
        string digest = run.ResolvedJob.FittedFrom;
        string? id =
            digest.Length == 0
                ? null
                : context
                    .Runs.Where(row =>
                        context.RunArtifacts.Any(link =>
                            link.RunId == row.Id
                            && !link.IsOutput
                            && link.Role == ArtifactRole.ResolvedJob
                            && link.Digest == digest
                        )
                    )
                    .Where(row =>
                        context.RunArtifacts.Any(link =>
                            link.RunId == row.Id && link.IsOutput && link.Name == ModelFile.Name
                        )
                    )
                    .OrderBy(row => row.CreateTime)
                    .Select(row => row.Id)
                    .FirstOrDefault();
        if (id is null)
        {
            return null;
        }

        Run fit = context.Succeeded(id);
        return new FitOrigin
        {
            RunId = id,
            Data = { fit.Inputs.Where(input => input.Role == ArtifactRole.Table) },
            ModelChanged = !Equals(
                ModelIn(context.Fetch(run.Inputs[0])),
                ModelIn(context.Fetch(fit.Outputs.First(output => output.Name == ModelFile.Name)))
            ),
        };
    }

    private static Model? ModelIn(Artifact job) =>
        JobIntake.Read(job, new JobSource(job.Name)).Model;
}

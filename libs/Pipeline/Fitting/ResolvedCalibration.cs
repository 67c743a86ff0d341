using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Fitting;

/// <summary>
/// Fits a model to data that are checked and read, and says what it finds in the report. Null if
/// there is no model to run.
/// </summary>
internal delegate Model? Fitter(FitReport report);

/// <param name="Attachments">The model as a job file.</param>
internal sealed record FitOutcome(
    Fit Fit,
    Model? Model,
    IReadOnlyList<Warning> Warnings,
    IReadOnlyList<Artifact> Attachments
);

/// <summary>A checked calibration with its data.</summary>
internal sealed class ResolvedCalibration(Fitter fitter, Field at, Job job)
{
    /// <param name="build">Resolves a fitted model as a job of its own would.</param>
    /// <exception cref="BadInputException">The data cannot be fitted.</exception>
    public FitOutcome Fit(Func<Model, ILossModel> build, Workers workers)
    {
        var report = new FitReport(at, build, job.Simulation.Seed, workers);
        Model? model = fitter(report);
        model?.Reinsurance.AddRange(job.Calibration.Reinsurance.Select(treaty => treaty.Clone()));
        return new FitOutcome(
            report.Fit,
            model,
            report.Warnings,
            model is null ? [] : [FileOf(model)]
        );
    }

    private Artifact FileOf(Model model)
    {
        var file = new Job
        {
            Name = job.Name,
            Model = model,
            FittedFrom = Artifact.Of(ArtifactRole.ResolvedJob, job).Digest,
        };
        return new Artifact(ArtifactRole.Attachment, ModelFile.Write(file), ModelFile.Name);
    }
}

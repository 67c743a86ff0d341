using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;
using Kind = ShockPlatform.Contracts.V1.Calibration.KindOneofCase;

namespace ShockPlatform.Pipeline.Calibrating;

/// <summary>Fits a model to data that are checked and read, and says what it finds in the report. Null if there is no model to run.</summary>
internal delegate Model? Fitter(FitReport report);

/// <param name="Attachments">The model as a job file.</param>
internal sealed record FitOutcome(Fit Fit, Model? Model, IReadOnlyList<string> Warnings, IReadOnlyList<Artifact> Attachments);

/// <summary>A checked calibration with its data.</summary>
internal sealed class ResolvedCalibration(Fitter fitter, Field at, Job job)
{
    /// <exception cref="BadInputException">The data cannot be fitted.</exception>
    public FitOutcome Fit(Workers workers)
    {
        var report = new FitReport(at, job.Simulation?.Seed ?? 1, workers);
        Model? model = fitter(report);
        Artifact[] files = model is null ? [] : [new Artifact(ArtifactRole.Attachment, ModelFile.Write(new Job { Name = job.Name, Model = model, FittedFrom = Artifact.Of(ArtifactRole.ResolvedJob, job).Digest }), ModelFile.Name)];
        return new FitOutcome(report.Fit, model, [.. report.Warnings.Distinct()], files);
    }
}

internal static class CalibrationResolver
{
    /// <summary>Checks a calibration, fills in its defaults and reads its tables. Null after a fault.</summary>
    public static ResolvedCalibration? Resolve(Calibration message, Field at, ModelContext context)
    {
        if (message.KindCase == Kind.None)
        {
            at.Report("names no kind. Give severity, frequency, contagion, commonShock, defaultHistory or operationalRisk.");
            return null;
        }

        Field field = at[Calibration.Descriptor.Fields[(int)message.KindCase].JsonName];
        Fitter? fitter = message.KindCase switch
        {
            Kind.Severity => SeverityCalibrator.Resolve(message.Severity, field, context),
            Kind.Frequency => FrequencyCalibrator.Resolve(message.Frequency, field, context),
            Kind.Contagion => ContagionCalibrator.Resolve(message.Contagion, field, context),
            Kind.CommonShock when message.CommonShock.LoanBook is not null => LoanBookCalibrator.Resolve(message.CommonShock, field, context),
            Kind.CommonShock => ShockCalibrator.Resolve(message.CommonShock, field, context),
            Kind.DefaultHistory => DefaultCalibrator.Resolve(message.DefaultHistory, field, context),
            _ => OperationalCalibrator.Resolve(message.OperationalRisk, field, context),
        };
        return fitter is null || at.Source.Faults.Count > 0 ? null : new ResolvedCalibration(fitter, field, context.Job);
    }
}

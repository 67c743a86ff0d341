using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Pipeline.Models;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Jobs;

/// <summary>A checked job that fits a model to data, and perhaps then runs it.</summary>
internal sealed record CalibrationJob(
    Job Job,
    IReadOnlyList<Artifact> Tables,
    ResolvedCalibration Calibration,
    JobSource Source
) : AcceptedJob(Job, Tables, Source.Annotate(Job))
{
    /// <exception cref="BadInputException">With every fault.</exception>
    public static CalibrationJob Resolve(
        Job written,
        JobSource source,
        TableOpener openTable,
        Workers workers
    )
    {
        Job job = JobResolver.WithSettings(written, source.Root);
        if (job.Model is not null)
        {
            source
                .Root["model"]
                .Report("cannot stand beside calibration, which makes the model. Leave one out.");
        }

        ChooseToRun(job, written.Levels.Count > 0, source.Root);
        var scope = new ModelScope(
            source.Root["calibration"],
            job,
            new TableShelf(openTable, keepsRows: false),
            workers
        );
        ResolvedCalibration? calibration = CalibrationResolver.Resolve(job.Calibration, scope);
        return calibration is null || source.HasFaults
            ? throw new BadInputException(source.Faults)
            : new CalibrationJob(job, scope.Tables.Files, calibration, source)
            {
                Readings = scope.Tables.Readings,
            };
    }

    /// <exception cref="BadInputException">The data cannot be fitted.</exception>
    public FitOutcome Fit(Workers workers)
    {
        return Calibration.Fit(Build, workers);

        ILossModel Build(Model model) =>
            JobResolver
                .Resolve(
                    new Job { Model = model },
                    new JobSource(ModelFile.Name),
                    _ => throw new IOException("is not at hand."),
                    workers
                )
                .Model;
    }

    /// <summary>The same job, with the fitted model in place of the calibration.</summary>
    /// <exception cref="BadInputException">
    /// The job asks for something that this model cannot give.
    /// </exception>
    public ResolvedJob With(Model? fitted, Workers workers)
    {
        if (fitted is null)
        {
            Source
                .Root["runFittedModel"]
                .Report(
                    "this calibration gives no model to run. "
                        + "Give it a portfolio, or set this to false."
                );
            throw new BadInputException(Source.Faults);
        }

        Job job = Job.Clone();
        (job.Calibration, job.Model) = (null, fitted);
        job.ClearRunFittedModel();
        job.ParameterUncertainty = null;
        try
        {
            return JobResolver.Resolve(
                job,
                Source,
                table => Tables.First(file => file.Digest == table.Digest),
                workers
            );
        }
        catch (BadInputException refused)
        {
            throw new BadInputException([.. refused.Faults.Select(AtUsersKey)], refused.Count);
        }
    }

    // The job has no key "model". Fitted models are run over one year first, so another horizon is
    // the likely cause.
    private Fault AtUsersKey(Fault fault)
    {
        if (!fault.Field.StartsWith("model.", StringComparison.Ordinal))
        {
            return fault;
        }

        bool isHorizon =
            Job.Horizon != 1 && !fault.Field.Contains(".portfolio", StringComparison.Ordinal);
        string key = isHorizon ? "horizon" : "calibration";
        string problem = isHorizon
            ? "does not suit the fitted model."
            : "gives a model that cannot be run.";
        return fault with
        {
            Line = Source.LineOf(key),
            Field = key,
            Message = $"{problem} {FitReport.InWords(fault)}",
        };
    }

    private static void ChooseToRun(Job job, bool hasLevels, Field root)
    {
        string[] keys = [.. KeysOfARun(job)];
        job.RunFittedModel = job.HasRunFittedModel
            ? job.RunFittedModel
            : hasLevels || keys.Length > 0;
        job.Method = job.Method == Method.Unspecified ? Method.Auto : job.Method;
        foreach (string key in job.RunFittedModel ? [] : keys)
        {
            root[key]
                .Report(
                    "only applies when the fitted model is run. "
                        + "Set runFittedModel to true, or leave this out."
                );
        }
    }

    private static IEnumerable<string> KeysOfARun(Job job)
    {
        var isGiven = new Dictionary<string, bool>
        {
            ["horizon"] = job.Horizon != 1,
            ["queries"] = job.Queries.Count > 0,
            ["prices"] = job.Prices.Count > 0,
            ["capital"] = job.Capital is not null,
            ["scenarios"] = job.Scenarios.Count > 0,
        };
        return isGiven.Keys.Where(key => isGiven[key]);
    }
}

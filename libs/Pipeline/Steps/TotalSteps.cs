using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Allocation;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Methods.Listed;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Jobs;

namespace ShockPlatform.Pipeline.Steps;

/// <summary>The steps that give the job's own total and its contributions.</summary>
internal static class TotalSteps
{
    public static StepOutput Analyse(ResolvedJob job, Workers workers)
    {
        Analysis analysis = ExactFigures.Of(
            job.Model,
            job.Levels,
            job.AnalyticOptions,
            job.Named.Partitions,
            workers
        );
        var details = new AnalyticDetails
        {
            Step = analysis.Grid?.Step ?? 0,
            Points = analysis.Grid?.Size ?? 0,
            Exact = analysis.IsExact,
            Years = job.Model.Years?.Count ?? 0,
        };
        return ResultWriter.Write(
            job,
            analysis.Figures,
            new Result { Method = Method.Analytic, Analytic = details },
            workers
        );
    }

    public static StepOutput Merge(ResolvedJob job, TrialSample[] shards)
    {
        TrialSample sample = job.Simulation.Merge(shards);
        long wanted = BudgetOf(job)
            .Wanted(sample.Range.Count, errors => job.Simulation.Figures(sample, errors));
        return new StepOutput([SampleMessage.Write(ArtifactRole.Sample, sample)], wanted);
    }

    public static StepOutput Allocate(
        ResolvedJob job,
        TrialSample sample,
        Workers workers,
        Action<double>? report
    )
    {
        RiskFigures figures = new TailReplay(job.Simulation, sample, job.Named.Partitions).Allocate(
            workers,
            report
        );
        figures = figures with
        {
            Warnings =
            [
                .. figures.Warnings,
                .. BudgetOf(job).Warnings(sample.Range.Count, figures.Levels),
            ],
        };
        var details = new SimulationDetails
        {
            Trials = sample.Range.Count,
            Seed = job.Job.Simulation.Seed,
        };
        return ResultWriter.Write(
            job,
            figures,
            new Result { Method = Method.Simulation, Simulation = details },
            workers
        );
    }

    private static TrialBudget BudgetOf(ResolvedJob job) =>
        job.Budget ?? throw new InvalidOperationException("The job has no simulation.");
}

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
    public static StepOutput Analyse(ResolvedJob job, Workers workers, Action<double>? report)
    {
        // No one knows beforehand how many grids it takes, so the share only nears 1.
        double expected = job.Model.Analytic.Value?.Cost.Seconds ?? 0;
        var meter = new WorkMeter(
            job.Fallback is null ? double.PositiveInfinity : job.Job.Analytic.Budget,
            spent => report?.Invoke(spent / (spent + Math.Max(expected, 1)))
        );
        Workers metered = workers with { Meter = meter };
        Analysis analysis;
        try
        {
            analysis = ExactFigures.Of(
                job.Model,
                job.Levels,
                job.AnalyticOptions,
                job.Named.Partitions,
                metered
            );
        }
        catch (BudgetSpentException)
        {
            return SimulateHere(InPlaceOfGrids(job), workers, report);
        }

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

    public static StepOutput Merge(ResolvedJob job, IEnumerable<TrialSample> shards)
    {
        TrialSample sample = job.Simulation.Merge(shards);
        long wanted = Wanted(job, sample);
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

    private static ResolvedJob InPlaceOfGrids(ResolvedJob job)
    {
        var why = new Warning(
            WarningCode.Simulated,
            "The total is simulated. Grids would not be as accurate within their budget of "
                + $"{job.Job.Analytic.Budget} s. To let them finish, ask for method: analytic with "
                + "no analytic.budget."
        );
        return job.Simulated() with
        {
            Warnings = [.. job.Warnings.Where(warning => !warning.IsOfAnalyticTotal), why],
        };
    }

    // The same shards and rounds as the planner's, so the figures are those of method: simulation.
    // They take less than the grids' budget, and are not worth steps of their own.
    private static StepOutput SimulateHere(ResolvedJob job, Workers workers, Action<double>? report)
    {
        TrialBudget budget = BudgetOf(job);
        var shards = new List<TrialSample>();
        long done = 0;
        long wanted = budget.First;
        while (true)
        {
            foreach (TrialSample shard in workers.Map(budget.Shards(done, wanted), Shard))
            {
                shards.Add(shard);
                report?.Invoke((double)shard.Range.End / wanted);
            }

            TrialSample sample = job.Simulation.Merge(shards);
            done = wanted;
            wanted = Wanted(job, sample);
            if (wanted == done)
            {
                return Allocate(job, sample, workers, report);
            }
        }

        TrialSample Shard(TrialRange range) =>
            job.Simulation.Shard(range, wanted, workers.Cancellation);
    }

    private static long Wanted(ResolvedJob job, TrialSample sample) =>
        BudgetOf(job).Wanted(sample.Range.Count, errors => job.Simulation.Figures(sample, errors));

    private static TrialBudget BudgetOf(ResolvedJob job) =>
        job.Budget ?? throw new InvalidOperationException("The job has no simulation.");
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Methods.Listed;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Settings;
using ShockPlatform.Pipeline.Variants;
using static ShockPlatform.Pipeline.Artifacts.Figures;

namespace ShockPlatform.Pipeline.Steps;

/// <summary>Solves parts of the model alone, by the job's own method.</summary>
internal static class VariantStep
{
    /// <param name="trials">Those of the whole model, if it was simulated.</param>
    public static Artifact Run(ResolvedJob job, int step, long trials, Workers workers)
    {
        IEnumerable<SolvedVariant> solved = CapitalStep
            .PlanOf(job)
            .PartsOfStep(step)
            .Select(part => Solve(job, part, trials, workers));
        return Artifact.Of(
            ArtifactRole.VariantFigures,
            new SolvedVariants { Variants = { solved } }
        );
    }

    public static SolvedVariant Solve(ResolvedJob job, int part, long trials, Workers workers)
    {
        CapitalPlan plan = CapitalStep.PlanOf(job);
        ILossModel model = plan.Alone(part, workers.Cancellation);
        double[] levels =
        [
            .. CapitalResolver
                .Measures(job.Job)
                .Select(named => named.Measure.Level)
                .Distinct()
                .Order(),
        ];
        bool isSimulated =
            plan.IsSimulated && !(plan.PrefersGrids && model.Analytic.Value is not null);
        IReadOnlyList<LevelFigures> figures = isSimulated
            ? Simulate(job, model, levels, trials, workers.Cancellation)
            : Fallback.Within(
                job.Fallback,
                workers,
                metered => Exact(job, model, levels, metered),
                fallback =>
                    Simulate(
                        job.Simulated(),
                        model,
                        levels,
                        fallback.Trials.First,
                        workers.Cancellation
                    )
            );
        return new SolvedVariant
        {
            Index = part,
            Mean = ToFigure(model.Moments.MeanWithError),
            Levels = { figures.Select(ToMeasures) },
            MissesTolerance =
                !isSimulated
                && model.Years is null
                && figures.Any(level => level.RelativeError > job.AnalyticOptions.Tolerance),
        };
    }

    // A company's part may be a large book, whose contributions are not wanted here.
    private static IReadOnlyList<LevelFigures> Exact(
        ResolvedJob job,
        ILossModel model,
        double[] levels,
        Workers workers
    )
    {
        Analysis analysis = CapitalStep.PlanOf(job).PrefersGrids
            ? AnalyticEngine.Run(
                new Undivided(model.Analytic.Required),
                levels,
                job.AnalyticOptions,
                [],
                workers
            )
            : ExactFigures.Of(model, levels, job.AnalyticOptions, [], workers);
        return analysis.Figures.Levels;
    }

    private static LevelFigures[] Simulate(
        ResolvedJob job,
        ILossModel model,
        double[] levels,
        long trials,
        CancellationToken cancellation
    )
    {
        bool isTilted = job.Budget?.Importance is not null && ImportancePlan.Serves(model);
        var engine = new SimulationEngine(model, levels, job.Job.Simulation.Seed)
        {
            Importance = isTilted ? new ImportancePlan(model, levels) : null,
        };
        IEnumerable<TrialRange> shards = TrialBudget
            .Fixed(trials, model.DrawsPerTrial)
            .Shards(0, trials);
        return engine.Figures(
            engine.Merge([.. shards.Select(range => engine.Shard(range, trials, cancellation))])
        );
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Methods.Listed;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Engine.Uncertainty;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Prices;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Uncertainty;
using static ShockPlatform.Pipeline.Artifacts.Figures;

namespace ShockPlatform.Pipeline.Steps;

/// <summary>Draws some sets of a calibration's parameters, and solves the model of each.</summary>
internal static class RefitStep
{
    public static Artifact Run(CalibrationJob job, int step, Workers workers)
    {
        var cells = new QuantileCells(job.Job.Levels[^1]);
        IEnumerable<SolvedDraw> solved = DrawPlan
            .DrawsOfStep(job.Job.ParameterUncertainty, step)
            .Select(index => Attempt(job, index, cells, workers));
        return Artifact.Of(ArtifactRole.VariantFigures, new SolvedDraws { Draws = { solved } });
    }

    private static SolvedDraw Attempt(
        CalibrationJob job,
        int index,
        QuantileCells cells,
        Workers workers
    )
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        var draw = new ParameterDraw(job.Job.Simulation.Seed, index, workers);
        try
        {
            SolvedDraw solved = Solve(job.With(draw, workers), cells, workers);
            solved.Parameters.Add(draw.Parameters);
            return solved;
        }
        catch (BadInputException refused)
        {
            Fault first = refused.Faults[0];
            return new SolvedDraw
            {
                Failure =
                    first.Field.Length == 0
                        ? first.Message
                        : $"its model cannot be run. {FitReport.InWords(first)}",
            };
        }
        catch (ArithmeticException failure)
        {
            return new SolvedDraw { Failure = failure.Message };
        }
    }

    private static SolvedDraw Solve(ResolvedJob job, QuantileCells cells, Workers workers)
    {
        bool isSimulated = DrawPlan.IsSimulated(job.Model, job.Job.Simulation.Trials);
        double[] levels = [.. job.Levels.Union([cells.TopLevel])];
        Analysis? analysis = isSimulated
            ? null
            : AnalyticEngine.Run(
                new DrawnTotal(job.Model.Analytic.Required),
                levels,
                job.AnalyticOptions,
                [],
                workers
            );
        RiskFigures figures = analysis?.Figures ?? Simulate(job, levels, workers.Cancellation);
        if (
            figures.Levels.Any(level =>
                double.IsNaN(level.ValueAtRisk.Value + level.ExpectedShortfall.Value)
            )
        )
        {
            throw new ArithmeticException("its figures are NaN.");
        }

        var result = new Result
        {
            Total = ResultWriter.Total(figures),
            Prices = { Prices(job, isSimulated, workers) },
        };
        result.Total.Mean = ToFigure(job.Model.Moments.MeanWithError);
        return new SolvedDraw
        {
            Figures = result,
            Quantiles = { cells.Of(figures, isSmooth: analysis is { IsExact: false }) },
        };
    }

    private static RiskFigures Simulate(
        ResolvedJob job,
        double[] levels,
        CancellationToken cancellation
    )
    {
        long trials = job.Job.Simulation.Trials;
        var engine = new SimulationEngine(job.Model, levels, job.Job.Simulation.Seed);
        IEnumerable<TrialRange> shards = TrialBudget
            .Fixed(trials, job.Model.DrawsPerTrial)
            .Shards(0, trials);
        return engine
            .Read(
                engine.Merge([.. shards.Select(range => engine.Shard(range, trials, cancellation))])
            )
            .Figures;
    }

    private static IEnumerable<PriceFigures> Prices(
        ResolvedJob job,
        bool isSimulated,
        Workers workers
    )
    {
        var settings = new Job
        {
            Prices = { job.Job.Prices },
            Simulation = job.Job.Simulation,
            Method = isSimulated ? Method.Simulation : Method.Analytic,
        };

        // As one unit, the model is spared the allocation.
        var names = new TextColumn();
        names.Append("total");
        NamedModel whole = job.Named with { UnitNames = names };
        var context = new AnswerContext(job.AnalyticOptions, job.Job.Simulation.Seed, workers);
        return new JobPrices(settings, whole, new JobSource("the draw").Root["prices"], context)
            .All()
            .Select(price => new PriceFigures
            {
                Premium = ToFigure(price.Total.Premium),
                Treaties =
                {
                    price.Treaties.Select(premium => new NamedPremium
                    {
                        Premium = ToFigure(premium),
                    }),
                },
            });
    }
}

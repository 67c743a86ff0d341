using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Models.Reinsured;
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
        catch (Exception failure) when (failure is ArithmeticException or InvalidOperationException)
        {
            // An extreme draw may be beyond every grid.
            return new SolvedDraw { Failure = failure.Message };
        }
    }

    private static SolvedDraw Solve(ResolvedJob job, QuantileCells cells, Workers workers)
    {
        bool isSimulated = DrawPlan.IsSimulated(
            job.Model,
            job.Job.Model,
            job.Job.Simulation.Trials
        );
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
        RiskFigures figures = analysis?.Figures ?? Simulate(job, levels, workers);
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
            Total = ToTotal(figures),
            Reinsurance = Treaties(job, workers),
            Prices = { Prices(job, isSimulated, workers) },
        };
        result.Total.Mean = ToFigure(job.Model.Moments.MeanWithError);
        return new SolvedDraw
        {
            Figures = result,
            Quantiles = { cells.Of(figures, isSmooth: analysis is { IsExact: false }) },
        };
    }

    private static RiskFigures Simulate(ResolvedJob job, double[] levels, Workers workers) =>
        WholeTotal.Simulated(
            job.Model,
            job.Model.Sampler(job.Job.Simulation.Seed),
            levels,
            job.Job.Simulation.Trials,
            workers
        );

    private static ReinsuranceReport? Treaties(ResolvedJob job, Workers workers)
    {
        if (job.Named.Programme is not { } programme)
        {
            return null;
        }

        var outcomes = new TreatyOutcomes(
            programme,
            job.Job.Simulation.Seed,
            job.Job.Simulation.Trials,
            workers
        );
        IEnumerable<TreatyFigures> rows = Enumerable
            .Range(0, programme.Treaties.Count)
            .Select(outcomes.Of)
            .Select(outcome => new TreatyFigures
            {
                ExpectedRecovery = ToFigure(outcome.Recovery),
                PurePremium = ToFigure(outcome.PurePremium),
            });
        return new ReinsuranceReport { Treaties = { rows } };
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

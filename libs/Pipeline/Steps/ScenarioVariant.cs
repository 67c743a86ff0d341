using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Measures;
using ShockPlatform.Engine.Methods.Listed;
using ShockPlatform.Engine.Models.Reinsured;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Settings;
using ShockPlatform.Pipeline.Variants;
using static ShockPlatform.Pipeline.Artifacts.Figures;

namespace ShockPlatform.Pipeline.Steps;

/// <summary>
/// Solves one scenario: its exact figures if it has any, and what its treaties cost and save.
/// </summary>
internal static class ScenarioVariant
{
    /// <summary>
    /// The capital in its structure is that with no reinsurance, until <see cref="Weigh"/> takes
    /// the net one off.
    /// </summary>
    public static ScenarioFigures Solve(
        ResolvedJob job,
        ScenarioSet set,
        int scenario,
        Workers workers
    )
    {
        NamedModel variant = set.Variants[scenario];

        // The unchanged model has the headline figures.
        bool isSolved =
            set.PrefersExact && scenario > 0 && ExactFigures.WhyNot(variant.Model) is null;
        ScenarioFigures row = isSolved ? Of(ToTotal(OnGrids(job, variant.Model, workers))) : new();
        if (variant.Programme is { } programme)
        {
            row.Structure = Structure(job, programme, set, workers);
        }
        else if (set.HasTreaties)
        {
            row.Structure = new StructureFigures { Cost = new(), ExpectedRecovery = new() };
        }

        return row;
    }

    public static ScenarioFigures Of(TotalLoss total) =>
        new()
        {
            Mean = total.Mean,
            Levels =
            {
                total.Levels.Select(level => new ScenarioLevel
                {
                    Level = level.Level,
                    ValueAtRisk = level.ValueAtRisk,
                    ExpectedShortfall = level.ExpectedShortfall,
                }),
            },
        };

    /// <summary>Null where no scenario has treaties.</summary>
    public static StructureFigures? Weigh(
        Job job,
        StructureFigures? solved,
        ScenarioFigures row,
        ILossModel model
    )
    {
        if (solved is null)
        {
            return null;
        }

        Estimate net = Capital(job, row, model);
        Figure? gross = solved.Capital;
        StructureFigures weighed = solved.Clone();
        weighed.Capital = double.IsFinite(net.Value) ? ToFigure(net) : null;
        Estimate saved = gross is null
            ? default
            : new Estimate(gross.Value - net.Value, gross.Error + net.Error);
        weighed.CapitalSaved = double.IsFinite(saved.Value) ? ToFigure(saved) : null;
        return weighed;
    }

    private static RiskFigures OnGrids(ResolvedJob job, ILossModel model, Workers workers) =>
        Fallback.Within(
            job.Fallback,
            workers,
            metered => WholeTotal.Exactly(model, job.Levels, job.AnalyticOptions, metered),
            fallback =>
                WholeTotal.Simulated(
                    model,
                    model.Sampler(job.Job.Simulation.Seed),
                    job.Levels,
                    fallback.Trials.First,
                    workers
                )
        );

    private static StructureFigures Structure(
        ResolvedJob job,
        ReinsuredModel programme,
        ScenarioSet set,
        Workers workers
    )
    {
        ulong seed = job.Job.Simulation.Seed;
        var outcomes = new TreatyOutcomes(programme, seed, set.Budget?.First, workers);
        TreatyOutcome[] each = [.. programme.Treaties.Select((_, t) => outcomes.Of(t))];
        ILossModel gross = programme.Gross;
        RiskFigures figures =
            set.PrefersExact && ExactFigures.WhyNot(gross) is null
                ? OnGrids(job, gross, workers)
                : WholeTotal.Simulated(
                    gross,
                    programme.GrossSampler(seed),
                    job.Levels,
                    outcomes.Trials,
                    workers
                );
        return new StructureFigures
        {
            Cost = ToFigure(
                Sum(
                    each.Zip(programme.Treaties, (outcome, treaty) =>
                        outcome.Cost(treaty.Terms.Premium)
                    )
                )
            ),
            ExpectedRecovery = ToFigure(Sum(each.Select(outcome => outcome.Recovery))),
            Capital = ToFigure(Capital(job.Job, Of(ToTotal(figures)), gross)),
        };
    }

    private static Estimate Sum(IEnumerable<Estimate> terms) =>
        terms.Aggregate(
            (sum, term) => new Estimate(sum.Value + term.Value, sum.Error + term.Error)
        );

    private static Estimate Capital(Job job, ScenarioFigures row, ILossModel model)
    {
        CapitalMeasure measure = job.Capital is null
            ? CapitalMeasure.SolvencyII with
            {
                Level = job.Levels[^1],
            }
            : CapitalResolver.Measures(job)[0].Measure;
        ScenarioLevel at = row.Levels.Single(level => level.Level == measure.Level);
        return measure.Of(
            ToEstimate(at.ValueAtRisk),
            ToEstimate(at.ExpectedShortfall),
            model.Moments.MeanWithError
        );
    }
}

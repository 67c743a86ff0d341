using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Capital;
using ShockPlatform.Engine.Models;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Resolving;
using static ShockPlatform.Pipeline.Steps.Figures;

namespace ShockPlatform.Pipeline.Steps;

/// <summary>Adds the capital presets to a result, with each part's share and its stand-alone figure.</summary>
internal static class CapitalStep
{
    private const string Notice = "Each figure is a risk measure of this loss model. It is not a regulatory filing, which covers further risks and rules.";

    public static Result Run(ResolvedJob job, Result result, Workers workers, Action<double>? report)
    {
        CapitalPlan plan = job.Capital ?? throw new InvalidOperationException("The job asks for no capital.");
        CapitalSettings settings = job.Job.Capital;
        CapitalFigures[] presets = [.. settings.Presets.Select(CapitalResolver.Definition)];
        double[] levels = [.. presets.Select(preset => preset.Level).Distinct().Order()];
        int done = 0;
        var alone = new StandAlone[plan.Parts];
        workers.ForEach(alone.Length, part =>
        {
            alone[part] = Solve(job, plan, part, levels, result.Simulation?.Trials ?? 0, workers with { Threads = 1 });
            report?.Invoke((double)Interlocked.Increment(ref done) / alone.Length);
        });

        IReadOnlyList<Contribution> parts = settings.StandAloneBy.Length == 0 ? result.Units : result.Groupings.Single(grouping => grouping.Column == settings.StandAloneBy).Groups;
        Dictionary<string, StandAlone> byName = alone.Index().ToDictionary(part => plan.Names[part.Index], part => part.Item);
        Array.ForEach(presets, preset => Fill(preset, result, job.Model.Cumulants.Mean, parts, byName, plan));
        result.Capital = new CapitalReport { Notice = Notice, Figures = { presets }, Irb = Irb(plan.Exposures, settings.Maturity), StandAloneBy = settings.StandAloneBy };
        result.Warnings.AddRange(alone.Index().Where(part => part.Item.Miss).Take(3)
            .Select(part => $"The stand-alone figures of {Faults.Fault.Quote(plan.Names[part.Index])} do not meet the tolerance. Their errors say by how much."));
        result.ResultDigest = ResultDigest.Extended(result.ResultDigest, "capital", [.. presets.SelectMany(All), result.Capital.Irb?.Capital]);
        return result;
    }

    private static IEnumerable<Figure?> All(CapitalFigures preset)
        => [preset.Capital, preset.StandAloneSum, preset.DiversificationBenefit, .. preset.Parts.SelectMany(part => (Figure?[])[part.Allocated, part.StandAlone])];

    // The mean is the exact one under either method, so that the shares add up to the capital.
    private static void Fill(CapitalFigures preset, Result result, double mean, IReadOnlyList<Contribution> parts, Dictionary<string, StandAlone> alone, CapitalPlan plan)
    {
        int i = result.Total.Levels.Index().Single(level => level.Item.Level == preset.Level).Index;
        Estimate capital = Measure(preset, ToEstimate(result.Total.Levels[i].ValueAtRisk), ToEstimate(result.Total.Levels[i].ExpectedShortfall), mean);
        Estimate? Alone(string name) => plan.Names.Count == 1 ? capital : alone.GetValueOrDefault(name)?.Of(preset);
        preset.Capital = ToFigure(capital);
        preset.Parts.AddRange(parts
            .Select(part => new CapitalPart
            {
                Name = part.Name,
                Allocated = ToFigure(Measure(preset, ToEstimate(part.Levels[i].ValueAtRiskContribution), ToEstimate(part.Levels[i].ExpectedShortfallContribution), part.Mean.Value)),
                StandAlone = Alone(part.Name) is { } own ? ToFigure(own) : null,
            })
            .OrderByDescending(part => part.Allocated.Value));
        if (plan.PartOfUnit is not null)
        {
            // Adding errors is right for numerical ones, and on the safe side for standard errors of unknown correlation.
            Estimate[] each = [.. Enumerable.Range(0, plan.Names.Count).Select(part => Alone(plan.Names[part])!.Value)];
            preset.StandAloneSum = new Figure { Value = each.Sum(own => own.Value), Error = each.Sum(own => own.Error) };
            preset.DiversificationBenefit = new Figure { Value = preset.StandAloneSum.Value - capital.Value, Error = preset.StandAloneSum.Error + capital.Error };
        }
    }

    private static Estimate Measure(CapitalFigures preset, Estimate valueAtRisk, Estimate shortfall, double mean)
    {
        Estimate measure = preset.IsShortfall ? shortfall : valueAtRisk;
        return preset.LessMean ? new Estimate(measure.Value - mean, measure.Error + Estimate.FromFormula(mean).Error) : measure;
    }

    private static StandAlone Solve(ResolvedJob job, CapitalPlan plan, int part, double[] levels, long trials, Workers workers)
    {
        ILossModel model = plan.Variants.With(new Stress { LossScale = unit => plan.PartOfUnit![unit] == part ? 1 : 0 }, workers.Cancellation);
        if (!plan.IsSimulated)
        {
            AnalyticOptions options = job.AnalyticOptions;
            IReadOnlyList<LevelFigures> figures = AnalyticEngine.Run(model, levels, options, [], workers).Figures.Levels;
            return new StandAlone(model.Cumulants.Mean, figures, figures.Any(level => level.RelativeError > options.Tolerance));
        }

        ImportancePlan? importance = job.Budget?.Importance is not null && model is ITiltable tiltable ? new ImportancePlan(model, tiltable, [.. levels.Order()]) : null;
        var engine = new SimulationEngine(model, levels, job.Job.Simulation.Seed) { Importance = importance };
        TrialSample[] shards = [.. TrialBudget.Fixed(trials, model.DrawsPerTrial).Shards(0, trials).Select(range => engine.Shard(range, trials, workers.Cancellation))];
        return new StandAlone(model.Cumulants.Mean, engine.Figures(engine.Merge(shards)), Miss: false);
    }

    private static IrbCapital? Irb(CreditExposures? book, double maturity)
    {
        if (book is null)
        {
            return null;
        }

        double capital = BaselIrb.Capital(book.Losses, book.Pds, maturity);
        return new IrbCapital { Maturity = maturity, Capital = ToFigure(Estimate.FromFormula(capital)), RiskWeightedAssets = ToFigure(Estimate.FromFormula(12.5 * capital)) };
    }

    /// <param name="Miss">The analytic engine did not meet its tolerance.</param>
    private sealed record StandAlone(double Mean, IReadOnlyList<LevelFigures> Levels, bool Miss)
    {
        public Estimate Of(CapitalFigures preset)
        {
            LevelFigures level = Levels.Single(figures => figures.Level == preset.Level);
            return Measure(preset, level.ValueAtRisk, level.ExpectedShortfall, Mean);
        }
    }
}

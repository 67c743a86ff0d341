using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Measures;
using ShockPlatform.Engine.Methods.Allocation;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Methods.Listed;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>
/// One book's capital with its borrowers' shares. Those follow the contributions to expected
/// shortfall, since the ones to VaR jump from one book to the next.
/// </summary>
internal sealed class BookCapital
{
    // For a book that must be simulated in a job that is not.
    private const long DefaultTrials = 200_000;

    private readonly TextColumn names;
    private readonly EstimateColumn tail;
    private readonly double[] means;
    private readonly double scale;

    public BookCapital(
        Estimate capital,
        TextColumn names,
        Shares shares,
        int level,
        CapitalMeasure measure
    )
    {
        Capital = capital;
        this.names = names;
        tail = shares.Levels[level].ExpectedShortfall;
        means = measure.LessMean ? shares.Means : new double[names.Count];
        double whole = CompensatedSum.Of(tail.Values) - CompensatedSum.Of(means);
        scale = whole > 0 ? capital.Value / whole : 0;
    }

    public Estimate Capital { get; }

    /// <summary>By the job's own method wherever the book allows it.</summary>
    /// <param name="trials">Those of the job's total; null if that is analytic.</param>
    public static BookCapital Of(NamedModel named, Job job, long? trials, AnswerContext context)
    {
        CapitalMeasure measure = LeadMeasure.Of(job);
        bool isExact = trials is null && ExactFigures.WhyNot(named.Model) is null;
        double[] levels = isExact ? [measure.Level] : [.. job.Levels];
        Partition[] units = named.Units is null ? [] : [named.Units];
        RiskFigures figures = isExact
            ? ExactFigures
                .Of(
                    named.Model,
                    levels,
                    new AnalyticOptions(context.Tolerance),
                    units,
                    context.Workers
                )
                .Figures
            : Simulate(
                named.Model,
                levels,
                units,
                trials ?? DefaultTrials,
                job.Simulation.ImportanceSampling || trials is null,
                context
            );
        int level = Array.IndexOf(levels, measure.Level);
        Estimate capital = measure.Of(
            figures.Levels[level].ValueAtRisk,
            figures.Levels[level].ExpectedShortfall,
            named.Model.Moments.MeanWithError
        );
        return new BookCapital(capital, named.UnitNames, figures.Shares[^1], level, measure);
    }

    public Estimate ShareOf(string borrower) =>
        names.IndexOf(borrower) is >= 0 and var j
            ? new Estimate(scale * (tail.Values[j] - means[j]), Math.Abs(scale) * tail.Errors[j])
            : default;

    private static RiskFigures Simulate(
        ILossModel model,
        double[] levels,
        Partition[] units,
        long trials,
        bool isWeighted,
        AnswerContext context
    )
    {
        var engine = new SimulationEngine(model, levels, context.Seed)
        {
            Importance =
                isWeighted && ImportancePlan.Serves(model)
                    ? new ImportancePlan(model, levels)
                    : null,
        };
        IEnumerable<TrialRange> shards = TrialBudget
            .Fixed(trials, model.DrawsPerTrial)
            .Shards(0, trials);
        TrialSample sample = engine.Merge([
            .. context.Workers.Map(shards, range =>
                engine.Shard(range, trials, context.Cancellation)
            ),
        ]);
        return new TailReplay(engine, sample, units).Allocate(context.Workers);
    }
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditThreshold;

/// <summary>
/// A book whose loans are split without end, so that its loss is its mean given the factors.
/// </summary>
internal sealed class GranularThreshold(PooledBook pools, double mean) : ILossModel, IShiftable
{
    private const int MostPools = 512;
    private const int Trials = 1 << 16;
    private const int DrawsPerPool = 20;

    // What taking similar classes as one may change.
    private const double PoolingError = 2e-3;

    public double[] UnitMeans => [mean];

    public double[] TypicalLosses => [0];

    public ExactMoments Moments => new(mean, null, null, double.PositiveInfinity);

    public double DrawsPerTrial => DrawsPerPool * (1.0 + pools.Count);

    public Ability<IAnalyticModel> Analytic => new("It has no grid.");

    public Ability<IEventModel> Events => new("It has no single defaults.");

    public IShiftable Shifting => this;

    /// <summary>
    /// By Vasicek's formula where the loss rises with one normal factor, and otherwise by
    /// simulating the factors.
    /// </summary>
    public static LevelFigures Figures(
        ThresholdBook book,
        double level,
        ulong seed,
        Workers workers
    )
    {
        var classes = new RiskClasses(book);
        if (classes.Law.IsNormal && classes.SignsOnOneFactor() is { } signs && !signs.Contains(-1))
        {
            return Vasicek(classes, level);
        }

        var pools = new PooledBook(classes, MostPools);
        var model = new GranularThreshold(
            pools,
            classes.CertainSum
                + classes.All.Zip(classes.Sums, (one, sums) => one.Pd * sums.Loss).Sum()
        );
        var engine = new SimulationEngine(model, [level], seed)
        {
            Importance = new ImportancePlan(model, [level]),
        };
        IEnumerable<TrialRange> shards = TrialBudget
            .Fixed(Trials, model.DrawsPerTrial)
            .Shards(0, Trials);
        LevelFigures figures = engine.Figures(
            engine.Merge([
                .. workers.Map(shards, range => engine.Shard(range, Trials, workers.Cancellation)),
            ])
        )[0];
        double leastError = pools.IsExact
            ? 0
            : PoolingError * (figures.ValueAtRisk.Value - classes.CertainSum);
        return new LevelFigures(
            level,
            figures.ValueAtRisk.WithErrorAtLeast(leastError),
            figures.ExpectedShortfall.WithErrorAtLeast(leastError)
        );
    }

    public ITrialSampler Sampler(ulong seed) =>
        new ConditionalMeans(pools, FactorShift.None(pools.Classes.Book), seed);

    public IShiftedLaws AimedAt(double[] levels) =>
        new ShiftedLaws(pools.Classes, levels, (shift, seed) =>
            new ConditionalMeans(pools, shift, seed)
        );

    private static LevelFigures Vasicek(RiskClasses classes, double level)
    {
        double score = Chance.Of(level).NormalScore;
        double inTail = Quadrature.Of(
            x => LossAt(x) * RiskClasses.Density(x),
            score,
            Math.Max(score, 0) + FactorNodes.FarthestScore
        );
        return new LevelFigures(
            level,
            Estimate.FromFormula(LossAt(score)),
            Estimate.FromFormula(inTail / (1 - level))
        );

        double LossAt(double x) =>
            classes.CertainSum
            + classes
                .All.Zip(classes.Sums, (one, sums) =>
                    sums.Loss * (one.IsInDefault ? 1 : RiskClasses.Phi(one.Index(1, x)))
                )
                .Sum();
    }

    private sealed class ConditionalMeans(PooledBook pools, FactorShift shift, ulong seed)
        : ITrialSampler
    {
        public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation)
        {
            cancellation.ThrowIfCancellationRequested();
            var scores = new double[shift.Means.Length];
            for (int i = 0; i < totals.Length; i++)
            {
                totals[i] = pools.Given(shift.Draw(seed, firstTrial + i, scores), scores).Mean;
            }
        }

        public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation)
        {
            Span<double> total = stackalloc double[1];
            Sample(trial, total, cancellation);
            losses.Add(new UnitLoss(0, total[0]));
        }
    }
}

using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>
/// What a combined model's VaR would be under other dependence between its parts. Each part is
/// taken alone, on a grid if it has one and otherwise from one sample, and only once.
/// </summary>
internal sealed class DependenceStudy(
    CombinedModel model,
    double tolerance,
    ulong seed,
    Workers workers
)
{
    // The errors of the parts' quantiles add up, so each is solved more finely than the whole.
    private const double PartTolerance = 0.5;
    private const double StretchRatio = 16;
    private const int MostStretchPoints = 1 << 19;

    private readonly QueryTrials trials = QueryTrials.For(model.Independent.DrawsPerTrial, workers);
    private readonly Dictionary<JoinedPart, double[]> samples = [];
    private readonly Dictionary<JoinedPart, TailTrial[]> worstFirst = [];
    private readonly Dictionary<double, Estimate[]> standAlone = [];
    private readonly Dictionary<double, Estimate> worst = [];

    /// <summary>Of each part that has no grid; null if all have one.</summary>
    public long? Trials => model.Parts.Any(IsSimulated) ? trials.Count : null;

    private AnalyticOptions Options =>
        new(Math.Max(PartTolerance * tolerance, Limits.LeastTolerance));

    /// <summary>Each part's own VaR.</summary>
    public Estimate[] StandAlone(double level) =>
        Kept(standAlone, level, () => [.. model.Parts.Select(part => ValueAtRisk(part, level))]);

    /// <summary>Quantiles add up when the parts rise and fall together.</summary>
    public Estimate Comonotonic(double level) => Measures.CapitalMeasure.Sum(StandAlone(level));

    public Estimate Independent(double level)
    {
        if (model.Independent.Analytic.Value is { } analytic)
        {
            return OnGrid(analytic, level);
        }

        var sums = new double[trials.Count];
        foreach (double[] own in model.Parts.Select(Sample))
        {
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += own[i];
            }
        }

        return FromSample(WorstFirst(sums), model.Independent, level);
    }

    /// <summary>sqrt(c' R c), where c is each part's VaR less its mean.</summary>
    public Estimate SquareRootCapital(double level, CorrelationMatrix correlations)
    {
        Estimate[] capitals =
        [
            .. StandAlone(level)
                .Zip(model.Parts, (own, part) =>
                    new Estimate(
                        own.Value - part.Model.Moments.Mean,
                        own.Error + part.Model.Moments.MeanWithError.Error
                    )
                ),
        ];
        double[] products =
        [
            .. capitals.Select(
                (_, i) =>
                    capitals
                        .Select((other, j) => (i == j ? 1 : correlations[i, j]) * other.Value)
                        .Sum()
            ),
        ];
        double capital = Math.Sqrt(
            Math.Max(capitals.Zip(products, (own, product) => own.Value * product).Sum(), 0)
        );

        // No slope is steeper than 1.
        double error = capitals
            .Zip(products, (own, product) =>
                own.Error * (capital > 0 ? Math.Abs(product) / capital : 1)
            )
            .Sum();
        return new Estimate(capital, error);
    }

    /// <summary>Its error is the bracket's width, and that of the parts' quantiles.</summary>
    public Estimate WorstValueAtRisk(double level) => Kept(worst, level, () => Rearrange(level));

    private static bool IsSimulated(JoinedPart part) => part.Model.Analytic.Value is null;

    private static TValue Kept<TKey, TValue>(
        Dictionary<TKey, TValue> known,
        TKey key,
        Func<TValue> compute
    )
        where TKey : notnull =>
        known.TryGetValue(key, out TValue? kept) ? kept : known[key] = compute();

    private static TailTrial[] WorstFirst(double[] totals) =>
        [.. totals.OrderDescending().Select((total, rank) => new TailTrial(total, rank))];

    private Estimate ValueAtRisk(JoinedPart part, double level) =>
        part switch
        {
            { Quantile: { } quantile } => OfAmount(quantile, level),
            { Model.Analytic.Value: { } analytic } => OnGrid(analytic, level),
            _ => FromSample(WorstFirst(part), part.Model, level),
        };

    private static Estimate OfAmount(Func<Chance, double> quantile, double level)
    {
        // That of a quantile function that is a table.
        const double TableError = 1e-10;

        // A level that an atom just reaches must not fall on the next one.
        double value = quantile(
            Chance.Of(level - (LevelFigures.Slack * Math.Min(level, 1 - level)))
        );
        return new Estimate(value, TableError * Math.Abs(value));
    }

    private Estimate OnGrid(IAnalyticModel analytic, double level) =>
        AnalyticEngine
            .Run(new Undivided(analytic), [level], Options, [], workers)
            .Figures.Levels[0]
            .ValueAtRisk;

    private Estimate FromSample(TailTrial[] sorted, ILossModel sampled, double level)
    {
        Estimate quantile = new TailRanks(trials.Count, level)
            .Figures(sorted, 0, hasMean: false)
            .ValueAtRisk;
        return quantile with
        {
            Error = quantile.Error * (sampled.Reordering?.Widening(level, trials.Count) ?? 1),
        };
    }

    private double[] Sample(JoinedPart part) =>
        Kept(samples, part, () => trials.Totals(part.Model.Sampler(seed)));

    private TailTrial[] WorstFirst(JoinedPart part) =>
        Kept(worstFirst, part, () => WorstFirst(Sample(part)));

    private Estimate Rearrange(double level)
    {
        PartTail[] tails =
        [
            .. model.Parts.Zip(StandAlone(level), (part, own) => TailOf(part, level, own)),
        ];
        Estimate bracket = Rearrangement.WorstValueAtRisk(
            [.. tails.Select(tail => tail.Quantile)],
            1 - level,
            tolerance,
            workers
        );
        return bracket with { Error = bracket.Error + tails.Sum(tail => tail.Error) };
    }

    private PartTail TailOf(JoinedPart part, double level, Estimate valueAtRisk)
    {
        double tail = 1 - level;
        if (part.Quantile is { } quantile)
        {
            return new PartTail(above => quantile(Chance.OfAbove(above)), valueAtRisk.Error);
        }

        if (part.Model.Analytic.Value is { } analytic)
        {
            var stretches = new Stretches(
                tail,
                tail / Rearrangement.MostRows,
                StretchRatio,
                Options.Tolerance,
                MostStretchPoints
            );
            var curve = QuantileCurve.Of(analytic, stretches, workers);
            double seam = Math.Abs(curve.At(level - LevelFigures.Slack) - valueAtRisk.Value);
            return new PartTail(
                above => curve.At(1 - above),
                Math.Max(seam, curve.Error) + valueAtRisk.Error
            );
        }

        // The worst case lies about as deep in each part's tail as its equal share of the whole.
        TailTrial[] sorted = WorstFirst(part);
        return new PartTail(
            above => sorted[(int)(above * sorted.Length)].Total,
            FromSample(sorted, part.Model, 1 - (tail / model.Parts.Count)).Error
        );
    }

    /// <param name="Quantile">By the probability beyond it.</param>
    private sealed record PartTail(Func<double, double> Quantile, double Error);
}

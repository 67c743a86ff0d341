namespace ShockPlatform.Engine.Core;

/// <summary>
/// How a model's trials are joined when its parts are reordered by rank within batches, and what
/// that adds to the errors of figures that take them for independent.
/// </summary>
/// <param name="BatchLength">
/// Whole blocks. Any trial costs its whole batch, so shards should hold whole ones.
/// </param>
/// <param name="HedgedVariance">
/// What negative dependence takes from the total's variance. The parts' own sampling noise is
/// independent, so it is not hedged, and the totals do not show it.
/// </param>
internal sealed record Reordering(long BatchLength, double HedgedVariance = 0)
{
    // The squared distance between the order statistics of two samples is about this many times the
    // variance over the batch's length. At rank k from an end it is up to this share of it over k.
    private const double NoiseInBody = 6;
    private const double NoiseInTail = 0.25;

    /// <summary>Of a sum. Null if none of its terms is reordered.</summary>
    public static Reordering? OfSum(IEnumerable<Reordering?> terms) =>
        terms.OfType<Reordering>().ToArray() is { Length: > 0 } some
            ? new(some.Min(term => term.BatchLength), some.Sum(term => term.HedgedVariance))
            : null;

    /// <summary>
    /// The factor on a standard error at this level. With k trials of a batch beyond the level,
    /// ranks blur the tail's probability by about 1 / (2 k) of itself, and twice that is counted.
    /// </summary>
    public double Widening(double level, long trials)
    {
        double tail = Math.Min(level, 1 - level);
        return double.Hypot(1, Math.Sqrt(trials * tail) / (BatchLength * tail));
    }

    public LevelFigures[] Widened(LevelFigures[] levels, long trials) =>
        Array.ConvertAll(levels, figures => Widened(figures, trials));

    /// <summary>Widens the mean and the contributions. The levels are widened already.</summary>
    public RiskFigures WithWiderShares(RiskFigures figures, long trials)
    {
        Estimate mean = figures.Moments.Mean;
        return figures with
        {
            Moments = figures.Moments with
            {
                Mean = mean.WithErrorAtLeast(double.Hypot(mean.Error, HedgedError(trials))),
            },
            Shares = [.. figures.Shares.Select(Wider)],
        };

        Shares Wider(Shares shares) =>
            shares with
            {
                Levels =
                [
                    .. shares.Levels.Zip(figures.Levels, (own, total) =>
                        Times(own, Widening(total.Level, trials))
                    ),
                ],
            };
    }

    private static LevelShares Times(LevelShares shares, double factor) =>
        new(Times(shares.ValueAtRisk, factor), Times(shares.ExpectedShortfall, factor));

    private static EstimateColumn Times(EstimateColumn column, double factor) =>
        column with
        {
            Errors = Array.ConvertAll(column.Errors, error => factor * error),
        };

    private double HedgedError(long trials) => Math.Sqrt(HedgedVariance / trials);

    private LevelFigures Widened(LevelFigures figures, long trials)
    {
        double factor = Widening(figures.Level, trials);
        double hedged = double.Hypot(HedgedError(trials), HedgedBias(figures));
        return new LevelFigures(
            figures.Level,
            Wider(figures.ValueAtRisk),
            Wider(figures.ExpectedShortfall)
        );

        Estimate Wider(Estimate figure) =>
            figure.WithErrorAtLeast(double.Hypot(factor * figure.Error, hedged));
    }

    // Noise of variance v moves the quantile of an exponential tail of mean e by v / (2 e), and no
    // quantile by more than some of its deviations.
    private double HedgedBias(LevelFigures figures)
    {
        double noise = Math.Max(
            NoiseInBody,
            NoiseInTail / Math.Min(figures.Level, 1 - figures.Level)
        );
        double variance = noise * HedgedVariance / BatchLength;
        double excess = figures.ExpectedShortfall.Value - figures.ValueAtRisk.Value;
        return variance > 0 ? variance / Math.Max(2 * excess, Math.Sqrt(variance) / 2) : 0;
    }
}

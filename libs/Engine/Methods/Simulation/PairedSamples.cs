using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Methods.Simulation;

/// <summary>
/// Changes between two models that were simulated on the same trials. The error of each comes from
/// the two figures' own errors and the correlation of what drives them, trial by trial.
/// </summary>
internal sealed class PairedSamples(TrialSample before, TrialSample after)
{
    private const int LeastBlocks = 30;
    private const double MostQuantileCorrelation = 0.95;

    public Estimate MeanChange(Estimate first, Estimate second)
    {
        // Whole blocks only, since a short last one has more spread. Too few leave the correlation
        // unknown.
        int blocks = (int)(before.Range.Count / TrialRange.BlockLength);
        double[] x = BlockMeans(before, blocks),
            y = BlockMeans(after, blocks);
        return Change(
            first,
            second,
            blocks < LeastBlocks ? 0 : Correlation(x.Zip(y, (a, b) => a * b).Sum(), x, y, blocks)
        );
    }

    /// <summary>VaR moves with the number of trials beyond it.</summary>
    public Estimate ValueAtRiskChange(LevelFigures first, LevelFigures second) =>
        Change(
            first.ValueAtRisk,
            second.ValueAtRisk,
            TailCorrelation(first, second, _ => 1),
            isQuantile: true
        );

    /// <summary>Expected shortfall moves with their excess over VaR.</summary>
    public Estimate ShortfallChange(LevelFigures first, LevelFigures second) =>
        Change(
            first.ExpectedShortfall,
            second.ExpectedShortfall,
            TailCorrelation(first, second, excess => excess)
        );

    private static double[] BlockMeans(TrialSample sample, int blocks)
    {
        double[] means =
        [
            .. Enumerable
                .Range(0, blocks)
                .Select(block => sample.BlockMoments[block * SampleMoments.PerBlock]),
        ];
        return [.. means.Select(mean => mean - means[0])];
    }

    private double TailCorrelation(
        LevelFigures first,
        LevelFigures second,
        Func<double, double> weight
    )
    {
        int beyond = new TailRanks(before.Range.Count, first.Level).Quantile;
        Dictionary<long, double> x = before
            .Tail[..beyond]
            .ToDictionary(
                trial => trial.Trial,
                trial => weight(trial.Total - first.ValueAtRisk.Value)
            );
        double[] y =
        [
            .. after.Tail[..beyond].Select(trial => weight(trial.Total - second.ValueAtRisk.Value)),
        ];
        double products = y.Select(
                (value, rank) => value * x.GetValueOrDefault(after.Tail[rank].Trial)
            )
            .Sum();
        return Correlation(products, [.. x.Values], y, before.Range.Count);
    }

    // The values left out of the arrays are 0.
    private static double Correlation(double products, double[] x, double[] y, double count)
    {
        double spread = Math.Sqrt(Spread(x)) * Math.Sqrt(Spread(y));
        return spread > 0
            ? Math.Clamp((products - (x.Sum() * y.Sum() / count)) / spread, -1, 1)
            : 0;

        double Spread(double[] values) =>
            values.Sum(value => value * value) - (values.Sum() * values.Sum() / count);
    }

    // On a lattice two quantiles can step apart although the same trials lie beyond both, so a part
    // of their errors always stays.
    private static Estimate Change(
        Estimate first,
        Estimate second,
        double correlation,
        bool isQuantile = false
    )
    {
        double gap = second.Error - first.Error;
        double apart =
            1 - (isQuantile ? Math.Min(correlation, MostQuantileCorrelation) : correlation);
        return new Estimate(
            second.Value - first.Value,
            Math.Sqrt((gap * gap) + (2 * apart * first.Error * second.Error))
        );
    }
}

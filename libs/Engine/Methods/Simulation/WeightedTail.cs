using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Engine.Methods.Simulation;

/// <summary>The tail of an importance sample.</summary>
internal sealed class WeightedTail : ITail
{
    // As for plain trials: how far the kernel reaches, and how far a jump counts.
    private const int Deviations = 5;
    private const int JumpDeviations = 4;

    private readonly double[] weights;
    private readonly double level;
    private readonly double beyond;

    /// <param name="weights">Of all trials, worst first. Their mean is about 1.</param>
    public WeightedTail(double[] weights, double level)
    {
        this.weights = weights;
        this.level = level;
        Mass = Trials * (1 - level);
        while (Quantile < weights.Length - 1 && beyond + weights[Quantile] <= Mass)
        {
            beyond += weights[Quantile];
            SquaredMass += weights[Quantile] * weights[Quantile];
            Quantile++;
        }

        SquaredMass += weights[Quantile] * (Mass - beyond);
        int nearerEnd = Math.Min(Quantile, weights.Length - 1 - Quantile);
        Window = (int)
            Math.Min(Math.Ceiling(Math.Sqrt(nearerEnd * Math.Sqrt(nearerEnd))), nearerEnd);
    }

    public ErrorRule Errors { get; init; } = ErrorRule.Stated;

    public bool WeighsFactors { get; init; }

    public long Trials => weights.Length;

    public double Mass { get; }

    public double SquaredMass { get; }

    public int Quantile { get; }

    public int Window { get; }

    public int Needed => weights.Length;

    /// <summary>As many plain trials beyond the level would tell as much.</summary>
    public double EffectiveTrials => SquaredMass > 0 ? beyond * beyond / SquaredMass : 0;

    public double Weight(int rank) => weights[rank];

    public double TailWeight(int rank) =>
        rank.CompareTo(Quantile) switch
        {
            < 0 => weights[rank],
            0 => Mass - beyond,
            _ => 0,
        };

    public LevelFigures Figures(TailTrial[] tail, double oneLoss, bool hasMean)
    {
        double quantile = tail[Quantile].Total;
        Estimate excess = Sum(tail, total => total - quantile);
        double unseen =
            Math.Min(oneLoss, Errors.UnseenExcess(tail[0].Total, quantile, oneLoss))
            * weights[Quantile];
        var shortfall = new Estimate(
            quantile + (excess.Value / Mass),
            Math.Sqrt((excess.Error * excess.Error) + (unseen * unseen)) / Mass
        );
        return new LevelFigures(level, new Estimate(quantile, QuantileError(tail)), shortfall);
    }

    // Over the ranks beyond VaR. The strata's sizes are fixed, so only the spread within each
    // counts.
    private Estimate Sum(TailTrial[] tail, Func<double, double> term)
    {
        var sums = new double[ImportancePlan.Strata];
        double squares = 0;
        for (int rank = 0; rank < Quantile; rank++)
        {
            double value = weights[rank] * term(tail[rank].Total);
            sums[ImportancePlan.StratumOf(tail[rank].Trial)] += value;
            squares += value * value;
        }

        double between = sums.Zip(ImportancePlan.Counts(Trials), (sum, count) =>
                count > 0 ? sum * sum / count : 0
            )
            .Sum();
        return new Estimate(sums.Sum(), Math.Sqrt(Math.Max(squares - between, 0)));
    }

    // As for plain trials, with the cumulative weight in place of the rank.
    private double QuantileError(TailTrial[] tail)
    {
        double deviation = Math.Max(Sum(tail, _ => 1).Error, weights[Quantile]);
        double cumulative = 0,
            kernels = 0,
            squares = 0,
            jump = 0;
        for (
            int rank = 0;
            rank < tail.Length && cumulative < beyond + (Deviations * deviation);
            cumulative += weights[rank++]
        )
        {
            double z = (cumulative - beyond) / deviation;
            double kernel = z < -Deviations ? 0 : weights[rank] * Kernel.Exp(-z * z / 2);
            double distance = tail[rank].Total - tail[Quantile].Total;
            kernels += kernel;
            squares += kernel * distance * distance;
            jump =
                Math.Abs(z) <= JumpDeviations && rank > 0
                    ? Math.Max(jump, tail[rank - 1].Total - tail[rank].Total)
                    : jump;
        }

        return Math.Max(
            Errors.QuantileWidening(deviation / weights[Quantile]) * Math.Sqrt(squares / kernels),
            jump / JumpDeviations
        );
    }
}

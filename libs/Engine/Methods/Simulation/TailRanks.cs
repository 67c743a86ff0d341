using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Engine.Methods.Simulation;

/// <summary>
/// Where a level falls among the trials, counted from the worst, which has rank 0.
/// </summary>
internal sealed class TailRanks : ITail
{
    // The sample quantile's rank strays further than this many deviations less than once in a
    // million times.
    private const double Deviations = 5;

    // A jump within this many deviations of the quantile's rank could lie on its other side.
    private const double JumpDeviations = 4;

    // With fewer trials beyond it, the error of VaR does count in that of ES.
    private const int FewestForShortfall = 10;

    private readonly Head head;

    /// <param name="head">
    /// The worst trials, if they are only summed. Ranks then start after them.
    /// </param>
    public TailRanks(long trials, double level, Head head = default)
    {
        this.head = head;
        Trials = trials;
        Level = level;
        Mass = trials * (1 - level);
        Quantile = (int)Math.Min(Math.Floor(Mass + (trials * LevelFigures.Slack)), trials - 1);
        Deviation = Math.Sqrt(Mass * level);

        // Mass^(3/4) neighbours: their number grows with the sample while their spread of losses
        // shrinks.
        Window = (int)
            Math.Min(
                Math.Ceiling(Math.Sqrt(Mass * level * Math.Sqrt(Mass * level))),
                Math.Min(Quantile, trials - 1 - Quantile)
            );
        Reach = (int)Math.Ceiling(Deviations * Deviation) + 2;
        Quantile -= head.Count;
    }

    public ErrorRule Errors { get; init; } = ErrorRule.Stated;

    public long Trials { get; }

    public double Level { get; }

    /// <summary>The number of trials beyond the level, a fraction included.</summary>
    public double Mass { get; }

    public double SquaredMass => Mass;

    public int Quantile { get; }

    /// <summary>The standard deviation of the true quantile's rank.</summary>
    public double Deviation { get; }

    public int Window { get; }

    /// <summary>How many ranks on each side bear on the standard error of VaR.</summary>
    public int Reach { get; }

    public int Needed =>
        (int)Math.Min(Trials - head.Count, Quantile + (long)Math.Max(Window, Reach) + 1);

    public int TiedBefore => head.Tied;

    public double Weight(int rank) => 1;

    public double TailWeight(int rank) =>
        rank.CompareTo(Quantile) switch
        {
            < 0 => 1,
            0 => Mass - (head.Count + Quantile),
            _ => 0,
        };

    public LevelFigures Figures(TailTrial[] tail, double oneLoss, bool hasMean)
    {
        double quantile = tail[Quantile].Total;
        return new LevelFigures(
            Level,
            new Estimate(quantile, QuantileError(tail)),
            hasMean ? Shortfall(tail, quantile, oneLoss) : Estimate.Infinite
        );
    }

    // The bootstrap's standard error, in closed form as by Maritz and Jarrett. A jump between atoms
    // that the true quantile could lie beyond counts for at least a quarter of its height, and so
    // does all that lies past an atom's edge.
    private double QuantileError(TailTrial[] tail)
    {
        double weights = 0;
        double squares = 0;
        double jump = 0;
        bool isOnAtom =
            Errors.LooksPastAtoms
            && Quantile > 0
            && tail[Quantile - 1].Total == tail[Quantile].Total;
        for (
            int rank = Math.Max(Quantile - Reach, 0);
            rank <= Math.Min(Quantile + Reach, Needed - 1);
            rank++
        )
        {
            double z = (rank - Quantile) / Math.Max(Deviation, 1);
            double weight = Kernel.Exp(-z * z / 2);
            double distance = tail[rank].Total - tail[Quantile].Total;
            weights += weight;
            squares += weight * distance * distance;
            if (Math.Abs(z) <= JumpDeviations && rank > 0)
            {
                jump = Math.Max(
                    jump,
                    isOnAtom ? Math.Abs(distance) : tail[rank - 1].Total - tail[rank].Total
                );
            }
        }

        double bootstrap = Errors.QuantileWidening(Deviation) * Math.Sqrt(squares / weights);
        return Math.Min(Math.Max(bootstrap, jump / JumpDeviations), double.MaxValue);
    }

    // ES = VaR + E[max(S - VaR, 0)] / (1 - level), in which the error of VaR has no effect at first
    // order.
    private Estimate Shortfall(TailTrial[] tail, double quantile, double oneLoss)
    {
        int lowered = Math.Min(Quantile + Errors.RanksLowered(Deviation), Needed - 1);
        double worst = head.Count > 0 ? head.Worst : tail[0].Total;
        double unseen = Errors.UnseenExcess(worst, tail[lowered].Total, oneLoss);
        Excesses spread = ExcessesOver(tail, lowered);
        double variance =
            Math.Max(spread.Squares - (spread.Sum * spread.Sum / Trials), 0) + (unseen * unseen);
        double error = Math.Sqrt(variance) / Mass;
        double value = quantile + (ExcessesOver(tail, Quantile).Sum / Mass);
        return new Estimate(
            value,
            Quantile < FewestForShortfall ? Math.Max(error, QuantileError(tail)) : error
        );
    }

    private Excesses ExcessesOver(TailTrial[] tail, int baseRank)
    {
        double drop = head.Count > 0 ? tail[0].Total - tail[baseRank].Total : 0;
        double sum = head.Excess + (head.Count * drop);
        double squares = head.Squares + (drop * (head.Excess + sum));
        for (int rank = 0; rank < baseRank; rank++)
        {
            double excess = tail[rank].Total - tail[baseRank].Total;
            sum += excess;
            squares += excess * excess;
        }

        return new Excesses(sum, squares);
    }

    private readonly record struct Excesses(double Sum, double Squares);
}

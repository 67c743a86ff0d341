using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Engine.Simulation;

/// <summary>Where a level falls among the trials, counted from the worst, which has rank 0.</summary>
internal sealed class TailRanks : ITail
{
    // The sample quantile's rank strays further than this many deviations less than once in a million times.
    private const double Deviations = 5;

    public TailRanks(long trials, double level)
    {
        Trials = trials;
        Level = level;
        Mass = trials * (1 - level);
        Quantile = (int)Math.Min(Math.Floor(Mass + (trials * LevelFigures.Slack)), trials - 1);
        Deviation = Math.Sqrt(Mass * level);

        // Mass^(3/4) neighbours: their number grows with the sample while their spread of losses shrinks.
        Window = (int)Math.Min(Math.Ceiling(Math.Sqrt(Mass * level * Math.Sqrt(Mass * level))), Math.Min(Quantile, trials - 1 - Quantile));
        Reach = (int)Math.Ceiling(Deviations * Deviation) + 2;
    }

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

    public int Needed => (int)Math.Min(Trials, Quantile + (long)Math.Max(Window, Reach) + 1);

    public double Weight(int rank) => 1;

    public double TailWeight(int rank) => rank < Quantile ? 1 : rank == Quantile ? Mass - Quantile : 0;

    public LevelFigures Figures(TailTrial[] tail, double oneLoss, bool hasMean)
    {
        double quantile = tail[Quantile].Total;
        return new LevelFigures(Level, new Estimate(quantile, QuantileError(tail)), hasMean ? Shortfall(tail, quantile, oneLoss) : Estimate.Infinite);
    }

    // The bootstrap's standard error, in closed form as by Maritz and Jarrett. A jump between atoms that the
    // true quantile could lie beyond counts for at least a quarter of its height.
    private double QuantileError(TailTrial[] tail)
    {
        double weights = 0, squares = 0, jump = 0;
        for (int rank = Math.Max(Quantile - Reach, 0); rank <= Math.Min(Quantile + Reach, Needed - 1); rank++)
        {
            double z = (rank - Quantile) / Math.Max(Deviation, 1);
            double weight = Kernel.Exp(-z * z / 2);
            double distance = tail[rank].Total - tail[Quantile].Total;
            weights += weight;
            squares += weight * distance * distance;
            jump = Math.Abs(z) <= 4 && rank > 0 ? Math.Max(jump, tail[rank - 1].Total - tail[rank].Total) : jump;
        }

        return Math.Min(Math.Max(Math.Sqrt(squares / weights), jump / 4), double.MaxValue);
    }

    // ES = VaR + E[max(S - VaR, 0)] / (1 - level), in which the error of VaR has no effect at first order. One
    // more loss is added to the variance, so that a tail with no spread in this sample is not called certain.
    private Estimate Shortfall(TailTrial[] tail, double quantile, double oneLoss)
    {
        double sum = 0, squares = 0;
        for (int rank = 0; rank < Quantile; rank++)
        {
            double excess = tail[rank].Total - quantile;
            sum += excess;
            squares += excess * excess;
        }

        double variance = Math.Max(squares - (sum * sum / Trials), 0) + (oneLoss * oneLoss);
        double error = Math.Sqrt(variance) / Mass;
        return new Estimate(quantile + (sum / Mass), Quantile < 10 ? Math.Max(error, QuantileError(tail)) : error);
    }
}

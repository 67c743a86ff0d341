using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Simulation;

namespace ShockPlatform.Engine.Methods.Allocation;

/// <summary>
/// One level's simulated Euler contributions and their standard errors. A contribution to expected
/// shortfall is the mean loss in the tail. One to VaR is VaR times the mean share of the total in
/// the trials near it. Where there are gains a total may be 0, and has no shares, so it is the mean
/// loss in those trials.
/// </summary>
internal sealed class TailShares(
    TailWeights level,
    TailCell[] cells,
    UnitSizes sizes,
    bool canGain,
    double outcomesPerTotal
)
{
    // A unit's mean is at least this share of one loss if it loses in every trial.
    private const double SureLoss = 0.999;

    // In standard deviations.
    private const double WideTrial = 3;

    // A smaller deviation, as a share of the mean, is rounding.
    private const double NoSpread = 1e-6;

    private const int JumpDeviations = 4;

    private readonly Estimate total = level.Figures.ValueAtRisk;
    private readonly ITail tail = level.Tail;

    // With gains, VaR and the near trials' mean total differ a little. The units share that by
    // their sizes in those trials.
    private readonly double gap = canGain
        ? level.Figures.ValueAtRisk.Value - (cells.Sum(cell => cell.Near) / level.NearCount)
        : 0;
    private readonly double allSizes = canGain ? cells.Sum(cell => Math.Sqrt(cell.NearSquares)) : 0;

    public LevelShares Columns()
    {
        var shares = new LevelShares(
            new EstimateColumn(cells.Length),
            new EstimateColumn(cells.Length)
        );
        for (int j = 0; j < cells.Length; j++)
        {
            double unseen = UnseenLoss(j);
            shares.ValueAtRisk[j] = canGain
                ? FromLosses(cells[j], unseen)
                : FromShares(cells[j], unseen);
            shares.ExpectedShortfall[j] = double.IsInfinity(sizes.Means[j])
                ? Estimate.Infinite
                : ExpectedShortfall(cells[j], shares.ValueAtRisk.Values[j], unseen);
        }

        return shares;
    }

    // Each variance gets one more loss than was seen, so that a unit too rare for the sample is not
    // given 0 with certainty. A unit that loses in every trial has no such surprise, and gets one
    // more wide trial at most.
    private double UnseenLoss(int j)
    {
        double oneLoss = sizes.TypicalLosses[j];
        if (!canGain && sizes.Means[j] < SureLoss * oneLoss)
        {
            return oneLoss;
        }

        double mean = cells[j].Loss / tail.Mass;
        double deviation = Math.Sqrt(cells[j].SquaresAbout(mean, tail) / tail.SquaredMass);
        return deviation > NoSpread * Math.Abs(mean)
            ? Math.Min(oneLoss, WideTrial * deviation)
            : oneLoss;
    }

    private Estimate FromShares(in TailCell cell, double unseen)
    {
        if (total.Value == 0)
        {
            return new Estimate(0, Math.Min(total.Error, unseen));
        }

        Estimate share = MeanPart(cell, Math.Min(unseen / total.Value, 1));
        return new Estimate(
            total.Value * share.Value,
            double.Hypot(total.Value * share.Error, share.Value * total.Error)
        );
    }

    private Estimate FromLosses(in TailCell cell, double unseen)
    {
        Estimate loss = MeanPart(cell, unseen);
        double weight = allSizes > 0 ? Math.Sqrt(cell.NearSquares) / allSizes : 0;
        return new Estimate(
            loss.Value + (weight * gap),
            double.Hypot(loss.Error, weight * total.Error)
        );
    }

    // Over the near trials, with the error of taking it for the part at VaR itself.
    private Estimate MeanPart(in TailCell cell, double unseenPart)
    {
        double mean = cell.Near / level.NearCount;
        double squares = tail.WeighsFactors
            ? cell.NearSquares - (mean * ((2 * cell.NearWeighted) - (mean * level.NearSquares)))
            : cell.NearSquares - (cell.Near * mean);
        double variance = (Math.Max(squares, 0) + (unseenPart * unseenPart)) / level.NearCount;

        // As for VaR itself, a quarter of a jump counts as error.
        double jump = SquaredJump(cell, mean, unseenPart) / (JumpDeviations * JumpDeviations);
        double smoothing = level.IsOnAtom ? 0 : SquaredSmoothing(cell, mean, variance);
        double otherTotal = Math.Max(jump + smoothing, level.Comb?.SquaredMiss(cell) ?? 0);
        return new Estimate(mean, Math.Sqrt((variance / level.NearCount) + otherTotal));
    }

    // How far the part jumps across an atom's edge, less what chance explains.
    private double SquaredJump(in TailCell cell, double mean, double unseenPart)
    {
        double count = level.AcrossCount;
        if (count == 0)
        {
            return 0;
        }

        double across = cell.Across / count;
        double chance =
            (Math.Max(cell.AcrossSquares - (cell.Across * across), 0) + (unseenPart * unseenPart))
            / (count * count);
        return Math.Max(((across - mean) * (across - mean)) - chance, 0);
    }

    // The near trials have other totals than the quantile, and the part at the quantile itself can
    // differ from their mean in three ways: along a slope, on a light atom, and from one total of a
    // lattice to the next.
    private double SquaredSmoothing(in TailCell cell, double mean, double variance)
    {
        double slope = SquaredGap(cell.Above, level.AboveCount);
        double atom = SquaredGap(cell.Tied, level.TiedCount);
        return ((slope + atom) / 2) + (variance / outcomesPerTotal);

        // How far the mean of some of the near trials lies from that of all, less what chance
        // explains.
        double SquaredGap(double sum, double count)
        {
            if (count == 0)
            {
                return 0;
            }

            double chance = variance * ((1.0 / count) - (1.0 / level.NearCount));
            return Math.Max(Math.Pow((sum / count) - mean, 2) - chance, 0);
        }
    }

    // A trial that enters the tail pushes one at VaR out, so its influence is its loss less the
    // contribution to VaR.
    private Estimate ExpectedShortfall(in TailCell cell, double atQuantile, double unseen)
    {
        double excess = cell.Loss - (tail.Mass * atQuantile);
        double seen = Math.Max(
            cell.SquaresAbout(atQuantile, tail) - (excess * excess / tail.Trials),
            0
        );
        double variance = seen + Math.Pow(unseen * tail.Weight(tail.Quantile), 2);
        return new Estimate(cell.Loss / tail.Mass, Math.Sqrt(variance) / tail.Mass);
    }
}

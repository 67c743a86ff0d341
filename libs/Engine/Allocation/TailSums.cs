using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Models;
using ShockPlatform.Engine.Simulation;

namespace ShockPlatform.Engine.Allocation;

/// <summary>The running sums behind the simulated contributions of the units, or of one partition's groups, and their standard errors.</summary>
internal sealed class TailSums
{
    private readonly Partition? partition;
    private readonly int[]? groupOfUnit;
    private readonly TailWeights[] levels;
    private readonly double[] means;
    private readonly double[] typicalLosses;
    private readonly Cell[][] cells;

    // One trial's loss by group, since a variance needs the square of the group's whole loss.
    private readonly double[] current;
    private readonly List<int> touched = [];

    public TailSums(ILossModel model, Partition? partition, TailWeights[] levels)
    {
        this.levels = levels;
        this.partition = partition;
        groupOfUnit = partition?.GroupOfUnit;
        means = partition?.ByGroup(model.UnitMeans) ?? model.UnitMeans;
        typicalLosses = partition is null ? model.TypicalLosses : TypicalLosses(model, partition, means);
        cells = [.. levels.Select(_ => new Cell[means.Length])];
        current = new double[means.Length];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int rank, double total, ReadOnlySpan<UnitLoss> losses)
    {
        foreach (UnitLoss loss in losses)
        {
            int group = groupOfUnit?[loss.Unit] ?? loss.Unit;
            if (current[group] == 0 && loss.Loss > 0)
            {
                touched.Add(group);
            }

            current[group] += loss.Loss;
        }

        for (int i = 0; i < levels.Length; i++)
        {
            if (rank < levels[i].Ranks)
            {
                AddTouched(cells[i], levels[i].Tail.TailWeight(rank), levels[i].Tail.Weight(rank), levels[i].At(rank), 1 / total);
            }
        }

        foreach (int group in touched)
        {
            current[group] = 0;
        }

        touched.Clear();
    }

    public Shares Shares()
    {
        var shares = new Shares(means, [.. levels.Select((level, i) => SharesAt(level, cells[i]))]);
        return partition?.AmongMembers(shares) ?? shares;
    }

    private static double[] TypicalLosses(ILossModel model, Partition partition, double[] means)
    {
        double[] weighted = partition.ByGroup([.. model.UnitMeans.Zip(model.TypicalLosses, (mean, loss) => mean * loss)]);
        return [.. weighted.Zip(means, (sum, mean) => mean > 0 ? sum / mean : 0)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTouched(Cell[] sums, double tailWeight, double ownWeight, Nearness nearness, double perTotal)
    {
        foreach (int group in touched)
        {
            ref Cell cell = ref sums[group];
            double loss = tailWeight * current[group];
            double share = nearness == Nearness.Near ? perTotal * current[group] : 0;
            double across = nearness == Nearness.Across ? perTotal * current[group] : 0;
            cell.Loss += loss;
            cell.Weighted += ownWeight * loss;
            cell.LossSquares += loss * loss;
            cell.Share += share;
            cell.ShareSquares += share * share;
            cell.Across += across;
            cell.AcrossSquares += across * across;
        }
    }

    private LevelShares SharesAt(TailWeights level, Cell[] sums)
    {
        var shares = new LevelShares(new EstimateColumn(means.Length), new EstimateColumn(means.Length));
        for (int j = 0; j < means.Length; j++)
        {
            shares.ValueAtRisk[j] = ValueAtRisk(level, sums[j], typicalLosses[j]);
            shares.ExpectedShortfall[j] = double.IsInfinity(means[j])
                ? Estimate.Infinite
                : ExpectedShortfall(level.Tail, sums[j], shares.ValueAtRisk.Values[j], typicalLosses[j]);
        }

        return shares;
    }

    // VaR times the mean share of the total near it. Each variance gets one more loss than was seen, so that a
    // unit too rare for the sample is not given 0 with certainty.
    private static Estimate ValueAtRisk(TailWeights level, Cell sums, double oneLoss)
    {
        Estimate total = level.Figures.ValueAtRisk;
        if (total.Value == 0)
        {
            return new Estimate(0, Math.Min(total.Error, oneLoss));
        }

        double share = sums.Share / level.NearCount;
        double oneShare = Math.Min(oneLoss / total.Value, 1);
        double spread = Math.Max(sums.ShareSquares - (sums.Share * share), 0) + (oneShare * oneShare);
        double own = total.Value * Math.Sqrt(spread) / level.NearCount;
        double inherited = share * total.Error;
        double jump = total.Value * Jump(level, sums, share, oneShare) / 4;
        return new Estimate(total.Value * share, Math.Sqrt((own * own) + (inherited * inherited) + (jump * jump)));
    }

    // How far the share jumps across an atom's edge, less what chance explains. As for VaR itself, a quarter of it counts as error.
    private static double Jump(TailWeights level, Cell sums, double share, double oneShare)
    {
        double count = level.AcrossCount;
        if (count == 0)
        {
            return 0;
        }

        double across = sums.Across / count;
        double chance = (Math.Max(sums.AcrossSquares - (sums.Across * across), 0) + (oneShare * oneShare)) / (count * count);
        return Math.Sqrt(Math.Max(((across - share) * (across - share)) - chance, 0));
    }

    // A trial that enters the tail pushes one at VaR out, so its influence is its loss less the contribution to VaR.
    private static Estimate ExpectedShortfall(ITail tail, Cell sums, double atQuantile, double oneLoss)
    {
        double excess = sums.Loss - (tail.Mass * atQuantile);
        double squares = sums.LossSquares - (2 * atQuantile * sums.Weighted) + (tail.SquaredMass * atQuantile * atQuantile);
        double variance = Math.Max(squares - (excess * excess / tail.Trials), 0) + Math.Pow(oneLoss * tail.Weight(tail.Quantile), 2);
        return new Estimate(sums.Loss / tail.Mass, Math.Sqrt(variance) / tail.Mass);
    }

    private struct Cell
    {
        public double Loss;
        public double Weighted;
        public double LossSquares;
        public double Share;
        public double ShareSquares;
        public double Across;
        public double AcrossSquares;
    }
}

using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Models;
using ShockPlatform.Engine.Simulation;

namespace ShockPlatform.Engine.Allocation;

/// <summary>The running sums behind the simulated contributions of the units, or of one partition's groups, and their standard errors.</summary>
internal sealed class TailSums
{
    // A unit's mean is at least this share of one loss if it loses in every trial.
    private const double SureLoss = 0.999;

    // In standard deviations.
    private const double WideTrial = 3;

    // A smaller deviation, as a share of the mean, is rounding.
    private const double NoSpread = 1e-6;

    private readonly Partition? partition;
    private readonly int[]? groupOfUnit;
    private readonly TailWeights[] levels;
    private readonly double outcomesPerTotal;
    private readonly double[] means;
    private readonly double[] typicalLosses;
    private readonly Cell[][] cells;

    // One trial's loss by group, since a variance needs the square of the group's whole loss.
    private readonly double[] current;
    private readonly List<int> touched = [];

    public TailSums(ILossModel model, Partition? partition, TailWeights[] levels, double outcomesPerTotal)
    {
        this.outcomesPerTotal = outcomesPerTotal;
        this.levels = levels;
        this.partition = partition;
        groupOfUnit = partition?.GroupOfUnit;
        (means, typicalLosses) = partition is null ? UnitSizes.Of(model) : UnitSizes.Of(model).ByGroup(partition);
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
                AddTouched(cells[i], levels[i], rank, 1 / total);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTouched(Cell[] sums, TailWeights level, int rank, double perTotal)
    {
        double tailWeight = level.Tail.TailWeight(rank);
        double ownWeight = level.Tail.Weight(rank);
        Nearness nearness = level.At(rank);
        double above = rank < level.Tail.Quantile ? 1 : 0;
        double tied = level.IsTied(rank) ? 1 : 0;
        foreach (int group in touched)
        {
            ref Cell cell = ref sums[group];
            double loss = tailWeight * current[group];
            double share = nearness == Nearness.Near ? perTotal * current[group] : 0;
            double across = nearness == Nearness.Across ? perTotal * current[group] : 0;
            cell.Loss += loss;
            cell.Weighted += ownWeight * loss;
            cell.LossSquares += ownWeight * current[group] * loss;
            cell.Share += share;
            cell.ShareSquares += share * share;
            cell.Above += above * share;
            cell.Tied += tied * share;
            cell.Across += across;
            cell.AcrossSquares += across * across;
        }
    }

    private LevelShares SharesAt(TailWeights level, Cell[] sums)
    {
        var shares = new LevelShares(new EstimateColumn(means.Length), new EstimateColumn(means.Length));
        for (int j = 0; j < means.Length; j++)
        {
            double unseen = UnseenLoss(j, level.Tail, sums[j]);
            shares.ValueAtRisk[j] = ValueAtRisk(level, sums[j], unseen);
            shares.ExpectedShortfall[j] = double.IsInfinity(means[j])
                ? Estimate.Infinite
                : ExpectedShortfall(level.Tail, sums[j], shares.ValueAtRisk.Values[j], unseen);
        }

        return shares;
    }

    // Each variance gets one more loss than was seen, so that a unit too rare for the sample is not given 0 with
    // certainty. A unit that loses in every trial has no such surprise, and gets one more wide trial at most.
    private double UnseenLoss(int j, ITail tail, Cell sums)
    {
        if (means[j] < SureLoss * typicalLosses[j])
        {
            return typicalLosses[j];
        }

        double mean = sums.Loss / tail.Mass;
        double squares = sums.SquaresAbout(mean, tail);
        double deviation = Math.Sqrt(squares / tail.SquaredMass);
        return deviation > NoSpread * mean ? Math.Min(typicalLosses[j], WideTrial * deviation) : typicalLosses[j];
    }

    // VaR times the mean share of the total near it.
    private Estimate ValueAtRisk(TailWeights level, Cell sums, double oneLoss)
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
        double smoothing = level.IsOnAtom ? 0 : total.Value * Smoothing(level, sums, share, spread / level.NearCount);
        return new Estimate(total.Value * share, Math.Sqrt((own * own) + (inherited * inherited) + (jump * jump) + (smoothing * smoothing)));
    }

    // The near trials have other totals than the quantile, and the share at the quantile itself can differ from their
    // mean in three ways: along a slope, on a light atom, and from one total of a lattice to the next.
    private double Smoothing(TailWeights level, Cell sums, double share, double variance)
    {
        double slope = Gap(sums.Above, level.AboveCount);
        double atom = Gap(sums.Tied, level.TiedCount);
        return Math.Sqrt(((slope + atom) / 2) + (variance / outcomesPerTotal));

        // The square of how far some of the near trials' mean share lies from that of all, less what chance explains.
        double Gap(double sum, int count)
            => count == 0 ? 0 : Math.Max(Math.Pow((sum / count) - share, 2) - (variance * ((1.0 / count) - (1.0 / level.NearCount))), 0);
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
        double squares = sums.SquaresAbout(atQuantile, tail);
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
        public double Above;
        public double Tied;
        public double Across;
        public double AcrossSquares;

        public readonly double SquaresAbout(double centre, ITail tail) => LossSquares - (2 * centre * Weighted) + (tail.SquaredMass * centre * centre);
    }
}

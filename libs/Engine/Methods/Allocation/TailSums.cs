using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Methods.Allocation;

/// <summary>Adds up the worst trials' losses by unit, or by the groups of one partition.</summary>
internal sealed class TailSums
{
    private readonly Partition? partition;
    private readonly TailWeights[] levels;
    private readonly bool canGain;
    private readonly UnitSizes sizes;
    private readonly TailCell[][] cells;

    // One trial's loss by group, since a variance needs the square of the group's whole loss.
    private readonly double[] current;
    private readonly bool[] isTouched;
    private readonly List<int> touched = [];

    public TailSums(ILossModel model, Partition? partition, TailWeights[] levels)
    {
        this.levels = levels;
        this.partition = partition;
        canGain = model.CanGain;
        sizes = partition is null ? UnitSizes.Of(model) : UnitSizes.Of(model).ByGroup(partition);
        cells = [.. levels.Select(_ => new TailCell[sizes.Means.Length])];
        current = new double[sizes.Means.Length];
        isTouched = new bool[sizes.Means.Length];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int rank, double total, ReadOnlySpan<UnitLoss> losses)
    {
        int[]? groupOfUnit = partition?.GroupOfUnit;
        foreach (UnitLoss loss in losses)
        {
            int group = groupOfUnit?[loss.Unit] ?? loss.Unit;
            if (!isTouched[group] && loss.Loss != 0)
            {
                isTouched[group] = true;
                touched.Add(group);
            }

            current[group] += loss.Loss;
        }

        for (int i = 0; i < levels.Length; i++)
        {
            if (rank < levels[i].Ranks)
            {
                AddTouched(
                    cells[i],
                    levels[i],
                    rank,
                    canGain || rank == TailWeights.Unranked ? 1 : 1 / total
                );
            }
        }

        foreach (int group in touched)
        {
            current[group] = 0;
            isTouched[group] = false;
        }

        touched.Clear();
    }

    /// <param name="outcomesPerTotal">
    /// About how many likely outcomes have one and the same total.
    /// </param>
    public Shares Shares(double outcomesPerTotal)
    {
        IEnumerable<LevelShares> each = levels.Select(
            (level, i) =>
                new TailShares(level, cells[i], sizes, canGain, outcomesPerTotal).Columns()
        );
        var shares = new Shares(sizes.Means, [.. each]);
        return partition?.AmongMembers(shares) ?? shares;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTouched(TailCell[] sums, TailWeights level, int rank, double partPerLoss)
    {
        double tailWeight = level.Tail.TailWeight(rank);
        double ownWeight = level.Tail.Weight(rank);
        double say = level.Say(rank);
        double nearPerLoss = level.At(rank) == Nearness.Near ? say * partPerLoss : 0;
        double acrossPerLoss = level.At(rank) == Nearness.Across ? say * partPerLoss : 0;
        double above = rank < level.Tail.Quantile ? 1 : 0;
        double tied = level.IsTied(rank) ? 1 : 0;
        Tooth? tooth = level.ToothAt(rank);
        foreach (int group in touched)
        {
            ref TailCell cell = ref sums[group];
            double loss = tailWeight * current[group];
            double near = nearPerLoss * current[group];
            double across = acrossPerLoss * current[group];
            cell.Loss += loss;
            cell.Weighted += ownWeight * loss;
            cell.LossSquares += ownWeight * current[group] * loss;
            cell.Near += near;
            cell.NearSquares += near * near;
            cell.NearWeighted += say * near;
            cell.Above += above * near;
            cell.Tied += tied * near;
            cell.Across += across;
            cell.AcrossSquares += across * across;
            if (tooth is { } own)
            {
                cell.ByTooth.Add(own, near + across);
            }
        }
    }
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>
/// Says which nodes a mixture on one grid takes, and keeps account of its errors. The spacing is
/// halved until the law settles or the budget is spent.
/// </summary>
internal sealed class MixingPlan
{
    // What the budget expects a nested quadrature and this one to take.
    private const int InnerNodes = 60;
    private const int UsualNodes = 250;

    // Whatever the budget, the nodes stay between the least and the greater of the other two.
    private const int LeastNodes = 70;
    private const int NodesPerPoint = 8;
    private const int AlwaysAllowedNodes = 2100;

    // On an exact grid the quadrature is the only error.
    private const double ExactTarget = 1e-15;

    private readonly MixedBlock block;
    private readonly Grid grid;
    private readonly bool isExact;
    private readonly bool isLight;
    private readonly int mostNodes;
    private readonly double target;
    private readonly double tail;
    private readonly double extent;

    private Stage? last;
    private double change = double.PositiveInfinity;
    private double means;
    private double errors;
    private double tailErrors;
    private double roundoffs;

    /// <param name="leeway">
    /// From 1 on: how much less accurate it may be, as one node of little weight in another
    /// mixture.
    /// </param>
    public MixingPlan(MixedBlock block, Summation summation, double leeway)
    {
        this.block = block;

        grid = summation.Grid;
        isExact = summation.IsExact;
        double work = (double)grid.Points * block.Lines * (block.Depth > 1 ? InnerNodes : 1);
        mostNodes = (int)
            Math.Clamp(
                summation.Budget / work,
                LeastNodes,
                Math.Max(NodesPerPoint * grid.Points, AlwaysAllowedNodes)
            );
        Inner = summation with
        {
            Workers = summation.Workers with { Threads = 1 },
            Budget = summation.Budget / Math.Min(mostNodes, UsualNodes),
        };

        // The quadrature keeps pace with the grid, whose own error falls as the square of its step.
        target = isExact ? ExactTarget : 4 / ((double)grid.Points * grid.Points);
        tail = (isExact ? 1 : grid.Tail) * leeway;
        isLight = leeway > 1;
        extent = MixedBlock.Extent(Tolerance);
    }

    /// <summary>For the nodes.</summary>
    public Summation Inner { get; }

    /// <summary>What a cumulative probability in the tail may be off by.</summary>
    public double Tolerance => target * tail;

    /// <summary>The sum of the nodes' densities.</summary>
    public double Weight { get; private set; }

    public double Mean => means / Weight;

    /// <summary>With the nodes' own. So are the other two.</summary>
    public double Error =>
        (errors / Weight) + (2 * Special.NormalSurvival(extent)) + AbsoluteChange;

    public double TailError => tailErrors + RelativeChange;

    public double Roundoff => roundoffs / Weight;

    // A change is a share of the probability beyond a point, or of the tail if that is more. Where
    // the tail is widened, its part is absolute, so that the node's weight scales it down.
    private double AbsoluteChange => isExact || isLight ? change * tail : 0;

    private double RelativeChange => tail >= 1 && (isExact || isLight) ? 0 : change;

    // The nodes' own errors, on the scale of a change.
    private double Noise =>
        tailErrors
        + (((Roundoff * Math.Exp(grid.Tilt * grid.Points / grid.Size)) + (errors / Weight)) / tail);

    /// <summary>The scores that each halving adds. Call <see cref="Review"/> after each.</summary>
    public IEnumerable<double[]> Levels()
    {
        int nodes = 0;
        for (
            double spacing = MultiplierRule.FirstSpacing;
            last is null || (change > target + Noise && 2 * nodes <= mostNodes);
            spacing /= 2
        )
        {
            double[] added = block.Rule.Scores(spacing, extent, extent + block.Reach);
            nodes += added.Length;
            yield return added;
        }
    }

    public void Add(double density, double mean, double error, double tailError, double roundoff)
    {
        Weight += density;
        means += density * mean;
        errors += density * error;
        tailErrors = Math.Max(tailErrors, tailError);
        roundoffs += density * roundoff;
    }

    /// <param name="masses">The sum of the nodes' laws so far, each times its density.</param>
    public void Review(double[] masses)
    {
        var stage = new Stage(Series.Scale([.. masses], 1 / Weight), Mean);
        change = last is null ? change : ChangeBetween(last, stage);
        last = stage;
    }

    // Of the probability beyond any point as a share of itself, and of the mean as a share of
    // itself or of what the tail holds.
    private double ChangeBetween(Stage before, Stage after)
    {
        double most = double.IsFinite(after.Mean)
            ? Math.Abs(after.Mean - before.Mean)
                / Math.Max(tail * grid.Points * grid.Step, after.Mean)
            : 0;
        double gap = 0;
        double beyond = 1;
        for (int k = 0; k < grid.Points; k++)
        {
            gap += after.Masses[k] - before.Masses[k];
            beyond -= after.Masses[k];
            most = Math.Max(most, Math.Abs(gap) / Math.Max(beyond, tail));
        }

        return most;
    }

    private sealed record Stage(double[] Masses, double Mean);
}

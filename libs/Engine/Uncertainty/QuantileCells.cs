using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Uncertainty;

/// <summary>
/// Cuts the probabilities into cells that grow finer towards the tail, so that a few hundred
/// quantiles stand for a law.
/// </summary>
internal sealed class QuantileCells
{
    // Each cell takes about this share of the probability that is left.
    private const double Width = 0.02;

    // The cells beyond the top level are of equal mass.
    private const int FarCells = 20;

    // The top level leaves this share of the highest level's tail.
    private const double FarShare = 0.05;

    private readonly double[] middles;

    public QuantileCells(double highestLevel)
    {
        TopLevel = Math.Min(1 - (FarShare * (1 - highestLevel)), Limits.MostLevel);
        double far = 1 - TopLevel;
        int cells = (int)Math.Ceiling(-Math.Log(far) / Width);
        double[] edges =
        [
            .. Enumerable.Range(0, cells + 1).Select(k => Math.Pow(far, (double)k / cells)),
        ];
        middles = [.. edges.Zip(edges[1..], (from, to) => 1 - ((from + to) / 2))];
        Masses =
        [
            .. edges.Zip(edges[1..], (from, to) => from - to),
            .. Enumerable.Repeat(far / FarCells, FarCells),
        ];
    }

    /// <summary>Each law is solved up to it.</summary>
    public double TopLevel { get; }

    public double[] Masses { get; }

    /// <summary>One loss for each cell, rising.</summary>
    /// <param name="figures">With the top level as its last.</param>
    /// <param name="isSmooth">The table's rows are points of a continuous curve, not atoms.</param>
    public double[] Of(RiskFigures figures, bool isSmooth)
    {
        // The table is from the top level's grid, and each lower level may have had a finer one.
        double Within(double level, double loss)
        {
            foreach (LevelFigures solved in figures.Levels)
            {
                loss =
                    solved.Level <= level
                        ? Math.Max(loss, solved.ValueAtRisk.Value)
                        : Math.Min(loss, solved.ValueAtRisk.Value);
            }

            return loss;
        }

        return
        [
            .. middles.Select(level => Within(level, Read(figures.Distribution, level, isSmooth))),
            .. Beyond(figures.Levels[^1]),
        ];
    }

    private static double Read(DistributionTable table, double level, bool isSmooth)
    {
        int found = Array.BinarySearch(table.Cumulative, level);
        int row = found >= 0 ? found : ~found;
        if (row == table.Losses.Length)
        {
            return double.PositiveInfinity;
        }

        if (!isSmooth || row == 0 || found >= 0)
        {
            return table.Losses[row];
        }

        double share =
            (level - table.Cumulative[row - 1])
            / (table.Cumulative[row] - table.Cumulative[row - 1]);
        return double.Lerp(table.Losses[row - 1], table.Losses[row], share);
    }

    // An exponential tail with the top level's expected shortfall, by its mean in each cell.
    private static IEnumerable<double> Beyond(LevelFigures top)
    {
        static double Integral(double tail) => tail > 0 ? tail * (1 - Math.Log(tail)) : 0;

        double start = top.ValueAtRisk.Value;
        double excess = double.IsFinite(top.ExpectedShortfall.Value)
            ? Math.Max(top.ExpectedShortfall.Value - start, 0)
            : start;
        for (double cell = FarCells; cell > 0; cell--)
        {
            yield return start
                + (
                    excess
                    * FarCells
                    * (Integral(cell / FarCells) - Integral((cell - 1) / FarCells))
                );
        }
    }
}

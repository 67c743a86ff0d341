using MathNet.Numerics.LinearAlgebra;
using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Calibration;

internal static class RankCorrelation
{
    private const int MostProjections = 1000;

    // The two projections agree to this, and no eigenvalue is left below this.
    private const double Converged = 1e-10;
    private const double LeastEigenvalueKept = 1e-9;

    /// <summary>
    /// Kendall's tau-b, which allows for ties, with the standard error of a U-statistic. NaN if
    /// either side is constant.
    /// </summary>
    public static Estimate KendallTau(double[] x, double[] y)
    {
        double[] levels = [.. y.Distinct().Order()];
        int[] ranks = [.. y.Select(value => Array.BinarySearch(levels, value))];
        int[][] ties =
        [
            .. Enumerable
                .Range(0, x.Length)
                .GroupBy(i => x[i])
                .OrderBy(same => same.Key)
                .Select(same => same.ToArray()),
        ];
        var agreements = new double[x.Length];
        Sweep(ties, ranks, 1, agreements);
        Sweep(Enumerable.Reverse(ties), ranks, -1, agreements);
        double pairs = Math.Sqrt(UntiedPairs(x) * UntiedPairs(y));
        return new Estimate(
            agreements.Sum() / pairs,
            2 * Math.Sqrt(x.Length * LineFigures.Variance(agreements)) / pairs
        );
    }

    public static double LeastEigenvalue(Matrix<double> matrix) =>
        matrix.Evd(Symmetricity.Symmetric).EigenValues.Min(eigenvalue => eigenvalue.Real);

    /// <summary>
    /// The nearest in the Frobenius norm: Higham, "Computing the nearest correlation matrix".
    /// </summary>
    public static Matrix<double> NearestCorrelation(
        Matrix<double> matrix,
        CancellationToken cancellation
    )
    {
        Matrix<double> unit = matrix;
        Matrix<double> definite = matrix;
        Matrix<double> correction = Matrix<double>.Build.Dense(matrix.RowCount, matrix.ColumnCount);
        for (
            int i = 0;
            i < MostProjections && (i == 0 || (unit - definite).FrobeniusNorm() > Converged);
            i++
        )
        {
            cancellation.ThrowIfCancellationRequested();
            Matrix<double> target = unit - correction;
            var parts = target.Evd(Symmetricity.Symmetric);
            definite =
                parts.EigenVectors
                * parts.D.MapIndexed(
                    (row, column, value) => row == column ? Math.Max(value, LeastEigenvalueKept) : 0
                )
                * parts.EigenVectors.Transpose();
            definite = (definite + definite.Transpose()) / 2;
            correction = definite - target;
            unit = definite.MapIndexed(
                (row, column, value) => row == column ? 1 : value,
                Zeros.Include
            );
        }

        // Scaling, unlike overwriting the diagonal, keeps it definite.
        return definite.MapIndexed(
            (row, column, value) =>
                row == column ? 1 : value / Math.Sqrt(definite[row, row] * definite[column, column])
        );
    }

    private static double UntiedPairs(double[] values) =>
        ((double)values.Length * values.Length)
        - values.CountBy(value => value).Sum(same => (double)same.Value * same.Value);

    // Adds to each point the concordant less the discordant among those passed, which a Fenwick
    // tree counts by rank.
    private static void Sweep(IEnumerable<int[]> ties, int[] ranks, int sign, double[] agreements)
    {
        var tree = new int[ranks.Length + 1];
        int passed = 0;
        foreach (int[] same in ties)
        {
            foreach (int i in same)
            {
                agreements[i] += sign * (Below(ranks[i]) - (passed - Below(ranks[i] + 1)));
            }

            foreach (int i in same)
            {
                passed++;
                for (int node = ranks[i] + 1; node < tree.Length; node += node & -node)
                {
                    tree[node]++;
                }
            }
        }

        int Below(int rank)
        {
            int count = 0;
            for (; rank > 0; rank -= rank & -rank)
            {
                count += tree[rank];
            }

            return count;
        }
    }
}

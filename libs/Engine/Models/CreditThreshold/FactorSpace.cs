namespace ShockPlatform.Engine.Models.CreditThreshold;

/// <summary>Writes correlated factors in terms of independent ones, by Cholesky's method.</summary>
internal sealed class FactorSpace
{
    // A factor with less variance of its own is a sum of the earlier ones.
    private const double LeastPivot = 1e-12;

    private readonly double[][] rows;

    /// <param name="correlation">Positive semi-definite.</param>
    public FactorSpace(int factors, Func<int, int, double> correlation)
    {
        rows = new double[factors][];
        for (int i = 0; i < factors; i++)
        {
            double[] row = rows[i] = new double[factors];
            for (int j = 0; j < i; j++)
            {
                row[j] = rows[j][j] > 0 ? (correlation(i, j) - Dot(row, rows[j])) / rows[j][j] : 0;
            }

            double rest = 1 - Dot(row, row);
            row[i] = rest > LeastPivot ? Math.Sqrt(rest) : 0;
        }
    }

    public static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        double sum = 0;
        for (int k = 0; k < first.Length; k++)
        {
            sum += first[k] * second[k];
        }

        return sum;
    }

    /// <summary>The unit vector of one factor.</summary>
    public double[] Of(int factor) => rows[factor];

    /// <summary>A weighted sum of the factors. Its squared length is that sum's variance.</summary>
    public double[] Sum(ReadOnlySpan<double> loadings)
    {
        var sum = new double[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                sum[j] += loadings[i] * rows[i][j];
            }
        }

        return sum;
    }
}

using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Copulas;

/// <summary>
/// The correlations of an elliptical copula: a full matrix, which may be singular, or one value for
/// every pair.
/// </summary>
internal sealed class CorrelationMatrix
{
    // For each row. A smaller eigenvalue is the rounding of 0.
    private const double EigenvalueNoise = 1e-14;

    private readonly double common;
    private readonly double[][]? rows;
    private readonly Lazy<Evd<double>>? spectrum;
    private readonly Lazy<double[][]>? loadings;

    public CorrelationMatrix(double common) => this.common = common;

    /// <param name="rows">Symmetric, with a unit diagonal.</param>
    public CorrelationMatrix(double[][] rows)
    {
        this.rows = rows;
        spectrum = new(() =>
            Matrix<double>.Build.DenseOfRowArrays(rows).Evd(Symmetricity.Symmetric)
        );
        loadings = new(() => Loadings(spectrum.Value));
    }

    public bool IsExchangeable => rows is null;

    /// <summary>Of two different coordinates.</summary>
    public double this[int i, int j] => rows?[i][j] ?? common;

    public double LeastEigenvalue(double dimension) =>
        spectrum?.Value.EigenValues.Min(value => value.Real)
        ?? Math.Min(1 - common, 1 + ((dimension - 1) * common));

    public CorrelationMatrix Of(int[] coordinates) =>
        rows is null
            ? this
            : new([.. coordinates.Select(i => coordinates.Select(j => rows[i][j]).ToArray())]);

    /// <summary>Draws standard normal scores with these correlations.</summary>
    public void Sample(ReadOnlySpan<int> coordinates, ref RandomStream stream, Span<double> scores)
    {
        if (loadings is null)
        {
            SampleExchangeable(ref stream, scores);
            return;
        }

        scores.Clear();
        foreach (double[] factor in loadings.Value)
        {
            double normal = stream.NextNormal();
            for (int i = 0; i < scores.Length; i++)
            {
                scores[i] += factor[coordinates[i]] * normal;
            }
        }
    }

    // Through the eigenvectors, because Cholesky's method fails on a singular matrix.
    private static double[][] Loadings(Evd<double> spectrum) =>
        [
            .. spectrum
                .EigenValues.Index()
                .Where(value => value.Item.Real > EigenvalueNoise * spectrum.EigenValues.Count)
                .Select(value =>
                    spectrum
                        .EigenVectors.Column(value.Index)
                        .Select(entry => entry * Math.Sqrt(value.Item.Real))
                        .ToArray()
                ),
        ];

    // The mean and the deviations from it are the matrix's two eigenspaces, which serves a negative
    // value too.
    private void SampleExchangeable(ref RandomStream stream, Span<double> scores)
    {
        double mean = 0;
        foreach (ref double score in scores)
        {
            score = stream.NextNormal();
            mean += score / scores.Length;
        }

        double along = mean * Math.Sqrt(Math.Max(1 + ((scores.Length - 1) * common), 0));
        double across = Math.Sqrt(1 - common);
        foreach (ref double score in scores)
        {
            score = along + (across * (score - mean));
        }
    }
}

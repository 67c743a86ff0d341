using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using MathNet.Numerics.Statistics;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Uncertainty;

/// <param name="Parameter">Its place in the list.</param>
internal sealed record WidthShare(int Parameter, double Share);

/// <summary>
/// Shares out a figure's variation between the draws among the parameters, by Johnson's relative
/// weights in a regression of normal scores. Parameters that move together share what they explain
/// together.
/// </summary>
/// <param name="parameters">Each one's value in every draw.</param>
internal sealed class WidthShares(IEnumerable<double[]> parameters)
{
    // A regression on more parameters would explain noise, so it takes those that correlate most.
    private const int DrawsPerParameter = 10;
    private const int MostParameters = 20;
    private const double LeastShare = 0.01;
    private const double LeastEigenvalue = 1e-9;

    private readonly Vector<double>?[] scores = [.. parameters.Select(Scores)];

    /// <summary>The largest first. None for a figure that is the same in all draws.</summary>
    public WidthShare[] Of(double[] figure)
    {
        if (Scores(figure) is not { } target)
        {
            return [];
        }

        int[] chosen =
        [
            .. Enumerable
                .Range(0, scores.Length)
                .Where(j => scores[j] is not null)
                .OrderByDescending(j => Math.Abs(scores[j]! * target))
                .Take(Math.Min(figure.Length / DrawsPerParameter, MostParameters)),
        ];
        if (chosen.Length == 0)
        {
            return [];
        }

        Vector<double> shares = RelativeWeights(Array.ConvertAll(chosen, j => scores[j]!), target);
        return
        [
            .. chosen
                .Zip(shares, (j, share) => new WidthShare(j, share))
                .Where(one => one.Share >= LeastShare)
                .OrderByDescending(one => one.Share),
        ];
    }

    // The root of the correlation matrix leads from the nearest uncorrelated variables to the
    // columns.
    private static Vector<double> RelativeWeights(Vector<double>[] columns, Vector<double> target)
    {
        Evd<double> parts = Matrix<double>
            .Build.Dense(columns.Length, columns.Length, (i, j) => columns[i] * columns[j])
            .Evd(Symmetricity.Symmetric);
        Matrix<double> Power(double exponent) =>
            parts.EigenVectors
            * parts.D.Map(value => value > LeastEigenvalue ? Math.Pow(value, exponent) : 0)
            * parts.EigenVectors.Transpose();

        Vector<double> slopes =
            Power(-0.5) * Vector<double>.Build.Dense(columns.Length, i => columns[i] * target);
        return Power(0.5).PointwisePower(2) * slopes.PointwisePower(2);
    }

    // Centred, and of length 1. Null if all values are equal.
    private static Vector<double>? Scores(double[] values)
    {
        if (values.All(value => value == values[0]))
        {
            return null;
        }

        double[] ranks = Array.ConvertAll(values, value => Math.Min(value, Special.Huge)).Ranks();
        Vector<double> normal = Vector<double>.Build.Dense(ranks.Length, i =>
            MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, ranks[i] / (ranks.Length + 1))
        );
        return (normal - normal.Average()).Normalize(2);
    }
}

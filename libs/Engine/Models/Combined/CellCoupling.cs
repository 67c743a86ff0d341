using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>
/// Each pair of points takes its own rectangle of the copula. That is exact for any copula, but
/// the work grows as the square of the points.
/// </summary>
internal sealed class CellCoupling(Copula copula) : ICoupling
{
    // That of a copula which is a numerical integral, as a share of a tail's probability.
    private const double CopulaError = 1e-10;

    public double Excess(Chance u, Chance v) => copula.Excess(u, v);

    public double[] Sum(Slices first, Slices second, Workers workers)
    {
        var sums = new double[first.Count];
        foreach ((int i, double[] row) in Rows(first, second, workers).Index())
        {
            for (int j = 0; j < row.Length; j++)
            {
                sums[i + j] += row[j];
            }
        }

        return sums;
    }

    public double[] Weighted(Slices own, Slices other, double[] function, Workers workers) =>
        [
            .. Rows(own, other, workers)
                .Select((row, i) => row.Select((mass, j) => mass * function[i + j]).Sum()),
        ];

    public LatticeLaw WithError(LatticeLaw sum, Grid grid) =>
        sum.WithErrors(0, Special.FewRoundings * Math.Sqrt(grid.Points), CopulaError);

    private IEnumerable<double[]> Rows(Slices first, Slices second, Workers workers)
    {
        Chance known = Chance.Zero;
        var below = new double[second.Count];
        for (int i = 0; i < first.Count; i++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            if (first.Masses[i] == 0)
            {
                yield return [];
                continue;
            }

            int length = second.Count - i;
            below = first.From(i) == known ? below : Excesses(first.From(i), second, length);
            double[] above = Excesses(first.To(i), second, length);
            var row = new double[length];
            for (int j = 0; j < length; j++)
            {
                row[j] = (first.Masses[i] * second.Masses[j]) + above[j] - below[j];
            }

            known = first.To(i);
            below = above;
            yield return row;
        }
    }

    // The rise of C(u, v) - u v over each of the first slices of v.
    private double[] Excesses(Chance u, Slices second, int count)
    {
        var rises = new double[count];
        Chance known = Chance.Zero;
        double excess = 0;
        for (int j = 0; j < count; j++)
        {
            if (second.Masses[j] > 0)
            {
                double before = second.From(j) == known ? excess : copula.Excess(u, second.From(j));
                known = second.To(j);
                excess = copula.Excess(u, known);
                rises[j] = excess - before;
            }
        }

        return rises;
    }
}

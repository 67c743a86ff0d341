using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>
/// The greatest VaR of a sum with given margins, by the rearrangement algorithm (Embrechts,
/// Puccetti and Ruschendorf, "Model uncertainty and VaR aggregation"). The margins' tails are cut
/// into equally likely rows, which are arranged so that the least row sum is greatest. Rounding the
/// tails down and up brackets the answer.
/// </summary>
internal static class Rearrangement
{
    public const int MostRows = 1 << 18;

    private const int FirstRows = 1 << 10;
    private const int Growth = 4;
    private const int MostEntries = 1 << 20;
    private const int MostSweeps = 50;

    // A sweep that gains less than this share of the tolerance is the last.
    private const double LeastGain = 0.02;

    /// <summary>The middle of the bracket, with its whole width as the error.</summary>
    /// <param name="quantiles">Each part's, by the probability beyond it.</param>
    /// <param name="tail">The probability beyond the level.</param>
    public static Estimate WorstValueAtRisk(
        IReadOnlyList<Func<double, double>> quantiles,
        double tail,
        double tolerance,
        Workers workers
    )
    {
        double floor = quantiles.Sum(quantile => quantile(tail));

        // The sum is beyond the sum of these quantiles with at most the tail's probability. So no
        // entry need count for more, which keeps the row sums' digits.
        double headroom = quantiles.Sum(quantile => quantile(tail / quantiles.Count)) - floor;
        for (int rows = FirstRows; ; rows *= Growth)
        {
            double[][] excesses =
            [
                .. quantiles.Select(quantile => Excesses(quantile, tail, rows, headroom)),
            ];
            double[] bracket =
            [
                .. workers.InOrder(2, side =>
                    LeastRowSum(
                        Array.ConvertAll(excesses, column => column[side..(side + rows)]),
                        tolerance,
                        workers.Cancellation
                    )
                ),
            ];
            var worst = new Estimate(floor + bracket.Average(), Math.Abs(bracket[1] - bracket[0]));
            long nextRows = (long)Growth * rows;
            if (
                worst.RelativeError <= tolerance
                || nextRows > MostRows
                || nextRows * quantiles.Count > MostEntries
            )
            {
                return worst;
            }
        }
    }

    // At the edges of the rows, over the first.
    private static double[] Excesses(
        Func<double, double> quantile,
        double tail,
        int rows,
        double most
    )
    {
        double least = quantile(tail);
        IEnumerable<double> inside = Enumerable
            .Range(0, rows)
            .Select(row => Math.Clamp(quantile(tail * (rows - row) / rows) - least, 0, most));
        return [.. inside.Order(), most];
    }

    /// <param name="sorted">The columns, each rising.</param>
    private static double LeastRowSum(
        double[][] sorted,
        double tolerance,
        CancellationToken cancellation
    )
    {
        double[][] columns = [.. sorted.Select(Shuffled)];
        double[] sums =
        [
            .. Enumerable
                .Range(0, sorted[0].Length)
                .Select(row => columns.Sum(column => column[row])),
        ];
        double least = sums.Min();
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            foreach ((double[] column, double[] values) in columns.Zip(sorted))
            {
                cancellation.ThrowIfCancellationRequested();
                Oppose(column, values, sums);
            }

            double before = least;
            least = sums.Min();
            if (sweep > 1 && least - before <= LeastGain * tolerance * least)
            {
                break;
            }
        }

        return least;
    }

    // Gives the column's largest value to the row where the others add up to least, and so on.
    private static void Oppose(double[] column, double[] sorted, double[] sums)
    {
        var others = new double[sums.Length];
        var rows = new int[sums.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            others[row] = sums[row] - column[row];
            rows[row] = row;
        }

        Array.Sort(others, rows);
        for (int rank = 0; rank < rows.Length; rank++)
        {
            column[rows[rank]] = sorted[^(rank + 1)];
            sums[rows[rank]] = others[rank] + column[rows[rank]];
        }
    }

    // From a sorted start the algorithm stops short. The shuffle is the same for every job.
    private static double[] Shuffled(double[] values, int column)
    {
        RandomStream stream = new StreamFamily(0, column).Of(0);
        double[] shuffled = [.. values];
        for (int i = shuffled.Length - 1; i > 0; i--)
        {
            int other = (int)(stream.NextUniform() * (i + 1));
            (shuffled[i], shuffled[other]) = (shuffled[other], shuffled[i]);
        }

        return shuffled;
    }
}

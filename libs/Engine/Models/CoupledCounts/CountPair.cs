using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CoupledCounts;

/// <summary>
/// The joint probabilities of two counts under a copula, and their generating function.
/// </summary>
internal sealed class CountPair : ICountGenerating
{
    private const double NegligibleMass = 1e-22;

    private readonly CountTable first;
    private readonly CountTable second;
    private readonly double[][] rows;

    public CountPair(
        Copula copula,
        CountTable first,
        CountTable second,
        CancellationToken cancellation
    )
    {
        this.first = first;
        this.second = second;
        rows = new double[first.Length][];
        var before = new double[second.Steps.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] after = Array.ConvertAll(second.Steps, v =>
                copula.Excess(first.Steps[i + 1], v)
            );
            rows[i] = new double[second.Length];
            for (int j = 0; j < second.Length; j++)
            {
                // Rounding may leave a trace below 0. It stays, so that the margins stay exact.
                rows[i][j] =
                    (first.Probability(i) * second.Probability(j))
                    + (after[j + 1] - before[j + 1] - (after[j] - before[j]));
            }

            before = after;
        }
    }

    public double Terms => (double)first.Length * second.Length;

    /// <summary>What the dependence adds to the cumulants of the two units' total.</summary>
    public Cumulants Coupling(Cumulants a, Cumulants b)
    {
        double covariance = Expect((x, y) => x * y);
        double twiceFirst =
            (a.Variance * covariance) + (a.Mean * a.Mean * Expect((x, y) => x * x * y));
        double twiceSecond =
            (b.Variance * covariance) + (b.Mean * b.Mean * Expect((x, y) => x * y * y));
        double third = (b.Mean * twiceFirst) + (a.Mean * twiceSecond);
        double variance = 2 * a.Mean * b.Mean * covariance;
        return new Cumulants(
            0,
            double.IsFinite(variance) ? variance : 0,
            double.IsFinite(third) ? 3 * third : 0
        );
    }

    public SplitSpectrum Value(SplitSpectrum[] drifts) =>
        Sum(
            Powers(drifts[0], first, isDerivative: false),
            Powers(drifts[1], second, isDerivative: false)
        );

    public SplitSpectrum[] Derivatives(SplitSpectrum[] drifts) =>
        [
            Sum(
                Powers(drifts[0], first, isDerivative: true),
                Powers(drifts[1], second, isDerivative: false)
            ),
            Sum(
                Powers(drifts[0], first, isDerivative: false),
                Powers(drifts[1], second, isDerivative: true)
            ),
        ];

    // z^n, or its derivative, for the counts in the table at which it is not negligible.
    private static SplitSpectrum[] Powers(SplitSpectrum drift, CountTable counts, bool isDerivative)
    {
        var powers = new SplitSpectrum[LiveCounts(drift, counts)];
        SplitSpectrum power = new SplitSpectrum(drift.Length, 1).MultiplyByPool(
            drift,
            1,
            counts.First - (isDerivative ? 1 : 0)
        );
        for (int i = 0; i < powers.Length; i++)
        {
            long count = counts.First + i;
            powers[i] = new SplitSpectrum(drift.Length).Add(isDerivative ? count : 1, power);
            power.MultiplyByPool(drift, 1, isDerivative && count == 0 ? 0 : 1);
        }

        return powers;
    }

    // At most frequencies of a fine grid |z| is small, and its powers die within a few counts.
    private static int LiveCounts(SplitSpectrum drift, CountTable counts)
    {
        double size = drift.LargestPlusOne();
        double lastPower = size < 1 ? Math.Log(NegligibleMass) / Math.Log(size) : double.MaxValue;

        // The derivative at a count has the power before it.
        return (int)Math.Clamp(lastPower + 2 - counts.First, 1, counts.Length);
    }

    private SplitSpectrum Sum(SplitSpectrum[] firsts, SplitSpectrum[] seconds)
    {
        var sum = new SplitSpectrum(firsts[0].Length);
        var row = new SplitSpectrum(sum.Length);
        for (int i = 0; i < firsts.Length; i++)
        {
            row.Fill(0);
            for (int j = 0; j < seconds.Length; j++)
            {
                row = Math.Abs(rows[i][j]) > NegligibleMass ? row.Add(rows[i][j], seconds[j]) : row;
            }

            sum.Add(1, row.Multiply(firsts[i]));
        }

        return sum;
    }

    // Of a function of the counts less their means.
    private double Expect(Func<double, double, double> function)
    {
        (double x, double y) = (
            first.First - first.Frequency.Cumulants.Mean,
            second.First - second.Frequency.Cumulants.Mean
        );
        return CompensatedSum.Of([
            .. rows.Select(
                (row, i) =>
                    row.Select((probability, j) => probability * function(x + i, y + j)).Sum()
            ),
        ]);
    }
}

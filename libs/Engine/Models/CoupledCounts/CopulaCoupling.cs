using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.Collective;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.CoupledCounts;

/// <summary>
/// Given the multipliers, each count is its own law's quantile at one coordinate of the copula.
/// </summary>
/// <param name="tables">
/// One that follows a multiplier must be an <see cref="ICumulativeCount"/>.
/// </param>
/// <param name="extras">The mean of each unit's independent Poisson claims.</param>
internal sealed class CopulaCoupling(Copula copula, CountTable[] tables, double[] extras)
    : ICountCoupling
{
    // Beyond the families of the units, the multipliers and the events' times.
    private const long Family = (1L << 41) + 1;

    private const int MostOnStack = 64;

    private readonly int[] coordinates = [.. Enumerable.Range(0, tables.Length)];

    public void Draw(ulong seed, long trial, ReadOnlySpan<double?> multipliers, Span<double> counts)
    {
        RandomStream stream = new StreamFamily(seed, Family).Of(trial);
        Span<Chance> points =
            tables.Length <= MostOnStack
                ? stackalloc Chance[tables.Length]
                : new Chance[tables.Length];
        copula.Sample(coordinates, ref stream, points);
        for (int j = 0; j < tables.Length; j++)
        {
            counts[j] = multipliers[j] is { } factor
                ? Quantile(tables[j].Frequency.Scaled(factor)!, points[j].Inside)
                : tables[j].At(points[j], ref stream);
            counts[j] +=
                extras[j] > 0 ? Variates.Poisson(ref stream, extras[j] * (multipliers[j] ?? 1)) : 0;
        }
    }

    /// <summary>
    /// The least count that reaches the point, by a search outwards from a normal law's.
    /// </summary>
    public static long Quantile(Frequency count, Chance point)
    {
        var law = (ICumulativeCount)count;
        bool Reaches(long n) => n >= 0 && point.To(law.AtMost(n)) >= 0;
        long high = (long)
            Math.Max(
                count.Cumulants.Mean
                    + (point.NormalScore * count.Cumulants.StandardDeviation)
                    + 0.5,
                0
            );
        long low = high - 1;
        for (long step = 1; !Reaches(high); step *= 2)
        {
            (low, high) = (high, high + step);
        }

        for (long step = 1; Reaches(low); step *= 2)
        {
            (low, high) = (Math.Max(low - step, -1), low);
        }

        while (high - low > 1)
        {
            long middle = low + ((high - low) / 2);
            (low, high) = Reaches(middle) ? (low, middle) : (middle, high);
        }

        return high;
    }
}

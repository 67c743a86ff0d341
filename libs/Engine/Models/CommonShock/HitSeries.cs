using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>
/// ln(1 - p + p f(z)) for a constant loss, as a short series in z. Thousands of obligors then add
/// up on the grid and share one transform. The same coefficients, times their powers, give an
/// obligor's contribution.
/// </summary>
internal sealed class HitSeries
{
    /// <summary>
    /// The series alternates and converges for p under 1/2. Up to here it loses at most one digit.
    /// </summary>
    public const double MostProbability = 0.45;

    // As a share of the first.
    private const double NegligibleTerm = 1e-17;

    private readonly double[] splits = new double[256];

    /// <summary>In steps.</summary>
    public List<long> Sizes { get; } = [];

    /// <summary>The logarithm is the sum of each coefficient times (z^size - 1).</summary>
    public List<double> Coefficients { get; } = [];

    public static bool Serves(Hit hit) => hit.IsConstant && hit.Probability <= MostProbability;

    /// <summary>
    /// Replaces the terms. Those from <paramref name="points"/> on are gathered there.
    /// </summary>
    public void Expand(Hit hit, double step, int points)
    {
        Sizes.Clear();
        Coefficients.Clear();
        double position = Math.Min(Lattice.Snap(hit.Size.Mean / step), points);
        long lower = (long)position;
        double upperShare = position - lower;
        double odds = hit.Probability / (1 - hit.Probability);
        double power = hit.Count * odds;
        splits[0] = 1;
        for (int m = 1; Math.Abs(power) > NegligibleTerm * hit.Count * odds; m++)
        {
            // How many of the m losses round up is binomial.
            int most = upperShare == 0 ? 0 : m;
            splits[m] = 0;
            for (int up = most; up >= 0; up--)
            {
                splits[up] =
                    (splits[up] * (1 - upperShare)) + (up > 0 ? splits[up - 1] * upperShare : 0);
                Sizes.Add(Math.Min((m * lower) + up, points));
                Coefficients.Add(splits[up] * power / m);
            }

            power *= -odds;
        }
    }
}

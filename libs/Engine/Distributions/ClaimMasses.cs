using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Distributions;

/// <summary>A claim's probabilities on a grid, as the recursions need them.</summary>
/// <param name="Values">P(Y = k), one for each point.</param>
/// <param name="Positive">P(Y > 0).</param>
/// <param name="Beyond">The probability of a claim past the last point.</param>
internal sealed record ClaimMasses(double[] Values, double Positive, double Beyond)
{
    public int Points => Values.Length;

    public static ClaimMasses ByDifferences(IDiscretisable claim, double step, int points)
    {
        var values = new double[points];
        claim.Discretise(step, values);
        double positive = Math.Min(values[0], 1);
        double beyond = values[^1];
        for (int k = points - 1; k > 0; k--)
        {
            values[k] = Math.Max(values[k - 1] - values[k], 0);
        }

        values[0] = 1 - positive;
        return new ClaimMasses(values, positive, beyond);
    }

    /// <summary>
    /// Splits each point mass between its two neighbouring grid points, so as to keep its mean.
    /// </summary>
    public static ClaimMasses OfAtoms(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> masses,
        double step,
        int points
    )
    {
        var cells = new CompensatedSum[points + 2];
        for (int i = 0; i < values.Length; i++)
        {
            double position = Math.Min(Lattice.Snap(values[i] / step), points);
            int below = (int)position;
            cells[below].Add(masses[i] * (below + 1 - position));
            cells[below + 1].Add(masses[i] * (position - below));
        }

        double[] all = [.. cells.Select(cell => cell.Value)];
        return new ClaimMasses(
            all[..points],
            Math.Min(CompensatedSum.Of(all.AsSpan(1)), 1),
            all[points]
        );
    }

    /// <summary>The mixture of laws on one grid.</summary>
    public static ClaimMasses Mix(
        IEnumerable<ClaimMasses> parts,
        IEnumerable<double> weights,
        int points
    )
    {
        var values = new double[points];
        double positive = 0;
        double beyond = 0;
        foreach ((ClaimMasses part, double weight) in parts.Zip(weights))
        {
            positive += weight * part.Positive;
            beyond += weight * part.Beyond;
            for (int k = 0; k < part.Points; k++)
            {
                values[k] += weight * part.Values[k];
            }
        }

        return new ClaimMasses(values, Math.Min(positive, 1), beyond);
    }

    /// <summary>The factor times P(Y = k), with 0 for k = 0.</summary>
    public double[] AboveZero(double factor) =>
        [.. Values.Select((mass, k) => k == 0 ? 0 : factor * mass)];

    /// <summary>The factor times k P(Y = k).</summary>
    public double[] SizeBiased(double factor) => [.. Values.Select((mass, k) => factor * k * mass)];

    /// <summary>
    /// The series of (1 - ratio F(z))^-size, where F leaves out the mass at 0, times exp(logFirst).
    /// This is Panjer's recursion for a negative binomial count, with its a + b j / n written as
    /// two non-negative terms.
    /// </summary>
    public double[] NegativePower(
        double size,
        double ratio,
        double logFirst,
        CancellationToken cancellation
    ) => Series.Solve(SizeBiased(size * ratio), AboveZero(ratio), logFirst, cancellation);
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.References.LatticeReference;

namespace ShockPlatform.Tests.References;

/// <summary>
/// A total on the integers, with E[X_j; total = s] for each unit, built up by direct convolution.
/// </summary>
internal sealed record JointReference(double[] Total, double[][] Parts)
{
    public static JointReference Of(params double[][] independent)
    {
        int length = independent.Max(law => law.Length);
        double[] Product(int biased) =>
            independent
                .Select((law, j) => j == biased ? SizeBiased(law) : law)
                .Aggregate((a, b) => Convolve(a, b, length));
        return new JointReference(Product(-1), [.. independent.Select((_, j) => Product(j))]);
    }

    /// <summary>From the units' losses in each outcome.</summary>
    public static JointReference Of(
        IEnumerable<(double Probability, int[] Losses)> outcomes,
        int units,
        int length
    )
    {
        var joint = new JointReference(
            new double[length],
            [.. Enumerable.Range(0, units).Select(_ => new double[length])]
        );
        foreach (
            (double probability, int[] losses) in outcomes.Where(outcome =>
                outcome.Losses.Sum() < length
            )
        )
        {
            joint.Total[losses.Sum()] += probability;
            for (int j = 0; j < units; j++)
            {
                joint.Parts[j][losses.Sum()] += probability * losses[j];
            }
        }

        return joint;
    }

    /// <summary>
    /// Over a positive variable with this density, up to a constant, by the trapezoid rule in its
    /// logarithm.
    /// </summary>
    public static JointReference Mixed(
        Func<double, double> density,
        Func<double, JointReference> given
    )
    {
        double[] values =
        [
            .. Enumerable
                .Range(-300, 400)
                .Select(i => Math.Exp(i / 20.0))
                .Where(y => y * density(y) > 1e-17 * density(1)),
        ];
        return Mixed([.. values.Select(y => y * density(y))], [.. values.Select(given)]);
    }

    public static JointReference Mixed(double[] weights, JointReference[] laws)
    {
        double sum = weights.Sum();
        double[] Mix(Func<JointReference, double[]> pick) =>
            Tabulate(laws[0].Total.Length, s =>
                laws.Select((law, i) => weights[i] * pick(law)[s]).Sum() / sum
            );
        return new JointReference(
            Mix(law => law.Total),
            [.. laws[0].Parts.Select((_, j) => Mix(law => law.Parts[j]))]
        );
    }

    /// <param name="rows">The contributions, in the order of the parts when sorted by name.</param>
    public void AssertMatches(Result result, IEnumerable<Contribution> rows, double unit = 1)
    {
        double mean = SizeBiased(Total).Sum();
        double Central(int order) => Total.Select((p, s) => p * Math.Pow(s - mean, order)).Sum();
        Check.Close(unit * mean, result.Total.Mean.Value, 1e-9, "mean");
        Check.Close(
            unit * Math.Sqrt(Central(2)),
            result.Total.StandardDeviation.Value,
            1e-9,
            "deviation"
        );
        Check.Close(
            Central(3) / Math.Pow(Central(2), 1.5),
            result.Total.Skewness.Value,
            1e-7,
            "skewness",
            1e-8
        );
        foreach ((int i, RiskMeasures level) in result.Total.Levels.Index())
        {
            (int quantile, double[] weights) = Tail(Total, level.Level);
            double shortfall = unit * Dot(weights, SizeBiased(Total));
            Check.Close(unit * quantile, level.ValueAtRisk.Value, 1e-12, "VaR");
            Check.Close(shortfall, level.ExpectedShortfall.Value, 1e-8, "ES");
            foreach (
                (Contribution row, double[] part) in rows.OrderBy(
                        row => row.Name,
                        StringComparer.Ordinal
                    )
                    .Zip(Parts)
            )
            {
                Check.Close(
                    unit * part.Sum(),
                    row.Mean.Value,
                    1e-9,
                    $"mean of {row.Name}",
                    1e-12 * shortfall
                );
                Check.Close(
                    unit * part[quantile] / Total[quantile],
                    row.Levels[i].ValueAtRiskContribution.Value,
                    1e-7,
                    $"VaR of {row.Name}",
                    1e-8 * shortfall
                );
                Check.Close(
                    unit * Dot(weights, part),
                    row.Levels[i].ExpectedShortfallContribution.Value,
                    1e-7,
                    $"ES of {row.Name}",
                    1e-8 * shortfall
                );
            }
        }
    }
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditThreshold;

/// <summary>
/// The total's variance by Mehler's series. Two normal variables with the correlation rho fall
/// below a and b with the covariance: sum over n of rho^n h_n(a) h_n(b), where h_n = phi He_(n-1) /
/// sqrt(n!). The terms are summed by direction first, so no pair of obligors is visited.
/// </summary>
internal sealed class ThresholdVariance
{
    private const double LeastTerm = 1e-16;

    // Pairs of directions times terms and scales: a few seconds.
    private const double MostWork = 2e9;

    private readonly RiskClasses classes;
    private readonly Dictionary<int, int> placeOfDirection;
    private readonly double[][] directions;
    private readonly double[] roots;

    private ThresholdVariance(RiskClasses classes)
    {
        this.classes = classes;
        int[] used = [.. classes.All.Select(one => one.Direction).Distinct()];
        placeOfDirection = used.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        directions = [.. used.Select(direction => classes.Book.Directions[direction])];
        double mostCorrelation = classes.All.Select(one => one.Correlation).DefaultIfEmpty().Max();
        int terms = 1 + (int)(Math.Log(LeastTerm) / Math.Log(mostCorrelation));
        roots = [.. Enumerable.Range(0, terms + 1).Select(n => Math.Sqrt(n))];
    }

    private int Terms => roots.Length - 1;

    /// <summary>Null where too many obligors have loadings of their own.</summary>
    public static double? Of(RiskClasses classes)
    {
        if (Array.Exists(classes.Sums, sums => double.IsInfinity(sums.Squares)))
        {
            return double.PositiveInfinity;
        }

        var series = new ThresholdVariance(classes);
        RulePoint[] scales = FactorNodes.Scales(classes, FactorNodes.FineScaleSpacing(classes));
        double pairs = Math.Pow(series.directions.Length, 2) / 2;
        return pairs * (series.Terms + classes.Book.Dimension) * scales.Length > MostWork
            ? null
            : Cumulants
                .Mix(
                    scales.Select(scale => new Cumulants.Outcome(
                        scale.Weight,
                        series.Given(scale.Value)
                    ))
                )
                .Variance;
    }

    private Cumulants Given(double scale)
    {
        var byDirection = new double[directions.Length * Terms];
        CompensatedSum mean = default;
        CompensatedSum variance = default;
        for (int c = 0; c < classes.Count; c++)
        {
            RiskClass one = classes[c];
            ClassSums sums = classes.Sums[c];
            double pd = one.IsInDefault ? 1 : RiskClasses.Phi(one.Threshold * scale);
            double withItself = one.IsInDefault
                ? 0
                : AddTerms(
                    one,
                    scale,
                    sums.Loss,
                    byDirection.AsSpan(placeOfDirection[one.Direction] * Terms, Terms)
                );
            mean.Add(sums.Loss * pd);

            // The pairs below take each obligor with itself as if it were another.
            variance.Add((sums.Squares * pd) - (sums.SquaredMeans * ((pd * pd) + withItself)));
        }

        for (int d = 0; d < directions.Length; d++)
        {
            for (int e = 0; e <= d; e++)
            {
                variance.Add((e == d ? 1 : 2) * Covariance(byDirection, d, e));
            }
        }

        return new Cumulants(mean.Value, Math.Max(variance.Value, 0), 0);
    }

    // Gives the covariance of the defaults of two obligors of the class.
    private double AddTerms(RiskClass one, double scale, double loss, Span<double> sums)
    {
        double threshold = one.Threshold * scale;
        double loading = Math.Sqrt(one.Correlation);
        double hermite = RiskClasses.Density(threshold);
        double before = 0;
        double power = 1;
        double covariance = 0;
        for (int n = 1; n <= sums.Length; n++)
        {
            power *= loading;
            double term = power * hermite / roots[n];
            sums[n - 1] += loss * term;
            covariance += term * term;
            (before, hermite) = (
                hermite,
                ((threshold * hermite) - (roots[n - 1] * before)) / roots[n]
            );
        }

        return covariance;
    }

    private double Covariance(double[] byDirection, int first, int second)
    {
        double cosine = FactorSpace.Dot(directions[first], directions[second]);
        double sum = 0;
        for (int n = Terms - 1; n >= 0; n--)
        {
            sum =
                cosine
                * (sum + (byDirection[(first * Terms) + n] * byDirection[(second * Terms) + n]));
        }

        return sum;
    }
}

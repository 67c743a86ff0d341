namespace ShockPlatform.Engine.Core;

/// <summary>
/// What is known of a total with no trial. A moment that does not exist is infinite, and one that
/// has no formula is null.
/// </summary>
/// <param name="Third">The third central moment.</param>
/// <param name="TailIndex">The moments of this order and above are infinite.</param>
internal sealed record ExactMoments(double Mean, double? Variance, double? Third, double TailIndex)
{
    /// <summary>Of these moments and of the units' means.</summary>
    public double RelativeError { get; init; } = Estimate.FormulaError;

    /// <summary>The variance, or a lower bound on one that is not known.</summary>
    public double LeastVariance { get; private init; } = Variance ?? 0;

    public Estimate MeanWithError =>
        new Estimate(Mean, 0).WithErrorAtLeast(RelativeError * Math.Abs(Mean));

    public bool HasInfiniteMean => double.IsInfinity(Mean);

    public bool HasInfiniteVariance => Variance is double.PositiveInfinity;

    public double? StandardDeviation => Variance is { } variance ? Math.Sqrt(variance) : null;

    public double? Skewness => Third is double.PositiveInfinity ? Third : All?.Skewness;

    /// <summary>Null unless all three are known.</summary>
    public Cumulants? All =>
        Variance is { } variance && Third is { } third
            ? new Cumulants(Mean, variance, third)
            : null;

    public static ExactMoments Of(Cumulants total, double tailIndex) =>
        new(total.Mean, total.Variance, total.Third, tailIndex);

    /// <summary>
    /// For a sum of dependent terms with no formula beyond the mean. A moment is infinite when a
    /// term's is.
    /// </summary>
    /// <param name="apart">Those of the sum if its terms were independent.</param>
    public static ExactMoments OfMean(Cumulants apart, double tailIndex) =>
        new(apart.Mean, IfInfinite(apart.Variance), IfInfinite(apart.Third), tailIndex);

    /// <summary>
    /// The same for terms that rise together, whose dependence can only add to the variance.
    /// </summary>
    public static ExactMoments OfRisingTerms(Cumulants apart, double tailIndex) =>
        OfMean(apart, tailIndex) with
        {
            LeastVariance = apart.Variance,
        };

    public static ExactMoments OfIndependent(IReadOnlyList<ExactMoments> terms)
    {
        return new ExactMoments(
            terms.Sum(term => term.Mean),
            Sum(term => term.Variance),
            Sum(term => term.Third),
            terms.Min(term => term.TailIndex)
        )
        {
            RelativeError = terms.Max(term => term.RelativeError),
            LeastVariance = terms.Sum(term => term.LeastVariance),
        };

        double? Sum(Func<ExactMoments, double?> moment) =>
            terms.All(term => moment(term) is not null)
                ? terms.Sum(moment)
                : IfInfinite(terms.Sum(moment) ?? 0);
    }

    public ExactMoments WithVariance(double variance) =>
        this with
        {
            Variance = variance,
            LeastVariance = variance,
        };

    /// <summary>What both engines say of a model whose moments do not all exist.</summary>
    public static IEnumerable<Warning> Warnings(double mean, double? variance)
    {
        if (double.IsInfinity(mean))
        {
            yield return new(
                WarningCode.InfiniteMean,
                "The total has an infinite mean, so its expected shortfall is "
                    + "infinite at every level. VaR is still finite."
            );
        }
        else if (variance is double.PositiveInfinity)
        {
            yield return new(
                WarningCode.InfiniteVariance,
                "The total has an infinite variance. VaR and expected shortfall are still finite."
            );
        }
    }

    private static double? IfInfinite(double moment) => double.IsInfinity(moment) ? moment : null;
}

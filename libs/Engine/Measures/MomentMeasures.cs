using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Measures;

/// <summary>
/// Figures that follow from cumulants and covariances, with the errors that these pass on.
/// </summary>
internal static class MomentMeasures
{
    // Beyond the third order, a severity's moments come from a quadrature.
    private const int MostFormulaOrder = 3;
    private const double QuadratureError = 1e-9;

    // That of inverting the generalised F law.
    private const double QuantileError = 1e-10;

    /// <summary>
    /// A way to the total's cumulants, indexed by order. Null if they can only be simulated.
    /// </summary>
    public static Func<CancellationToken, Estimate[]>? Cumulants(ILossModel model, int order)
    {
        if (model.CumulantsUpTo(order) is { } own)
        {
            return own;
        }

        ExactMoments exact = model.Moments;
        double?[] known = [0, exact.Mean, exact.Variance, exact.Third];
        if (order > MostFormulaOrder || known.Take(order + 1).Contains(null))
        {
            return null;
        }

        // A third moment near 0 has the error of one the size of the deviation's cube.
        double Size(int k) =>
            Math.Max(Math.Abs(known[k]!.Value), k == 3 ? Math.Pow(exact.LeastVariance, 1.5) : 0);
        return _ =>
            [
                .. Enumerable
                    .Range(0, order + 1)
                    .Select(k =>
                        new Estimate(known[k]!.Value, 0).WithErrorAtLeast(
                            exact.RelativeError * Size(k)
                        )
                    ),
            ];
    }

    /// <summary>The moment of the highest order that the cumulants reach.</summary>
    public static Estimate Moment(Estimate[] cumulants, bool isCentral)
    {
        if (cumulants.Any(cumulant => double.IsInfinity(cumulant.Value)))
        {
            return Estimate.Infinite;
        }

        double value = MovedBy(errors: 0);
        double quadrature =
            cumulants.Length - 1 > MostFormulaOrder ? QuadratureError * Math.Abs(value) : 0;
        return new Estimate(value, Math.Abs(MovedBy(errors: 1) - value) + quadrature);

        double MovedBy(double errors)
        {
            double[] moved = Array.ConvertAll(cumulants, cumulant =>
                cumulant.Value + (errors * cumulant.Error)
            );
            moved[1] = isCentral ? 0 : moved[1];
            return CumulantSeries.ToMoments(moved)[^1];
        }
    }

    public static Estimate Correlation(
        Estimate covariance,
        Estimate firstVariance,
        Estimate secondVariance
    )
    {
        double scale = Math.Sqrt(firstVariance.Value) * Math.Sqrt(secondVariance.Value);
        double value = Math.Clamp(covariance.Value / scale, -1, 1);
        double fromVariances =
            Math.Abs(value) * (firstVariance.RelativeError + secondVariance.RelativeError) / 2;
        return new Estimate(value, (covariance.Error / scale) + fromVariances);
    }

    /// <summary>
    /// The quantile of the generalised F law with the first three cumulants, which must have one.
    /// </summary>
    public static Estimate FittedQuantile(Estimate[] cumulants, double level)
    {
        var total = new Cumulants(cumulants[1].Value, cumulants[2].Value, cumulants[3].Value);
        GeneralizedF law = GeneralizedF.Fit(total)!;
        double quantile = law.Quantile(level);
        Cumulants[] moved =
        [
            total with
            {
                Variance = total.Variance + cumulants[2].Error,
            },
            total with
            {
                Third = total.Third + cumulants[3].Error,
            },
        ];
        double passedOn = moved.Sum(near =>
            Math.Abs((GeneralizedF.Fit(near) ?? law).Quantile(level) - quantile)
        );
        return new Estimate(quantile, (QuantileError * quantile) + passedOn);
    }
}

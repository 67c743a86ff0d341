using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Distributions;

internal readonly record struct ShapeAndScale(double Shape, double Scale);

internal readonly record struct MuAndSigma(double Mu, double Sigma);

internal readonly record struct BetaShapes(double A, double B);

internal readonly record struct MbbefdShapes(double B, double G);

/// <summary>
/// The parameters with which a family has a given mean and spread, the squared coefficient of
/// variation. Where it has none, they lie outside the family's range.
/// </summary>
internal static class MomentMatch
{
    // Beyond every family's range.
    private const double MostShape = 2e6;
    private const double LeastWeibullShape = 0.01;
    private const double MostMbbefdShape = 1e40;

    /// <summary>
    /// The variance of X, if X times an independent multiplier of mean 1 has the observed one: Li
    /// and Ferrara's (5.4).
    /// </summary>
    public static double UnderlyingVariance(
        double mean,
        double observed,
        double multiplierVariance
    ) => (observed - (multiplierVariance * mean * mean)) / (1 + multiplierVariance);

    public static ShapeAndScale Gamma(double mean, double spread) => new(1 / spread, mean * spread);

    public static MuAndSigma Lognormal(double mean, double spread)
    {
        double logVariance = Special.LogOnePlus(spread);
        return new(Math.Log(mean) - (logVariance / 2), Math.Sqrt(logVariance));
    }

    /// <summary>Li and Ferrara's (6.1), for a spread above 1.</summary>
    public static ShapeAndScale Lomax(double mean, double spread) =>
        new(2 * spread / (spread - 1), mean * (spread + 1) / (spread - 1));

    /// <summary>The scale is the minimum.</summary>
    public static ShapeAndScale Pareto(double mean, double spread)
    {
        double shape = 1 + Math.Sqrt(1 + (1 / spread));
        return new(shape, mean * (shape - 1) / shape);
    }

    /// <param name="excess">The mean less the location.</param>
    public static ShapeAndScale GeneralizedPareto(double excess, double variance)
    {
        double shape = (1 - (excess * excess / variance)) / 2;
        return new(shape, excess * (1 - shape));
    }

    public static ShapeAndScale Weibull(double mean, double spread)
    {
        double shape = ShapeAbove(LeastWeibullShape, spread, (shape, order) =>
            Special.LogGamma(1 + (order / shape))
        );
        return new(shape, mean / Special.Gamma(1 + (1 / shape)));
    }

    public static ShapeAndScale LogLogistic(double mean, double spread)
    {
        double shape = ShapeAbove(2, spread, (shape, order) => LogBurrMoment(order, 1, shape));
        return new(shape, mean / Math.Exp(LogBurrMoment(1, 1, shape)));
    }

    public static ShapeAndScale Burr(double power, double mean, double spread)
    {
        double shape = ShapeAbove(2 / power, spread, (shape, order) =>
            LogBurrMoment(order, shape, power)
        );
        return new(shape, mean / Math.Exp(LogBurrMoment(1, shape, power)));
    }

    /// <summary>On (0, scale).</summary>
    public static BetaShapes Beta(double scale, double mean, double variance)
    {
        double sum = (mean * (scale - mean) / variance) - 1;
        return new(sum * mean / scale, sum * (1 - (mean / scale)));
    }

    public static ShapeAndScale InverseGamma(double mean, double spread) =>
        new(2 + (1 / spread), mean * (1 + (1 / spread)));

    /// <summary>
    /// On (0, 1]. The mean falls as b rises, and at one mean the spread falls as g rises.
    /// </summary>
    public static MbbefdShapes Mbbefd(double mean, double spread)
    {
        double g = Roots.Least(g => g * mean > 1 && IsNarrowEnough(g), MostMbbefdShape);
        return new(BFor(g), g);

        bool IsNarrowEnough(double g) =>
            new Mbbefd(BFor(g), g, 1).Cumulants.Variance <= spread * mean * mean;

        double BFor(double g) =>
            Roots.Least(
                b => b * MostMbbefdShape > 1 && new Mbbefd(b, g, 1).Integral(0, 1) <= mean,
                MostMbbefdShape
            );
    }

    private static double LogBurrMoment(int order, double shape, double power) =>
        Special.LogGamma(1 + (order / power))
        + Special.LogGamma(shape - (order / power))
        - Special.LogGamma(shape);

    // The spread falls as the shape rises.
    private static double ShapeAbove(
        double least,
        double spread,
        Func<double, int, double> logMoment
    ) =>
        Roots.Least(
            shape =>
                shape > least
                && logMoment(shape, 2) - (2 * logMoment(shape, 1)) <= Special.LogOnePlus(spread),
            MostShape
        );
}

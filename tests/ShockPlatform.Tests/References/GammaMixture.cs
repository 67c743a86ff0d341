using MathNet.Numerics;

namespace ShockPlatform.Tests.References;

/// <summary>
/// A count of gamma claims plus an independent discrete loss. Given both, the total is a shifted
/// gamma variable.
/// </summary>
internal sealed class GammaMixture(
    double[] count,
    double shape,
    double scale,
    (double Loss, double Probability)[] shifts
)
{
    public double Survival(double x) =>
        Sum(
            (n, shift) =>
                x < shift ? 1
                : n == 0 ? 0
                : SpecialFunctions.GammaUpperRegularized(n * shape, (x - shift) / scale)
        );

    public double Quantile(double level)
    {
        double low = 0,
            high = scale;
        while (Survival(high) > 1 - level)
        {
            high *= 2;
        }

        while (Survival(0) > 1 - level && high - low > 1e-13 * high)
        {
            double middle = (low + high) / 2;
            (low, high) = Survival(middle) > 1 - level ? (middle, high) : (low, middle);
        }

        return Survival(0) > 1 - level ? high : 0;
    }

    public double Shortfall(double level)
    {
        double q = Quantile(level);
        return q + (Excess(q) / (1 - level));
    }

    /// <summary>E[max(total - x, 0)].</summary>
    public double Excess(double x) =>
        double.IsInfinity(x) ? 0 : Sum((n, shift) => StopLoss(n * shape, x - shift));

    private double StopLoss(double k, double x) =>
        x <= 0 ? (k * scale) - x
        : k == 0 ? 0
        : (k * scale * SpecialFunctions.GammaUpperRegularized(k + 1, x / scale))
            - (x * SpecialFunctions.GammaUpperRegularized(k, x / scale));

    private double Sum(Func<int, double, double> term) =>
        count
            .Index()
            .Where(n => n.Item > 1e-22)
            .Sum(n => n.Item * shifts.Sum(shift => shift.Probability * term(n.Index, shift.Loss)))
        / count.Sum();
}

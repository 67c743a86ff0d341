using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditThreshold;

/// <summary>A point of a trapezoidal rule.</summary>
/// <param name="IsEven">It also belongs to the rule of twice the spacing.</param>
internal readonly record struct RulePoint(double Value, double Weight, bool IsEven);

/// <summary>A state of the one factor and of the t model's scale.</summary>
internal readonly record struct FactorNode(RulePoint Score, RulePoint Scale)
{
    public double Weight => Score.Weight * Scale.Weight;
}

/// <summary>
/// Trapezoidal rules over the factor and the scale. On these smooth integrands, halving the spacing
/// at least squares the error.
/// </summary>
internal static class FactorNodes
{
    public const double FarthestScore = 8.5;

    private const double LeastWeight = 1e-19;

    // ln(scale) = origin + u - exp(-u), for u from here on. That crowds the long left tail into few
    // points.
    private const double FirstArgument = -4.5;
    private const double MostLogScale = 2.5;

    public static RulePoint[] Scores(double spacing)
    {
        int last = (int)(FarthestScore / spacing);
        return Normalised(
            Enumerable
                .Range(-last, (2 * last) + 1)
                .Select(k => new RulePoint(
                    k * spacing,
                    RiskClasses.Density(k * spacing),
                    k % 2 == 0
                ))
        );
    }

    /// <summary>For sqrt(chi-square / degrees). The Gaussian model has the one point 1.</summary>
    /// <param name="spacing">In its logarithm.</param>
    public static RulePoint[] Scales(RiskClasses classes, double spacing)
    {
        if (classes.Law.IsNormal)
        {
            return [new RulePoint(1, 1, IsEven: true)];
        }

        // Below this scale no threshold is far from 0.
        double farthest = classes
            .All.Where(one => !one.IsInDefault)
            .Select(one => Math.Abs(one.Offset))
            .Append(Math.E)
            .Max();
        double origin = -1 - Math.Log(farthest);
        int count = (int)((MostLogScale - origin - FirstArgument) / spacing) + 1;
        return Normalised(Enumerable.Range(0, count).Select(PointAt));

        RulePoint PointAt(int k)
        {
            double argument = FirstArgument + (k * spacing);
            double crowding = Math.Exp(-argument);
            double log = origin + argument - crowding;
            double density = Math.Exp(
                classes.Law.Freedom * (log - (Special.ExpMinusOne(2 * log) / 2))
            );
            return new RulePoint(Math.Exp(log), density * (1 + crowding), k % 2 == 0);
        }
    }

    /// <summary>The spacing of <see cref="Scales"/> at which a moment has every digit.</summary>
    public static double FineScaleSpacing(RiskClasses classes) =>
        0.5 / Math.Sqrt(20 + (2 * classes.Law.Freedom));

    public static FactorNode[] Product(RulePoint[] scores, RulePoint[] scales) =>
        [
            .. from scale in scales
            from score in scores
            where score.Weight * scale.Weight > LeastWeight
            select new FactorNode(score, scale),
        ];

    private static RulePoint[] Normalised(IEnumerable<RulePoint> rule)
    {
        RulePoint[] points = [.. rule];
        double sum = CompensatedSum.Of([.. points.Select(point => point.Weight)]);
        return
        [
            .. points
                .Select(point => point with { Weight = point.Weight / sum })
                .Where(point => point.Weight > LeastWeight),
        ];
    }
}

using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.RiskFactors;

/// <summary>A gamma factor, with scale 1, and the units that it can bring down.</summary>
/// <param name="IsSimultaneous">
/// It hits them at one time, in each unit's own scale. Otherwise their times are independent given
/// the factor.
/// </param>
internal sealed record RiskFactor(double Shape, bool IsSimultaneous, int[] Units);

/// <summary>A survival function that is a product of Lomax ones, (1 + speed t)^-shape.</summary>
internal readonly record struct LomaxTerm(double Shape, double Speed);

/// <summary>
/// The multiple risk factor law of Su and Furman: each unit's time is the first at which one of its
/// factors hits.
/// </summary>
/// <param name="Speeds">The reciprocals of the units' scales.</param>
/// <param name="OwnShapes">Of the factors that hit one unit alone.</param>
/// <param name="Factors">The others.</param>
internal sealed record FactorBook(double[] Speeds, double[] OwnShapes, RiskFactor[] Factors)
{
    /// <summary>Each margin is Lomax with this shape (Theorem 3.2).</summary>
    public double[] Shapes { get; } = TotalShapes(OwnShapes, Factors);

    public int Count => Speeds.Length;

    public static double[] TotalShapes(double[] ownShapes, IEnumerable<RiskFactor> factors)
    {
        double[] shapes = [.. ownShapes];
        foreach (RiskFactor factor in factors)
        {
            Array.ForEach(factor.Units, unit => shapes[unit] += factor.Shape);
        }

        return shapes;
    }

    /// <summary>
    /// The scale at which a unit of this total shape defaults by a time with this probability.
    /// </summary>
    public static double ScaleFor(double probability, double time, double shape) =>
        time / Special.ExpMinusOne(-Special.LogOnePlus(-probability) / shape);

    public static double LogSurvival(ReadOnlySpan<LomaxTerm> terms, double time)
    {
        double sum = 0;
        foreach (LomaxTerm term in terms)
        {
            sum -= term.Shape * Special.LogOnePlus(term.Speed * time);
        }

        return sum;
    }

    public double DefaultProbability(int unit, double time) =>
        -Special.ExpMinusOne(-Shapes[unit] * Special.LogOnePlus(Speeds[unit] * time));

    /// <summary>
    /// The joint law of some units, numbered in this order. Factors that act alike on them are
    /// merged.
    /// </summary>
    public FactorBook Only(params int[] units)
    {
        var places = units.Index().ToDictionary(unit => unit.Item, unit => unit.Index);
        double[] own = Array.ConvertAll(units, unit => OwnShapes[unit]);
        var merged = new Dictionary<string, RiskFactor>();
        foreach (RiskFactor factor in Factors)
        {
            int[] hit =
            [
                .. factor.Units.Where(places.ContainsKey).Select(unit => places[unit]).Order(),
            ];
            if (hit is [int only])
            {
                own[only] += factor.Shape;
            }
            else if (hit.Length > 1)
            {
                string key = $"{factor.IsSimultaneous} {string.Join(' ', hit)}";
                merged[key] = factor with
                {
                    Shape = factor.Shape + (merged.GetValueOrDefault(key)?.Shape ?? 0),
                    Units = hit,
                };
            }
        }

        return new FactorBook(
            Array.ConvertAll(units, unit => Speeds[unit]),
            own,
            [.. merged.Values]
        );
    }

    /// <summary>
    /// The survival function of t, where unit i must outlive t times its weight in its own scale:
    /// equation (3.1).
    /// </summary>
    public LomaxTerm[] Terms(double[] weights)
    {
        double Speed(RiskFactor factor) =>
            factor.IsSimultaneous
                ? factor.Units.Max(unit => weights[unit])
                : factor.Units.Sum(unit => weights[unit]);
        IEnumerable<LomaxTerm> own = OwnShapes.Select(
            (shape, unit) => new LomaxTerm(shape, weights[unit])
        );
        IEnumerable<LomaxTerm> shared = Factors.Select(factor => new LomaxTerm(
            factor.Shape,
            Speed(factor)
        ));
        return [.. own.Concat(shared).Where(term => term.Shape > 0 && term.Speed > 0)];
    }

    /// <summary>P(each unit outlives its time).</summary>
    public double Survival(double[] times) =>
        Math.Exp(LogSurvival(Terms([.. times.Zip(Speeds, (time, speed) => time * speed)]), 1));

    /// <summary>The shapes of the factors that hit every unit, of one timing.</summary>
    public double CommonShape(bool isSimultaneous) =>
        Factors
            .Where(factor =>
                factor.IsSimultaneous == isSimultaneous && factor.Units.Length == Count
            )
            .Sum(factor => factor.Shape);

    /// <summary>
    /// For a book of two units: ln of the joint survival function over the product of its margins,
    /// at times in their own scales.
    /// </summary>
    public double LogDependence(double x, double y) =>
        (CommonShape(isSimultaneous: true) * Special.LogOnePlus(Math.Min(x, y)))
        + (CommonShape(isSimultaneous: false) * Special.LogOnePlus(x * y / (1 + x + y)));
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Distributions;

/// <summary>E[Y], E[Y^2] and E[Y^3], or a part of each that adds up with others.</summary>
internal readonly record struct LayerMoments(double First, double Second, double Third)
{
    // A tail that still matters after this many doublings is a power law, and the rest a geometric
    // series.
    private const int MostDoublings = 160;

    // As a share of the last edge.
    private const double LeastFirstPanel = 1e-9;

    // As a share of the sum.
    private const double NegligiblePanel = 1e-18;

    public Cumulants Cumulants
    {
        get
        {
            double variance = double.IsInfinity(Second)
                ? Second
                : Math.Max(Second - (First * First), 0);
            double third = double.IsInfinity(Third)
                ? Third
                : Third - (First * ((3 * variance) + (First * First)));
            return new Cumulants(First, variance, third);
        }
    }

    public static LayerMoments operator +(LayerMoments a, LayerMoments b) =>
        new(a.First + b.First, a.Second + b.Second, a.Third + b.Third);

    public static LayerMoments Of(Cumulants law)
    {
        (double mean, double variance, double third) = law;
        return new LayerMoments(
            mean,
            variance + (mean * mean),
            double.IsInfinity(third) ? third : third + (mean * ((3 * variance) + (mean * mean)))
        );
    }

    /// <summary>
    /// Those of a claim's part between two amounts, by quadrature of its survival function.
    /// </summary>
    public static LayerMoments Of(Severity claim, double from, double to)
    {
        double width = Math.Min(to, claim.Largest) - from;
        double chance = width > 0 ? claim.Survival(from) : 0;
        if (!(chance > 0))
        {
            return default;
        }

        // Panels end where the law has lost a part of its mass, so that none can hide a steep drop
        // between its nodes.
        double[] drops = [1 - 1e-13, 1 - 1e-6, 0.99, 0.5, 1e-2, 1e-6, 1e-13];
        double[] edges =
        [
            .. drops
                .Select(share => claim.InverseSurvival(share * chance))
                .Concat(claim.Atoms)
                .Select(x => x - from)
                .Where(y => y > 0)
                .Order(),
        ];
        double first = Math.Max(
            claim.InverseSurvival(chance / 2) - from,
            LeastFirstPanel * edges.DefaultIfEmpty(from).Max()
        );
        Cumulants whole = double.IsFinite(width) ? default : claim.Cumulants;
        return new LayerMoments(
            Moment(1, whole.Mean),
            Moment(2, whole.Variance),
            Moment(3, whole.Third)
        );

        double Moment(int order, double ofWhole) =>
            double.IsInfinity(ofWhole)
                ? ofWhole
                : Integrate(
                    y => order * claim.Survival(from + y) * Power(y, order - 1),
                    first,
                    width,
                    edges
                );
    }

    private static double Power(double y, int exponent) =>
        exponent switch
        {
            0 => 1,
            1 => y,
            _ => y * y,
        };

    public LayerMoments Times(double weight) =>
        new(weight * First, weight * Second, weight * Third);

    /// <summary>
    /// What a stretch of a payout adds to the payout's moments, given those of the claim's part
    /// within it.
    /// </summary>
    public LayerMoments Lifted(double level, double slope)
    {
        double first = slope * First;
        double second = slope * slope * Second;
        double third = slope * slope * slope * Third;
        return level == 0
            ? new(first, second, third)
            : new(
                first,
                second + (2 * level * first),
                third + (3 * level * (second + (level * first)))
            );
    }

    private static double Integrate(
        Func<double, double> function,
        double first,
        double width,
        double[] edges
    )
    {
        double sum = 0;
        double before = 0;
        double from = 0;
        for (int doubling = 0; from < width; doubling++)
        {
            double to = Math.Min(doubling == 0 ? Math.Max(first, Special.Tiny) : 2 * from, width);
            double panel = 0;
            foreach (
                double edge in edges.Where(edge => edge > from && edge < to).Append(to).ToArray()
            )
            {
                panel += Quadrature.Of(function, from, edge, sum + panel);
                from = edge;
            }

            sum += panel;
            if (panel <= NegligiblePanel * sum && panel <= before)
            {
                break;
            }

            if (doubling >= MostDoublings && double.IsInfinity(width) && panel < before)
            {
                return sum + (panel * panel / (before - panel));
            }

            before = panel;
        }

        return sum;
    }
}

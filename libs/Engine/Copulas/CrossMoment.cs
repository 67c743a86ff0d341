using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Copulas;

/// <summary>A loss, raised to a power, as one factor of a product.</summary>
/// <param name="Coordinate">Its place in the copula.</param>
internal readonly record struct MomentFactor(int Coordinate, Quantiles Law, int Power = 1)
{
    public double Of(double value) => Power == 1 ? value : value * value;
}

/// <summary>
/// The mean of a product of two or three losses under a copula, each to the power 1 or 2. It must
/// be finite.
/// </summary>
internal sealed class CrossMoment(Copula copula, MomentFactor[] factors, int perUnit)
{
    private const double MostEvaluations = 3e6;

    // The rule starts with so many nodes to a unit of its axis, and doubles them.
    private const int FirstNodesPerUnit = 8;
    private const int ManyNodesPerUnit = 32;

    // The tail probabilities at which the rules stop.
    private const double FineReach = 1e-70;
    private const double CoarseReach = 1e-50;

    // Relative errors: wanted of two losses while the nodes are few, wanted otherwise, and that of
    // the quantile tables.
    private const double PairTolerance = 1e-9;
    private const double Tolerance = 1e-6;
    private const double TableError = 1e-11;

    // The same in the lower tail, where the losses are small.
    private const double LowerReach = 1e-30;

    // The power is read from two tail probabilities this factor apart.
    private const double PowerSpan = 1e10;

    private readonly TanhSinh.Node[] nodes = TanhSinh.Nodes(perUnit);

    public static Estimate Of(
        Copula copula,
        MomentFactor[] factors,
        CancellationToken cancellation = default
    )
    {
        // With discrete laws outermost, each inner integrand is smooth.
        factors = [.. factors.OrderByDescending(factor => factor.Law.IsDiscrete)];
        Estimate sum = default;
        foreach (
            (double weight, Copula part) in copula
                .Margin([.. factors.Select(factor => factor.Coordinate)])
                .Parts
        )
        {
            Estimate own = factors is [var x, { Law.IsDiscrete: true } y]
                ? Hoeffding(part, x, y)
                : Refined(part, factors, cancellation);
            sum = new Estimate(sum.Value + (weight * own.Value), sum.Error + (weight * own.Error));
        }

        return sum;
    }

    private static Estimate Hoeffding(Copula copula, MomentFactor x, MomentFactor y)
    {
        CompensatedSum sum = default;
        sum.Add(x.Law.Moment(x.Power) * y.Law.Moment(y.Power));
        for (int i = 1; i < x.Law.Values.Length; i++)
        {
            for (int j = 1; j < y.Law.Values.Length; j++)
            {
                sum.Add(Rise(x, i) * Rise(y, j) * copula.Excess(x.Law.Steps[i], y.Law.Steps[j]));
            }
        }

        return Estimate.FromFormula(sum.Value);

        static double Rise(MomentFactor factor, int i) =>
            factor.Of(factor.Law.Values[i]) - factor.Of(factor.Law.Values[i - 1]);
    }

    // The coarser rule also stops earlier in the tail, so that the difference shows how well that
    // is continued.
    private static Estimate Refined(
        Copula copula,
        MomentFactor[] factors,
        CancellationToken cancellation
    )
    {
        double atoms = factors.Aggregate(1.0, (product, factor) =>
            product * Math.Max(factor.Law.Values.Length, 1)
        );
        for (int perUnit = FirstNodesPerUnit; ; perUnit *= 2)
        {
            cancellation.ThrowIfCancellationRequested();
            var rule = new CrossMoment(copula, factors, perUnit);
            double fine = rule.Outer(FineReach, cancellation);
            double error = Math.Abs(
                fine
                    - new CrossMoment(copula, factors, perUnit * 3 / 4).Outer(
                        CoarseReach,
                        cancellation
                    )
            );
            double tolerance =
                factors.Length == 2 && perUnit < ManyNodesPerUnit ? PairTolerance : Tolerance;
            if (
                error <= tolerance * fine
                || atoms * Math.Pow(2 * rule.nodes.Length, factors.Length) > MostEvaluations
            )
            {
                return new Estimate(fine, error + (TableError * fine));
            }
        }
    }

    // Comonotonic losses all jump along the first coordinate.
    private double Outer(double reach, CancellationToken cancellation)
    {
        IEnumerable<MomentFactor> jumping =
            copula == FrechetMixture.Comonotonic ? factors : factors[..1];
        Chance[] steps =
        [
            .. jumping
                .SelectMany(factor => factor.Law.Steps)
                .Append(Chance.One)
                .Distinct()
                .OrderBy(step => step.Logit),
        ];
        double sum = 0;
        for (int i = 1; i < steps.Length; i++)
        {
            foreach ((Chance share, double weight) in TanhSinh.Nodes(perUnit, reach, LowerReach))
            {
                cancellation.ThrowIfCancellationRequested();
                Chance point = steps[i - 1].Towards(steps[i], share).Inside;
                double value = factors[0]
                    .Law.At(
                        factors[0].Law.IsDiscrete
                            ? steps[i - 1].Towards(steps[i], Chance.Of(0.5))
                            : point
                    );
                sum +=
                    steps[i - 1].To(steps[i])
                    * weight
                    * factors[0].Of(value)
                    * Inner(1, copula.After(point));
            }
        }

        return sum + PowerTail(reach, steps[^2].Above);
    }

    // Where a moment barely exists, much of it lies beyond any node. There the integrand is a
    // power.
    private double PowerTail(double reach, double width)
    {
        double far = At(reach);
        double exponent = Math.Log(far / At(PowerSpan * reach)) / Math.Log(PowerSpan);
        return exponent is > 0.5 and < 1
            ? width * TanhSinh.Beyond(perUnit, reach, far, exponent)
            : 0;

        double At(double share)
        {
            Chance point = Chance.OfAbove(share * width).Inside;
            return factors[0].Of(factors[0].Law.At(point)) * Inner(1, copula.After(point));
        }
    }

    private double Inner(int level, Conditional law)
    {
        MomentFactor factor = factors[level];
        bool isLast = level == factors.Length - 1;
        double sum = 0;
        if (!factor.Law.IsDiscrete)
        {
            foreach ((Chance rank, double weight) in nodes)
            {
                sum +=
                    weight
                    * factor.Of(factor.Law.At(law.Quantile(rank)))
                    * (isLast ? 1 : Inner(level + 1, law.Then(rank)));
            }

            return sum;
        }

        Chance from = Chance.Zero;
        foreach ((int i, double value) in factor.Law.Values.Index())
        {
            Chance to = factor.Law.Steps[i + 1].IsEnd
                ? factor.Law.Steps[i + 1]
                : law.At(factor.Law.Steps[i + 1]);
            double rest = isLast
                ? 1
                : nodes.Sum(node =>
                    node.Weight * Inner(level + 1, law.Then(from.Towards(to, node.Point).Inside))
                );
            sum += from.To(to) * factor.Of(value) * rest;
            from = to;
        }

        return sum;
    }
}

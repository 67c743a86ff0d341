using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>
/// The joint law as a signed sum of independent pairs: the two laws themselves, and one pair for
/// each term of a separated copula.
/// </summary>
/// <param name="isPositive">The two coordinates tend to rise together.</param>
internal sealed class SmoothCoupling(SeparatedCopula copula, bool isPositive) : ICoupling
{
    // A cumulative probability gathers the copula's error along the line where the sum is constant.
    private const double Gathering = 4;

    public double[] Sum(Slices first, Slices second, Workers workers) =>
        OverPairs(first, second, (own, other) => Convolution.Leading(own, other), workers);

    public double[] Weighted(Slices own, Slices other, double[] function, Workers workers)
    {
        var sliding = new SlidingSum(function);
        return OverPairs(own, other, Weigh, workers);

        double[] Weigh(double[] masses, double[] others)
        {
            double[] sums = sliding.Over(others);
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] *= masses[i];
            }

            return sums;
        }
    }

    // Under positive dependence the product of the two tails along that line is at most the sum's.
    public LatticeLaw WithError(LatticeLaw sum, Grid grid)
    {
        double error = Gathering * copula.Error;
        double floor = (2 * SeparatedCopula.LeftOut) + (copula.Terms.Count * Special.FewRoundings);
        double tail = Math.Max(grid.Tail, Special.Epsilon);
        return isPositive
            ? sum.WithErrors(
                0,
                floor,
                error * Math.Sqrt(Math.Max(tail, SeparatedCopula.LeastTail)) / tail
            )
            : sum.WithErrors(0, floor + (error / 2));
    }

    private double[] OverPairs(
        Slices first,
        Slices second,
        Func<double[], double[], double[]> ofPair,
        Workers workers
    )
    {
        Func<double[], double[]> onFirst = copula.Interpolator(first.Edges);
        Func<double[], double[]> onSecond = copula.Interpolator(second.Edges);
        double[] sums = ofPair(first.Masses, second.Masses);
        foreach (
            double[] added in workers.Map(copula.Terms, term =>
                ofPair(first.Rises(onFirst(term.First)), second.Rises(onSecond(term.Second)))
            )
        )
        {
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += added[i];
            }
        }

        return sums;
    }
}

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

    // The terms are added in runs of this many, whatever the number of threads.
    private const int TermsPerRun = 16;

    /// <summary>As <see cref="Weighted"/>, for independent points with these masses.</summary>
    public static double[] WeightedApart(double[] own, double[] other, double[] function)
    {
        double[] sums = Convolution.Leading(other, [.. Enumerable.Reverse(function)]);
        Array.Reverse(sums);
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] *= own[i];
        }

        return sums;
    }

    public double Excess(Chance u, Chance v) => copula.Excess(u, v);

    public double[] Sum(Slices first, Slices second, Workers workers) =>
        OverPairs(first, second, workers, pairs =>
        {
            var sum = new ConvolutionSum(first.Count);
            foreach (Pair pair in pairs)
            {
                sum.Add(pair.First, pair.Second);
            }

            return sum.Leading();
        });

    public double[] Weighted(Slices own, Slices other, double[] function, Workers workers) =>
        OverPairs(own, other, workers, pairs =>
            pairs.Select(pair => WeightedApart(pair.First, pair.Second, function)).Aggregate(AddTo)
        );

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

    private static double[] AddTo(double[] sums, double[] added)
    {
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] += added[i];
        }

        return sums;
    }

    private double[] OverPairs(
        Slices first,
        Slices second,
        Workers workers,
        Func<IEnumerable<Pair>, double[]> sumOf
    )
    {
        Func<double[], double[]> onFirst = copula.Interpolator(first.Edges);
        Func<double[], double[]> onSecond = copula.Interpolator(second.Edges);
        return workers
            .Map(copula.Terms.Chunk(TermsPerRun), run => sumOf(run.Select(PairOf)))
            .Aggregate(sumOf([new Pair(first.Masses, second.Masses)]), AddTo);

        Pair PairOf(CopulaTerm term) =>
            new(first.Rises(onFirst(term.First)), second.Rises(onSecond(term.Second)));
    }

    /// <summary>The signed masses of two independent laws.</summary>
    private sealed record Pair(double[] First, double[] Second);
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditThreshold;

/// <summary>
/// A book in a few pools of similar obligors, each with their expected loss and their mean
/// loadings. It gives the loss's mean and variance in a state of the factors at little cost.
/// </summary>
internal sealed class PooledBook
{
    private readonly Pool[] pools;
    private readonly double inDefault;

    public PooledBook(RiskClasses classes, int most)
    {
        Classes = classes;
        pools =
        [
            .. ClassBox
                .Cover(classes, sums => Finite(sums.Loss, sums.Count), most, 0)
                .Select(box => PoolOf(box.Members)),
        ];
        IsExact = pools.Length == classes.All.Count(one => !one.IsInDefault);
        inDefault =
            classes.CertainSum
            + Enumerable.Range(0, classes.Count).Where(c => classes[c].IsInDefault).Sum(LossOf);
    }

    public RiskClasses Classes { get; }

    public int Count => pools.Length;

    /// <summary>Each pool is one class.</summary>
    public bool IsExact { get; }

    public Cumulants Given(double scale, ReadOnlySpan<double> scores)
    {
        double mean = inDefault;
        double variance = 0;
        foreach (Pool pool in pools)
        {
            double pd = RiskClasses.Phi(
                (pool.Offset * scale) + FactorSpace.Dot(pool.Slopes, scores)
            );
            mean += pool.Loss * pd;
            variance += pool.Squares * pd * (1 - pd);
        }

        return new Cumulants(mean, variance, 0);
    }

    // A severity with no mean or variance must still leave the shifts something to aim at.
    private static double Finite(double value, double otherwise) =>
        double.IsFinite(value) ? value : otherwise;

    private double LossOf(int c) => Finite(Classes.Sums[c].Loss, Classes.Sums[c].Count);

    private Pool PoolOf(int[] members)
    {
        double loss = members.Sum(LossOf);
        double expected = members.Sum(c => LossOf(c) * Classes[c].Pd);
        var loadings = new double[Classes.Book.Dimension];
        foreach (int c in members.Where(_ => expected > 0))
        {
            double weight =
                Math.Sqrt(Classes[c].Correlation) * LossOf(c) * Classes[c].Pd / expected;
            double[] direction = Classes.Book.Directions[Classes[c].Direction];
            for (int k = 0; k < loadings.Length; k++)
            {
                loadings[k] += weight * direction[k];
            }
        }

        double own = Math.Sqrt(1 - FactorSpace.Dot(loadings, loadings));
        return new Pool(
            loss,
            members.Sum(c =>
                Finite(Classes.Sums[c].Squares, LossOf(c) * LossOf(c) / Classes.Sums[c].Count)
            ),
            Classes.Law.Score(Chance.Of(loss > 0 ? expected / loss : 0).Inside) / own,
            Array.ConvertAll(loadings, loading => loading / own)
        );
    }

    private sealed record Pool(double Loss, double Squares, double Offset, double[] Slopes);
}

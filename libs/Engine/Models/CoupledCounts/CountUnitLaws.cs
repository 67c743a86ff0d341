using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CoupledCounts;

/// <summary>What the copula's sums over pairs of counts say of the units.</summary>
internal sealed class CountUnitLaws(CoupledCountsModel model) : IUnitLaws
{
    /// <summary>Values of the copula: about a minute for the slowest family.</summary>
    public const double MostCost = 1e7;

    // A rectangle takes the copula at its four corners, and their differences leave this error.
    private const int Corners = 4;
    private const double RectangleError = 1e-14;

    public double Spread(int unit) => model.CumulantsOf(unit).Variance;

    public Formula? Covariance(int unit, int other) =>
        IsCheap(unit, other)
            ? (_, workers) => model.Covariance(unit, other, workers.Cancellation)
            : null;

    /// <summary>Whether the covariance of two units' counts is within the limit.</summary>
    public bool IsCheap(int unit, int other) =>
        unit == other
        || (
            model
                .Periods.Distinct()
                .Sum(period => CountTable.Cost(model.Copula, period[unit], period[other]))
                <= MostCost
            && model.Periods.All(period => period[unit].OpenTail + period[other].OpenTail == 0)
        );

    /// <summary>
    /// For one or two units in one period: a sum of the copula's rectangles over the counts that
    /// can make the totals.
    /// </summary>
    public Formula? JointProbability(IReadOnlyDictionary<int, double> totals)
    {
        if (!model.HasOnlyCoupledCounts || totals.Count > 2)
        {
            return null;
        }

        Margin[] margins =
        [
            .. totals.Select(total => new Margin(
                model.Periods[0][total.Key],
                model.Sizes[total.Key],
                total.Value
            )),
        ];
        double rectangles = margins.Aggregate(1.0, (product, margin) => product * margin.MostWays);
        if (Corners * rectangles > MostCost || !margins.All(margin => margin.IsFeasible))
        {
            return null;
        }

        Copula copula =
            totals.Count == 2 ? model.Copula.Margin([.. totals.Keys]) : FrechetMixture.Independent;
        return (_, workers) =>
        {
            Way[] first = margins[0].Ways(workers.Cancellation);
            Way[] second =
                margins.Length == 2
                    ? margins[1].Ways(workers.Cancellation)
                    : [new(Chance.Zero, Chance.One, 1)];
            double value = first.Sum(a =>
                second.Sum(b => a.Weight * b.Weight * copula.Rectangle(a.From, a.To, b.From, b.To))
            );
            return new Estimate(
                value,
                RectangleError
                    + (model.MomentError * value)
                    + margins.Sum(margin => margin.Untabulated)
            );
        };
    }

    /// <summary>A count's step, and the probability that so many claims make the total.</summary>
    private readonly record struct Way(Chance From, Chance To, double Weight);

    private sealed class Margin(CountTable counts, LossSize size, double total)
    {
        private readonly ClaimsToTotal sum = new(size, total);

        public double MostWays => size.IsConstant ? 1 : counts.Length;

        public bool IsFeasible => sum.IsFeasible(counts.First + counts.Length);

        /// <summary>
        /// The probability of the counts beyond the table, if they could make the total.
        /// </summary>
        public double Untabulated =>
            size.IsConstant && total < size.Mean * (counts.First + counts.Length - 1)
                ? 0
                : counts.OpenTail;

        public Way[] Ways(CancellationToken cancellation) =>
            [
                .. sum.Probabilities(counts.First, counts.Length, cancellation)
                    .Select((weight, i) => new Way(counts.Steps[i], counts.Steps[i + 1], weight))
                    .Where(way => way.Weight > 0),
            ];
    }
}

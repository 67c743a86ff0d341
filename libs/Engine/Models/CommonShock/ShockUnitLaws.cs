using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>What formulas say of a shock model's units.</summary>
/// <param name="byUnit">
/// Gives the book with one unit for each of the job's, which a pooled book builds only when asked.
/// </param>
internal sealed class ShockUnitLaws(Func<ShockBook> byUnit) : IUnitLaws
{
    // An event's coupled beta laws take ten times the work of a plain integral.
    private const double MostCoupledEvents = ShockMoments.MostIntegrals / 10;

    // Of the recursion's sums, and of the subtractions that first losses add.
    private const double RelativeError = 1e-10;
    private const double FirstLossError = 1e-15;

    public double Spread(int unit) => byUnit().Squares(unit);

    public Formula? Covariance(int unit, int other)
    {
        ShockBook book = byUnit();
        if (book.Copula is not null && book.Events.UncertainPairs > MostCoupledEvents)
        {
            return null;
        }

        return book.FirstLossOnly
            ? (_, workers) => FirstLossModel.Covariance(book, unit, other, workers.Cancellation)
            : (_, workers) => new ShockMoments(book, workers.Cancellation).Covariance(unit, other);
    }

    public Formula? JointProbability(IReadOnlyDictionary<int, double> totals)
    {
        ShockBook book = byUnit();
        var joint = new JointTotals(book, totals);
        if (book.Events.SharesLosses || joint.IsCoupled || !joint.IsFeasible)
        {
            return null;
        }

        return (_, workers) =>
        {
            double value = joint.Probability(workers.Cancellation);
            return new Estimate(
                value,
                (RelativeError * value) + (book.FirstLossOnly ? FirstLossError : 0)
            );
        };
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Queries;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.CommonShock;

/// <summary>
/// The questions about events that a common shock model answers by formulas, and for any time.
/// </summary>
/// <param name="occurrences">Shared with the exports, so that years are simulated once.</param>
internal sealed class ShockQueries(NamedShocks shocks, OccurrenceQueries occurrences)
{
    private static readonly Bounds Time = new(0, 1e9, "a number of years");

    private readonly UnitLookup units = new(shocks.UnitNames);

    public Answer? Bind(Query query, Field at) =>
        query.KindCase switch
        {
            Query.KindOneofCase.FatalRate => FatalRate(query.FatalRate, at["units"]),
            Query.KindOneofCase.JointSurvival => JointSurvival(query.JointSurvival, at["times"]),
            Query.KindOneofCase.KthLoss => Kth(query.KthLoss, at),
            Query.KindOneofCase.OccurrenceLoss => occurrences.Loss(query.OccurrenceLoss, at),
            _ => null,
        };

    private Answer? FatalRate(UnitSetQuery query, Field at) =>
        units.Set(query.Units, at) is { } set
            ? _ => Estimate.FromFormula(FatalShocks.Rate(shocks.ByUnit, set.ToHashSet()))
            : null;

    private Answer? JointSurvival(JointSurvivalQuery query, Field at) =>
        units.Numbers(query.Times, at, Time) is { } times
            ? _ => Estimate.FromFormula(FatalShocks.JointSurvival(shocks.ByUnit, times))
            : null;

    private Answer? Kth(KthLossQuery query, Field at)
    {
        double k = at["k"].Required(query.HasK, query.K, EventQueries.Rank);
        double within = at["within"].Required(query.HasWithin, query.Within, Time);
        if (
            within * shocks.Book.Active.Sum(stream => stream.Rate * stream.LossesPerEvent)
            > Limits.MostExpectedCount
        )
        {
            return at["within"]
                .Refuse<Answer>(
                    $"holds more than {Limits.MostExpectedCount:N0} "
                        + "losses, which is past the limit."
                );
        }

        return context =>
            within == 0
                ? default
                : TotalQueries.Above(
                    k - 1,
                    KthLoss.Count(shocks.Book, k, within, context.Cancellation),
                    at
                )(context);
    }
}

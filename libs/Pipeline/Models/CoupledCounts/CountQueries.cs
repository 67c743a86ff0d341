using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Models.CoupledCounts;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.CoupledCounts;

/// <summary>What correlations a copula could give two counts.</summary>
internal sealed class CountQueries(CoupledCountsModel model, UnitLookup units)
{
    /// <summary>Of a correlation that is a sum over the copula's values.</summary>
    public const double CorrelationError = 1e-11;

    public static Answer? Bound(
        CorrelationBoundQuery query,
        UnitLookup units,
        Func<int, CountTable> countOf,
        Field at
    )
    {
        if (at["side"].Known(query.Side) == Side.Unspecified)
        {
            at["side"].Report("is missing. Give lower or upper.");
        }

        if (
            units.Pair(query.Between, at["between"])?.Select(countOf).ToArray()
            is not [var a, var b]
        )
        {
            return null;
        }

        if (!HasCorrelation(a) || !HasCorrelation(b))
        {
            at["between"]
                .Report(
                    "has no answer: each count needs a standard deviation above 0 "
                        + $"and at most {CountTable.MostDeviation:N0}, and a tail that "
                        + "ends within a million claims."
                );
            return null;
        }

        FrechetMixture bound =
            query.Side == Side.Upper ? FrechetMixture.Comonotonic : FrechetMixture.Countermonotonic;
        return context => new Estimate(
            CountTable.Correlation(bound, a, b, context.Cancellation),
            CorrelationError
        );

        static bool HasCorrelation(CountTable count) =>
            count.Frequency.Cumulants.StandardDeviation is > 0 and <= CountTable.MostDeviation
            && count.OpenTail == 0;
    }

    public Answer? Bind(Query query, Field at)
    {
        return query.CorrelationBound is { } bound && model.HasOnlyCoupledCounts
            ? Bound(bound, units, unit => model.Periods[0][unit], at)
            : null;
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>Queries on the law of the total, which any model answers through its grid.</summary>
internal static class TotalQueries
{
    public static Answer? Bind(Query query, NamedModel named, Field at)
    {
        at.RefuseUnavailable(named.WhyNotAnalytic is null && query.KindCase is Query.KindOneofCase.Exceedance or Query.KindOneofCase.Probability);
        return null;
    }
}

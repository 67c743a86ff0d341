using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Prices;

internal static class PriceResolver
{
    public static NamedModel Resolve(Job job, NamedModel named, Field root)
    {
        root["prices"].RefuseUnavailable(job.Prices.Count > 0);
        return named;
    }
}

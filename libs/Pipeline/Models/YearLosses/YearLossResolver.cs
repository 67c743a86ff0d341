using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.YearLosses;

internal static class YearLossResolver
{
    public static NamedModel? Resolve(YearLossModel model, Field at, ModelScope scope) =>
        at.Refuse<NamedModel>("is not available in this version.");
}

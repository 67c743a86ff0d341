using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.CreditThreshold;

internal static class ThresholdResolver
{
    public static NamedModel? Resolve(CreditThresholdModel model, Field at, ModelScope scope) =>
        at.Refuse<NamedModel>("is not available in this version.");
}

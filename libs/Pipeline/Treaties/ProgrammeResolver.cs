using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Treaties;

internal static class ProgrammeResolver
{
    public static NamedModel? Resolve(Model model, NamedModel? gross, ModelScope scope)
    {
        scope.At["reinsurance"].RefuseUnavailable(model.Reinsurance.Count > 0);
        return gross;
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving.Shocks;

namespace ShockPlatform.Pipeline.Resolving;

internal static class ModelResolver
{
    /// <summary>Null after a fault.</summary>
    public static NamedModel? Resolve(Model? model, Field at, ModelContext context)
    {
        switch (model?.KindCase)
        {
            case Model.KindOneofCase.Collective:
                return CollectiveResolver.Resolve(model.Collective, at["collective"], context);
            case Model.KindOneofCase.CommonShock:
                return ShockResolver.Resolve(model.CommonShock, at["commonShock"], context);
            case Model.KindOneofCase.CreditRiskPlus:
                return CreditResolver.Resolve(model.CreditRiskPlus, at["creditRiskPlus"], context);
            case null or Model.KindOneofCase.None:
                at.Report("is missing. Give a model of the kind collective or creditRiskPlus.");
                return null;
            default:
                at[Model.Descriptor.Fields[(int)model.KindCase].JsonName].RefuseUnavailable();
                return null;
        }
    }
}

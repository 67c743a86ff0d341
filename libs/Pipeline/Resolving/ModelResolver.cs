using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving.Dependence;
using ShockPlatform.Pipeline.Resolving.Shocks;

namespace ShockPlatform.Pipeline.Resolving;

internal static class ModelResolver
{
    /// <summary>Null after a fault.</summary>
    public static NamedModel? Resolve(Model? model, Field at, ModelContext context)
    {
        switch (model?.KindCase)
        {
            case Model.KindOneofCase.Collective when model.Collective.CountCopula is not null:
                return CountCopulaResolver.Resolve(model.Collective, at["collective"], context);
            case Model.KindOneofCase.Collective:
                return CountCopulaResolver.WithBounds(CollectiveResolver.Resolve(model.Collective, at["collective"], context), model.Collective, at["collective"], context);
            case Model.KindOneofCase.CommonShock:
                return ShockResolver.Resolve(model.CommonShock, at["commonShock"], context);
            case Model.KindOneofCase.CreditRiskPlus:
                return CreditResolver.Resolve(model.CreditRiskPlus, at["creditRiskPlus"], context);
            case Model.KindOneofCase.PointProcess:
                return ProcessResolver.Resolve(model.PointProcess, at["pointProcess"], context);
            case Model.KindOneofCase.MultipleRiskFactor:
                return RiskFactorResolver.Resolve(model.MultipleRiskFactor, at["multipleRiskFactor"], context);
            default:
                at.Report("is missing. Give a model of the kind collective, commonShock, creditRiskPlus, pointProcess or multipleRiskFactor.");
                return null;
        }
    }
}

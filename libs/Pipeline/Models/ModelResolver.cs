using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Models.Collective;
using ShockPlatform.Pipeline.Models.Combined;
using ShockPlatform.Pipeline.Models.CommonShock;
using ShockPlatform.Pipeline.Models.CreditRiskPlus;
using ShockPlatform.Pipeline.Models.CreditThreshold;
using ShockPlatform.Pipeline.Models.PointProcesses;
using ShockPlatform.Pipeline.Models.RiskFactors;
using ShockPlatform.Pipeline.Models.YearLosses;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Treaties;
using Kind = ShockPlatform.Contracts.V1.Model.KindOneofCase;

namespace ShockPlatform.Pipeline.Models;

/// <summary>The one place that knows every kind of model.</summary>
internal static class ModelResolver
{
    /// <summary>Null after a fault.</summary>
    public static NamedModel? Resolve(Model? model, ModelScope scope)
    {
        NamedModel? named = OfKind(model, scope.At, scope);
        named = model is null ? named : ProgrammeResolver.Resolve(model, named, scope);
        return named is null || scope.Salt == 0 ? named : named.Reseeded(scope.Salt);
    }

    private static NamedModel? OfKind(Model? model, Field at, ModelScope scope) =>
        model?.KindCase switch
        {
            Kind.Collective => CollectiveResolver.Resolve(
                model.Collective,
                at["collective"],
                scope
            ),
            Kind.CommonShock => ShockResolver.Resolve(model.CommonShock, at["commonShock"], scope),
            Kind.CreditRiskPlus => CreditResolver.Resolve(
                model.CreditRiskPlus,
                at["creditRiskPlus"],
                scope
            ),
            Kind.PointProcess => ProcessResolver.Resolve(
                model.PointProcess,
                at["pointProcess"],
                scope
            ),
            Kind.MultipleRiskFactor => RiskFactorResolver.Resolve(
                model.MultipleRiskFactor,
                at["multipleRiskFactor"],
                scope
            ),
            Kind.Combined => new CombinedResolver(
                model.Combined,
                at["combined"],
                scope,
                Resolve
            ).Resolve(),
            Kind.CreditThreshold => ThresholdResolver.Resolve(
                model.CreditThreshold,
                at["creditThreshold"],
                scope
            ),
            Kind.YearLosses => YearLossResolver.Resolve(model.YearLosses, at["yearLosses"], scope),
            _ => at.Refuse<NamedModel>(
                "is missing. Give a model of the kind collective, commonShock, creditRiskPlus, "
                    + "creditThreshold, pointProcess, multipleRiskFactor, yearLosses or combined."
            ),
        };
}

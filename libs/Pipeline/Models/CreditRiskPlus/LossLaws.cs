using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Laws;
using ShockPlatform.Pipeline.Resolving;
using Severity = ShockPlatform.Engine.Distributions.Severity;

namespace ShockPlatform.Pipeline.Models.CreditRiskPlus;

/// <summary>
/// What multiplies a loss, by cause: the idiosyncratic one, then the factors. Null where the loss
/// is fixed.
/// </summary>
internal sealed record LossLaws(Severity?[] ByCause)
{
    /// <summary>Null if neither is given.</summary>
    public static LossLaws? Resolve(
        Contracts.V1.Severity? any,
        IDictionary<string, Contracts.V1.Severity> byFactor,
        string[] factors,
        Field at,
        ModelScope scope
    )
    {
        if (any is null && byFactor.Count == 0)
        {
            return null;
        }

        var laws = new Severity?[factors.Length + 1];
        Array.Fill(laws, any is null ? null : SeverityResolver.Resolve(any, at["severity"], scope));
        foreach ((string name, Contracts.V1.Severity own) in byFactor)
        {
            Field field = at["severityByFactor"][name];
            laws[FactorWeights.FactorIndex(name, factors, field) + 1] = SeverityResolver.Resolve(
                own,
                field,
                scope
            );
        }

        return new LossLaws(laws);
    }
}

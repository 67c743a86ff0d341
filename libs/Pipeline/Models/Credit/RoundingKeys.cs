using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Models.CreditRiskPlus;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Models.Credit;

internal static class RoundingKeys
{
    public static LossRounding Resolve(Rounding rounding, bool hasLossUnit, Field at)
    {
        if (rounding != Rounding.Stochastic && !hasLossUnit)
        {
            at.Source.Warn(
                WarningCode.NoEffect,
                "The rounding has no effect without a lossUnit: the figures are those of the "
                    + "losses as given."
            );
        }

        return rounding switch
        {
            Rounding.Up => LossRounding.Up,
            Rounding.Nearest => LossRounding.Nearest,
            _ => LossRounding.Stochastic,
        };
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Pipeline.Models.Collective;
using ShockPlatform.Pipeline.Models.CommonShock;
using ShockPlatform.Pipeline.Models.CreditRiskPlus;
using ShockPlatform.Pipeline.Models.CreditThreshold;
using ShockPlatform.Pipeline.Resolving;
using Kind = ShockPlatform.Contracts.V1.Calibration.KindOneofCase;

namespace ShockPlatform.Pipeline.Models;

/// <summary>The one place that knows every kind of calibration.</summary>
internal static class CalibrationResolver
{
    /// <summary>
    /// Checks a calibration, fills in its defaults and reads its tables. Null after a fault.
    /// </summary>
    public static ResolvedCalibration? Resolve(Calibration message, ModelScope scope)
    {
        Field at = scope.At;
        if (message.KindCase == Kind.None)
        {
            at.Report(
                "names no kind. Give severity, frequency, contagion, "
                    + "commonShock, defaultHistory or operationalRisk."
            );
            return null;
        }

        Field field = at[Calibration.Descriptor.Fields[(int)message.KindCase].JsonName];
        Fitter? fitter = message.KindCase switch
        {
            Kind.Severity => SeverityCalibrator.Resolve(message.Severity, field, scope),
            Kind.Frequency => FrequencyCalibrator.Resolve(message.Frequency, field, scope),
            Kind.Contagion => ContagionCalibrator.Resolve(message.Contagion, field, scope),
            Kind.CommonShock when message.CommonShock.LoanBook is not null =>
                LoanBookCalibrator.Resolve(message.CommonShock, field, scope),
            Kind.CommonShock => ShockCalibrator.Resolve(message.CommonShock, field, scope),
            Kind.DefaultHistory when message.DefaultHistory.Model == DefaultModel.CreditThreshold =>
                ThresholdCalibrator.Resolve(message.DefaultHistory, field, scope),
            Kind.DefaultHistory => DefaultCalibrator.Resolve(message.DefaultHistory, field, scope),
            _ => OperationalCalibrator.Resolve(message.OperationalRisk, field, scope),
        };
        return fitter is null || at.Source.HasFaults
            ? null
            : new ResolvedCalibration(fitter, field, scope.Job);
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Measures;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>Makes the job that explains the change between two finished runs.</summary>
internal static class WalkJobs
{
    /// <summary>
    /// Both are resolved jobs of one kind of credit model, over one horizon and with no
    /// reinsurance.
    /// </summary>
    public static bool CanJoin(Job before, Job after) =>
        before.Model
            is {
                Reinsurance.Count: 0,
                KindCase: Model.KindOneofCase.CreditRiskPlus or Model.KindOneofCase.CreditThreshold
            }
        && after.Model is { Reinsurance.Count: 0 }
        && before.Model.KindCase == after.Model.KindCase
        && before.Horizon == after.Horizon;

    /// <summary>
    /// The later job with the earlier one's model under <c>walkFrom</c>, and with nothing else to
    /// compute.
    /// </summary>
    /// <param name="reported">The earlier run's result.</param>
    public static Job Between(Job before, Result reported, Job after)
    {
        CapitalMeasure measure = LeadMeasure.Of(after);
        var job = new Job
        {
            Horizon = after.Horizon,
            Levels = { after.Levels },
            Method = after.Method == Method.Both ? Method.Analytic : after.Method,
            Analytic = after.Analytic.Clone(),
            Simulation = after.Simulation.Clone(),
            Model = after.Model.Clone(),
            Capital = after.Capital?.Clone(),
        };
        double? capital = reported.Total.Levels.Any(level => level.Level == measure.Level)
            ? LeadMeasure.In(measure, reported.Total).Value
            : null;
        if (job.Model.CreditThreshold is { } threshold)
        {
            threshold.WalkFrom = new()
            {
                Model = new(before.Model.CreditThreshold) { WalkFrom = null },
            };
            threshold.WalkFrom.MergeFrom(
                capital is null ? new() : new EarlierThresholdBook { Capital = capital.Value }
            );
        }
        else
        {
            job.Model.CreditRiskPlus.WalkFrom = new()
            {
                Model = new(before.Model.CreditRiskPlus) { WalkFrom = null },
            };
            job.Model.CreditRiskPlus.WalkFrom.MergeFrom(
                capital is null ? new() : new EarlierCreditRiskPlusBook { Capital = capital.Value }
            );
        }

        return job;
    }
}

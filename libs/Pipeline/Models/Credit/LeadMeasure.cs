using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Measures;
using static ShockPlatform.Pipeline.Artifacts.Figures;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>
/// The measure of capital in which a credit book's concentration and its walk are told.
/// </summary>
internal static class LeadMeasure
{
    /// <summary>The job's first, or else VaR at its highest level less the mean.</summary>
    public static CapitalMeasure Of(Job job) =>
        job.Capital switch
        {
            { Presets: [CapitalPreset.SolvencyIi, ..] } => CapitalMeasure.SolvencyII,
            { Presets: [CapitalPreset.SwissSolvencyTest, ..] } => CapitalMeasure.SwissSolvencyTest,
            { Presets: [CapitalPreset.BaselEconomic, ..] } => CapitalMeasure.BaselEconomic,
            { Presets: [CapitalPreset.OperationalRisk, ..] } => CapitalMeasure.OperationalRisk,
            { Measures: [var own, ..] } => new(
                own.Level,
                own.Measure == TailMeasure.ExpectedShortfall,
                own.LessMean
            ),
            _ => new(job.Levels[^1], IsShortfall: false, LessMean: true),
        };

    public static Estimate In(CapitalMeasure measure, TotalLoss total)
    {
        RiskMeasures at = total.Levels.Single(level => level.Level == measure.Level);
        return measure.Of(
            ToEstimate(at.ValueAtRisk),
            ToEstimate(at.ExpectedShortfall),
            ToEstimate(total.ExactMean ?? total.Mean)
        );
    }
}

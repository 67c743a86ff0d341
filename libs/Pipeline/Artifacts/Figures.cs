using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;

namespace ShockPlatform.Pipeline.Artifacts;

/// <summary>The engine's figures as messages, and back.</summary>
internal static class Figures
{
    /// <summary>An infinite figure has no error.</summary>
    public static Figure ToFigure(Estimate estimate) =>
        new()
        {
            Value = estimate.Value,
            Error = double.IsInfinity(estimate.Value) ? 0 : estimate.Error,
        };

    public static RiskMeasures ToMeasures(LevelFigures level) =>
        new()
        {
            Level = level.Level,
            ValueAtRisk = ToFigure(level.ValueAtRisk),
            ExpectedShortfall = ToFigure(level.ExpectedShortfall),
        };

    public static TotalLoss ToTotal(RiskFigures figures) =>
        new()
        {
            Mean = ToFigure(figures.Moments.Mean),
            StandardDeviation = ToFigure(figures.Moments.StandardDeviation),
            Skewness = ToFigure(figures.Moments.Skewness),
            Levels = { figures.Levels.Select(ToMeasures) },
        };

    public static Estimate ToEstimate(Figure figure) => new(figure.Value, figure.Error);
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;

namespace ShockPlatform.Pipeline.Steps;

internal static class Figures
{
    /// <summary>An infinite figure has no error.</summary>
    public static Figure ToFigure(Estimate estimate) => new() { Value = estimate.Value, Error = double.IsInfinity(estimate.Value) ? 0 : estimate.Error };

    public static Figure ExactMean(Engine.Models.ILossModel model) => ToFigure(new Estimate(model.Cumulants.Mean, model.MomentError * Math.Abs(model.Cumulants.Mean)));

    public static Estimate ToEstimate(Figure figure) => new(figure.Value, figure.Error);
}

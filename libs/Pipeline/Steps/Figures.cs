using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;

namespace ShockPlatform.Pipeline.Steps;

internal static class Figures
{
    public static Figure ToFigure(Estimate estimate) => new() { Value = estimate.Value, Error = estimate.Error };

    public static Estimate ToEstimate(Figure figure) => new(figure.Value, figure.Error);
}

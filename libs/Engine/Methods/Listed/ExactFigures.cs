using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Listed;

/// <summary>
/// A model's figures with no random draw: from its listed years, or else from its law on a grid.
/// </summary>
internal static class ExactFigures
{
    /// <summary>A sentence for the user, if the model can only be simulated.</summary>
    public static string? WhyNot(ILossModel model) =>
        model.Years is null ? model.Analytic.WhyNot : null;

    /// <param name="levels">Rising.</param>
    public static Analysis Of(
        ILossModel model,
        double[] levels,
        AnalyticOptions options,
        IReadOnlyList<Partition> partitions,
        Workers workers
    ) =>
        model.Years is { } years
            ? new Analysis(
                ListedFigures.Of(model, years, levels, partitions, workers),
                Grid: null,
                IsExact: true
            )
            : AnalyticEngine.Run(model.Analytic.Required, levels, options, partitions, workers);
}

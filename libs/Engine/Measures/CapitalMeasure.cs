using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Measures;

/// <summary>VaR or expected shortfall at a level, perhaps less the mean.</summary>
internal sealed record CapitalMeasure(double Level, bool IsShortfall, bool LessMean)
{
    public static CapitalMeasure SolvencyII { get; } =
        new(0.995, IsShortfall: false, LessMean: true);

    public static CapitalMeasure SwissSolvencyTest { get; } =
        new(0.99, IsShortfall: true, LessMean: false);

    public static CapitalMeasure BaselEconomic { get; } =
        new(0.999, IsShortfall: false, LessMean: true);

    public static CapitalMeasure OperationalRisk { get; } =
        new(0.999, IsShortfall: false, LessMean: false);

    public bool NeedsMean => IsShortfall || LessMean;

    /// <summary>
    /// Adding errors is right for numerical ones, and on the safe side for standard errors of
    /// unknown correlation.
    /// </summary>
    public static Estimate Sum(IReadOnlyList<Estimate> parts) =>
        new(parts.Sum(part => part.Value), parts.Sum(part => part.Error));

    /// <summary>What taking the parts together saves. VaR can make it negative.</summary>
    public static Estimate Diversification(Estimate standAloneSum, Estimate capital) =>
        new(standAloneSum.Value - capital.Value, standAloneSum.Error + capital.Error);

    /// <summary>Of a total, or from a part's contributions its Euler share.</summary>
    /// <param name="mean">
    /// The exact one under either method, so that the shares add up to the capital.
    /// </param>
    public Estimate Of(Estimate valueAtRisk, Estimate shortfall, Estimate mean)
    {
        Estimate measure = IsShortfall ? shortfall : valueAtRisk;
        return LessMean
            ? new Estimate(measure.Value - mean.Value, measure.Error + mean.Error)
            : measure;
    }
}

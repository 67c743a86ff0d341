using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Prices;

/// <summary>The law of min(total, assets), as grids and samples both give it.</summary>
/// <param name="Losses">Its outcomes below the assets, rising.</param>
/// <param name="Survivals">The probability beyond each.</param>
internal sealed record CappedLaw(double[] Losses, double[] Survivals, double Assets)
{
    /// <summary>P(total >= assets).</summary>
    public double TailMass => SurvivalBefore(Losses.Length);

    public double ExpectedLoss => Integral(survival => survival);

    public double SurvivalBefore(int outcome) => outcome == 0 ? 1 : Survivals[outcome - 1];

    public double Premium(Distortion distortion) => Integral(distortion.Of);

    // The least outcome is certain, which also serves where it is a gain. From there the integral
    // of g(P(total > x)) runs up to the assets.
    private double Integral(Func<double, double> distort)
    {
        CompensatedSum sum = default;
        sum.Add(Losses.Length > 0 ? Losses[0] : Assets);
        for (int i = 0; i < Losses.Length; i++)
        {
            double next = i + 1 < Losses.Length ? Losses[i + 1] : Assets;
            sum.Add((next - Losses[i]) * distort(Survivals[i]));
        }

        return sum.Value;
    }
}

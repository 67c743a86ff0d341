using MathNet.Numerics.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Measures;

/// <summary>
/// The Basel framework's internal ratings-based capital for corporate exposures, with no adjustment
/// for size.
/// </summary>
internal static class BaselIrb
{
    /// <summary>Capital is 8% of the risk-weighted assets.</summary>
    public const double AssetsPerCapital = 12.5;

    /// <summary>The floor that the framework puts under a corporate PD.</summary>
    public const double LeastPd = 0.0005;

    // Basel's CRE31.5, for corporate exposures: the asset correlation falls from its most to its
    // least as the pd rises.
    private const int CorrelationDecay = 50;
    private const double LeastCorrelation = 0.12;
    private const double MostCorrelation = 0.24;

    // The maturity adjustment there, which is 1 for one year.
    private const double SlopeIntercept = 0.11852;
    private const double SlopePerLogPd = 0.05478;
    private const double StandardMaturity = 2.5;

    private static readonly double Stress = Normal.InvCDF(0, 1, 0.999);

    /// <param name="losses">Exposure times loss given default.</param>
    public static double Capital(double[] losses, double[] pds, double maturity)
    {
        CompensatedSum capital = default;
        for (int i = 0; i < losses.Length; i++)
        {
            capital.Add(losses[i] * PerUnitOfLoss(Math.Max(pds[i], LeastPd), maturity));
        }

        return capital.Value;
    }

    private static double PerUnitOfLoss(double pd, double maturity)
    {
        double weight =
            Special.ExpMinusOne(-CorrelationDecay * pd) / Special.ExpMinusOne(-CorrelationDecay);
        double correlation = (LeastCorrelation * weight) + (MostCorrelation * (1 - weight));
        double stressed =
            pd >= 1
                ? pd
                : Normal.CDF(
                    0,
                    1,
                    (Normal.InvCDF(0, 1, pd) + (Math.Sqrt(correlation) * Stress))
                        / Math.Sqrt(1 - correlation)
                );
        double slope = Math.Pow(SlopeIntercept - (SlopePerLogPd * Math.Log(pd)), 2);
        return (stressed - pd)
            * (1 + ((maturity - StandardMaturity) * slope))
            / (1 - ((StandardMaturity - 1) * slope));
    }
}

using MathNet.Numerics.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Measures;

/// <summary>The classes that the Basel framework's chapter CRE31 treats differently.</summary>
internal enum AssetClass : byte
{
    Corporate,
    Sovereign,
    Bank,

    /// <summary>
    /// A regulated financial institution with assets of USD 100 billion or more, or an unregulated
    /// one.
    /// </summary>
    LargeFinancial,
    SpecialisedLending,

    /// <summary>High-volatility commercial real estate.</summary>
    Hvcre,
    Mortgage,
    Revolving,

    /// <summary>A revolving line that is paid off in full each time.</summary>
    Transactor,
    OtherRetail,
}

/// <summary>
/// The Basel framework's internal ratings-based capital for one exposure (CRE31, with the floors of
/// CRE32).
/// </summary>
internal static class BaselIrb
{
    /// <summary>Capital is 8% of the risk-weighted assets.</summary>
    public const double AssetsPerCapital = 12.5;

    public const double LeastMaturity = 1;
    public const double MostMaturity = 5;

    private const double LeastPd = 0.0005;
    private const double LeastRevolvingPd = 0.001;

    private const double MortgageCorrelation = 0.15;
    private const double RevolvingCorrelation = 0.04;
    private const double FinancialMultiplier = 1.25;

    // A firm's correlation is lower by up to so much as its sales fall from the most to the least,
    // in millions.
    private const double SizeAdjustment = 0.04;
    private const double LeastSales = 5;
    private const double MostSales = 50;

    // The maturity adjustment, which is 1 for one year.
    private const double SlopeIntercept = 0.11852;
    private const double SlopePerLogPd = 0.05478;
    private const double StandardMaturity = 2.5;

    // That adjustment has a pole at a PD of 0.0003%, which a sovereign can have. Below this PD it
    // is held still.
    private const double LeastAdjustedPd = 1e-5;

    private static readonly Curve Wholesale = new(Least: 0.12, Most: 0.24, Decay: 50);
    private static readonly Curve Volatile = new(Least: 0.12, Most: 0.30, Decay: 50);
    private static readonly Curve Retail = new(Least: 0.03, Most: 0.16, Decay: 35);
    private static readonly double Stress = Normal.InvCDF(0, 1, 0.999);

    public static double PdFloor(AssetClass kind) =>
        kind switch
        {
            AssetClass.Sovereign => 0,
            AssetClass.Revolving => LeastRevolvingPd,
            _ => LeastPd,
        };

    /// <param name="sales">In millions. NaN if they are not known.</param>
    public static double Correlation(AssetClass kind, double pd, double sales) =>
        kind switch
        {
            AssetClass.Mortgage => MortgageCorrelation,
            AssetClass.Revolving or AssetClass.Transactor => RevolvingCorrelation,
            AssetClass.OtherRetail => Retail.At(pd),
            AssetClass.Hvcre => Volatile.At(pd),
            AssetClass.LargeFinancial => FinancialMultiplier * Wholesale.At(pd),
            AssetClass.Corporate when sales < MostSales => Wholesale.At(pd)
                - (
                    SizeAdjustment
                    * (MostSales - Math.Max(sales, LeastSales))
                    / (MostSales - LeastSales)
                ),
            _ => Wholesale.At(pd),
        };

    /// <summary>
    /// The capital for each unit of exposure times LGD, of a loan that is not in default.
    /// </summary>
    /// <param name="maturity">In years. It plays no part for retail.</param>
    public static double PerUnitOfLoss(AssetClass kind, double pd, double maturity, double sales)
    {
        if (pd is <= 0 or >= 1)
        {
            return 0;
        }

        double correlation = Correlation(kind, pd, sales);
        double stressed = Normal.CDF(
            0,
            1,
            (Normal.InvCDF(0, 1, pd) + (Math.Sqrt(correlation) * Stress))
                / Math.Sqrt(1 - correlation)
        );
        if (
            kind
            is AssetClass.Mortgage
                or AssetClass.Revolving
                or AssetClass.Transactor
                or AssetClass.OtherRetail
        )
        {
            return Math.Max(stressed - pd, 0);
        }

        double slope = Math.Pow(
            SlopeIntercept - (SlopePerLogPd * Math.Log(Math.Max(pd, LeastAdjustedPd))),
            2
        );
        return Math.Max(stressed - pd, 0)
            * (1 + ((Math.Clamp(maturity, LeastMaturity, MostMaturity) - StandardMaturity) * slope))
            / (1 - ((StandardMaturity - 1) * slope));
    }

    /// <summary>Of corporate loans.</summary>
    /// <param name="losses">Exposure times loss given default.</param>
    public static double Capital(double[] losses, double[] pds, double maturity) =>
        losses
            .Zip(pds, (loss, pd) =>
                loss
                * PerUnitOfLoss(AssetClass.Corporate, Math.Max(pd, LeastPd), maturity, double.NaN)
            )
            .Sum();

    /// <summary>
    /// An asset correlation that falls from its most to its least as the PD rises.
    /// </summary>
    private sealed record Curve(double Least, double Most, double Decay)
    {
        public double At(double pd)
        {
            double weight = Special.ExpMinusOne(-Decay * pd) / Special.ExpMinusOne(-Decay);
            return (Least * weight) + (Most * (1 - weight));
        }
    }
}

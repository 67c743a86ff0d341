using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>A credit book's regulatory capital and concentration.</summary>
internal static class CreditPages
{
    public static void WriteIrb(IrbCapital? irb, Page page)
    {
        if (irb is not null)
        {
            page.Line(
                $"Basel IRB corporate capital at maturity {irb.Maturity}: "
                    + $"{Display.Amount(irb.Capital)} (risk-weighted assets "
                    + $"{Display.Amount(irb.RiskWeightedAssets)})"
            );
        }
    }

    public static void Write(Result result, Page page) { }
}

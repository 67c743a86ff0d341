using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Reinsurance;

/// <summary>Payouts of payouts.</summary>
internal static class Payouts
{
    /// <summary>What an outer payout pays of what an inner one does.</summary>
    public static Payout After(this Payout outer, Payout inner)
    {
        if (outer.IsProportional)
        {
            return inner.Times(outer.FinalSlope);
        }

        return Payout.Sum(
            from rising in inner.Stretches.Where(stretch => stretch.Slope > 0)
            from paying in outer.Stretches.Where(stretch => stretch.Slope > 0)
            let least = Math.Max(paying.From, rising.Level)
            let most = Math.Min(paying.To, rising.Top)
            where most > least
            select Between(
                rising.AmountAt(least),
                rising.AmountAt(most),
                rising.Slope * paying.Slope
            )
        );
    }

    /// <summary>
    /// What it pays of an amount on top of a fixed one, besides what it pays of that. Below 0 it
    /// pays nothing.
    /// </summary>
    public static Payout Beyond(this Payout payout, double amount) =>
        Payout.Sum(
            payout
                .Stretches.Where(stretch => stretch.To > amount)
                .Select(stretch =>
                    Between(Math.Max(stretch.From - amount, 0), stretch.To - amount, stretch.Slope)
                )
        );

    /// <summary>The greatest share of an amount that it pays.</summary>
    public static double GreatestShare(this Payout payout) =>
        payout.Stretches.Max(stretch =>
            double.IsFinite(stretch.To) ? stretch.Top / stretch.To : stretch.Slope
        );

    private static Payout Between(double from, double to, double slope)
    {
        double start = Lattice.Tidy(from, from);
        return Payout.Layer(start, to - start, slope);
    }
}

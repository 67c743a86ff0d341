using ShockPlatform.Engine.Methods.Simulation;

namespace ShockPlatform.Engine.Prices;

/// <summary>A sample's different totals, rising, and how many trials have each.</summary>
internal sealed record Tally(double[] Totals, int[] Counts)
{
    public int Trials { get; } = Counts.Sum();

    /// <summary>Its outcomes are the first of these totals.</summary>
    public CappedLaw Capped(PriceTerms terms)
    {
        int beyondAssets = terms.HasMaximum ? -1 : new TailRanks(Trials, terms.AssetLevel).Quantile;
        var survivals = new List<double>(Totals.Length);
        int beyond = Trials;
        while (survivals.Count < Totals.Length && beyond - Counts[survivals.Count] > beyondAssets)
        {
            beyond -= Counts[survivals.Count];
            survivals.Add((double)beyond / Trials);
        }

        return new CappedLaw(
            Totals[..survivals.Count],
            [.. survivals],
            terms.HasMaximum ? terms.Maximum : Totals[survivals.Count]
        );
    }
}

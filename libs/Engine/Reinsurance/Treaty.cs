using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;

namespace ShockPlatform.Engine.Reinsurance;

/// <summary>Terms on each loss, then on the year's sum of what those pay.</summary>
internal sealed record Treaty(LayerTerms Each, LayerTerms Yearly)
{
    /// <summary>
    /// What each reinstatement costs, as a share of the premium. With them, the layer pays its
    /// limit once more for each.
    /// </summary>
    public IReadOnlyList<double>? ReinstatementRates { get; init; }

    /// <summary>Paid up front. Its reinstatement premiums are set against the recoveries.</summary>
    public double Premium { get; init; }

    /// <summary>What it pays before any reinstatement premiums.</summary>
    public Cover Recovery
    {
        get
        {
            LayerTerms yearly = ReinstatementRates is { } rates
                ? Yearly with
                {
                    Limit = (rates.Count + 1) * Each.MostPaid,
                }
                : Yearly;
            return new Cover(Each.Payout, yearly.Payout);
        }
    }

    /// <summary>
    /// The reinstatement premiums for a premium of 1. Each is paid in proportion to the cover that
    /// it restores.
    /// </summary>
    public Cover Reinstated
    {
        get
        {
            double cover = Each.MostPaid;
            IEnumerable<Payout> each = (ReinstatementRates ?? []).Select(
                (rate, k) => Payout.Layer(Yearly.Attachment + (k * cover), cover, rate / cover)
            );
            return new Cover(Each.Payout, Payout.Sum(each));
        }
    }

    /// <summary>No reinstatement costs more than it restores.</summary>
    public bool IsWorthReinstating => Recovery.Annual.Covers(Reinstated.Annual.Times(Premium));

    /// <summary>What it pays, less the reinstatement premiums.</summary>
    public Cover Net =>
        ReinstatementRates is null
            ? Recovery
            : Recovery with
            {
                Annual = Recovery.Annual.Less(Reinstated.Annual.Times(Premium)),
            };

    /// <summary>
    /// The premium that, with the reinstatement premiums that it brings, pays for the expected
    /// recoveries.
    /// </summary>
    /// <param name="meanOf">Gives a cover's expected payment on the treaty's subject.</param>
    public Estimate PurePremium(Func<Cover, Estimate> meanOf) =>
        PurePremium(meanOf(Recovery), meanOf(Reinstated));

    /// <param name="reinstated">The expected reinstatement premiums for a premium of 1.</param>
    public static Estimate PurePremium(Estimate recoveries, Estimate reinstated)
    {
        double restoring = 1 + reinstated.Value;
        double premium = recoveries.Value / restoring;
        return new Estimate(premium, 0).WithErrorAtLeast(
            (recoveries.Error + (premium * reinstated.Error)) / restoring
        );
    }
}

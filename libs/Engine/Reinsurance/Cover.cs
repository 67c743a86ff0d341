using ShockPlatform.Engine.Distributions;

namespace ShockPlatform.Engine.Reinsurance;

/// <summary>
/// A part of a unit's loss: one payout of each claim, and then another of their sum.
/// </summary>
internal sealed record Cover(Payout Occurrence, Payout Annual)
{
    public static Cover Whole { get; } = new(Payout.Whole, Payout.Whole);

    /// <summary>The engine unit that its loss goes to. The model sets it.</summary>
    public int Unit { get; init; }

    public bool PaysNothing =>
        Occurrence.IsSameAs(Payout.Nothing) || Annual.IsSameAs(Payout.Nothing);

    /// <summary>
    /// What the covers leave of the claims. Null if together they can pay more than a claim.
    /// </summary>
    public static Cover[]? Net(IReadOnlyList<Cover> covers)
    {
        // Those with the same occurrence terms become one, whose annual terms pay at most all of
        // its sum.
        Cover[] paying =
        [
            .. covers
                .Where(cover => !cover.PaysNothing)
                .Select(cover => cover.Rebased(1 / cover.Occurrence.SteepestSlope)),
        ];
        Cover[] merged =
        [
            .. paying
                .GroupBy(cover =>
                    Array.FindIndex(paying, other => other.Occurrence.IsSameAs(cover.Occurrence))
                )
                .Select(same =>
                    same.First() with
                    {
                        Annual = Payout.Sum(same.Select(cover => cover.Annual)),
                    }
                )
                .Select(cover => cover.Rebased(cover.Annual.SteepestSlope)),
        ];
        var taken = Payout.Sum(merged.Select(cover => cover.Occurrence));
        return Payout.Whole.Covers(taken)
            ?
            [
                new(Payout.Whole.Less(taken), Payout.Whole),
                .. merged.Select(cover => cover with { Annual = Payout.Whole.Less(cover.Annual) }),
            ]
            : null;
    }

    /// <summary>
    /// What it pays of a claim that reaches it, on average and at the steepest of its annual terms.
    /// </summary>
    public double TypicalPayment(Severity claim)
    {
        const double LeastChance = 1e-300;
        double chance = Occurrence.IsProportional
            ? 1
            : Math.Max(claim.Survival(Occurrence.AmountPaying(0)), LeastChance);
        double payment = Annual.SteepestSlope * Occurrence.MeanOf(claim) / chance;
        return Math.Min(payment, Annual.Of(double.PositiveInfinity));
    }

    public Cover Times(double factor) => this with { Annual = Annual.Times(factor) };

    // The same loss, with a factor moved from the annual terms to each claim.
    private Cover Rebased(double factor) =>
        this with
        {
            Occurrence = Occurrence.Times(factor),
            Annual = Annual.OfScaled(1 / factor),
        };
}

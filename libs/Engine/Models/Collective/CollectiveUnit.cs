using ShockPlatform.Engine.Distributions;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>A part of a unit's loss: one payout of each claim, and then another of their sum.</summary>
internal sealed record Cover(Payout Occurrence, Payout Annual)
{
    public static Cover Whole { get; } = new(Payout.Whole, Payout.Whole);

    /// <summary>The engine unit that its loss goes to. The model sets it.</summary>
    public int Unit { get; init; }

    public bool PaysNothing => Occurrence.IsSameAs(Payout.Nothing) || Annual.IsSameAs(Payout.Nothing);

    /// <summary>What the covers leave of the claims. Null if together they can pay more than a claim.</summary>
    public static Cover[]? Net(IReadOnlyList<Cover> covers)
    {
        // Those with the same occurrence terms become one, whose annual terms pay at most all of its sum.
        Cover[] paying = [.. covers.Where(cover => !cover.PaysNothing).Select(cover => cover.Rebased(1 / cover.Occurrence.SteepestSlope))];
        Cover[] merged =
        [
            .. paying
                .GroupBy(cover => Array.FindIndex(paying, other => other.Occurrence.IsSameAs(cover.Occurrence)))
                .Select(same => same.First() with { Annual = Payout.Sum(same.Select(cover => cover.Annual)) })
                .Select(cover => cover.Rebased(cover.Annual.SteepestSlope)),
        ];
        var taken = Payout.Sum(merged.Select(cover => cover.Occurrence));
        return Payout.Whole.Covers(taken)
            ? [new(Payout.Whole.Less(taken), Payout.Whole), .. merged.Select(cover => cover with { Annual = Payout.Whole.Less(cover.Annual) })]
            : null;
    }

    public Cover Times(double factor) => this with { Annual = Annual.Times(factor) };

    // The same loss, with a factor moved from the annual terms to each claim.
    private Cover Rebased(double factor) => this with { Occurrence = Occurrence.Times(factor), Annual = Annual.OfScaled(1 / factor) };
}

/// <summary>A random number of independent claims, and what is paid of them.</summary>
internal sealed record CollectiveUnit(Frequency Frequency, Severity Severity)
{
    public IReadOnlyList<Cover> Covers { get; init; } = [Cover.Whole];

    /// <summary>Each cover is an engine unit of its own. Otherwise they add up to one.</summary>
    public bool SplitsCovers { get; init; }

    /// <summary>Scales the mean count.</summary>
    public Contagion? FrequencyContagion { get; init; }

    /// <summary>Scales every claim, before any payout.</summary>
    public Contagion? SeverityContagion { get; init; }

    public int EngineUnits => SplitsCovers ? Covers.Count : 1;

    /// <summary>A limit on each claim leaves the count's tail, and one on the year leaves none.</summary>
    public double TailIndex => Covers
        .Where(cover => cover.Annual.FinalSlope > 0 && !cover.PaysNothing && Frequency.Cumulants.Mean > 0)
        .Select(cover => Math.Min(Frequency.TailIndex, Severity.Paid(cover.Occurrence).TailIndex))
        .DefaultIfEmpty(double.PositiveInfinity)
        .Min();

    /// <summary>The unit once a multiplier is known.</summary>
    public CollectiveUnit Given(Contagion contagion, double value) => contagion == SeverityContagion
        ? this with { Severity = Severity.Scaled(value), SeverityContagion = null }
        : contagion == FrequencyContagion ? this with { Frequency = Frequency.Scaled(value)!, FrequencyContagion = null } : this;
}

using ShockPlatform.Engine.Distributions;

namespace ShockPlatform.Engine.Reinsurance;

/// <summary>What a treaty's layer applies to.</summary>
internal enum Basis
{
    Loss,
    Event,
    Year,
}

/// <summary>A treaty with its place in a programme.</summary>
/// <param name="Subject">By engine unit, whether it is covered.</param>
/// <param name="Stage">It sees the losses net of all lower stages.</param>
internal sealed record PlacedTreaty(Treaty Terms, Basis Basis, bool[] Subject, int Stage)
{
    /// <summary>Of each loss, event or year.</summary>
    public Payout Layer { get; } = Terms.Each.Payout;

    /// <summary>Of the year's sum of the layer's losses: the recovery.</summary>
    public Payout Yearly { get; } = Terms.Recovery.Annual;

    /// <summary>Of the same sum: the reinstatement premiums for a premium of 1.</summary>
    public Payout Reinstated { get; } = Terms.Reinstated.Annual;

    /// <summary>Of the same sum: the recovery less the reinstatement premiums.</summary>
    public Payout Ceded { get; } = Terms.Net.Annual;

    /// <summary>A share of every amount, which is the same on any basis.</summary>
    public bool IsProportional => Layer.IsProportional && Yearly.IsProportional;

    /// <summary>What it pays of an event depends on no other event.</summary>
    public bool IsEventByEvent => IsProportional || (Basis != Basis.Year && Yearly.IsProportional);

    public bool PaysReinstatements => Terms.Premium > 0 && !Reinstated.IsSameAs(Payout.Nothing);

    /// <summary>Infinite if there is none.</summary>
    public double YearlyMaximum =>
        Yearly.Of(
            Basis == Basis.Year ? Layer.Of(double.PositiveInfinity) : double.PositiveInfinity
        );

    /// <summary>
    /// For a treaty that goes event by event, or year by year: what it recovers of one amount.
    /// </summary>
    public Payout Payout => Yearly.After(Layer);

    public bool Overlaps(bool[] units) =>
        Subject.Where((isCovered, unit) => isCovered && units[unit]).Any();

    public bool HasSubject(bool[] units) => Subject.AsSpan().SequenceEqual(units);
}

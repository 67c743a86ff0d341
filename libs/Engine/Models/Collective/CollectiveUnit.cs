using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Reinsurance;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>A random number of independent claims, and what is paid of them.</summary>
internal sealed record CollectiveUnit(Frequency Frequency, Severity Severity)
{
    public IReadOnlyList<Cover> Covers { get; init; } = [Cover.Whole];

    /// <summary>Each cover is an engine unit of its own. Otherwise they add up to one.</summary>
    public bool SplitsCovers { get; init; }

    /// <summary>Scales the mean count.</summary>
    public Contagion? FrequencyContagion { get; init; }

    /// <summary>Scales every claim, before any policy's terms or payout.</summary>
    public Contagion? SeverityContagion { get; init; }

    public IEnumerable<Contagion> Contagions =>
        new[] { FrequencyContagion, SeverityContagion }.OfType<Contagion>();

    public int EngineUnits => SplitsCovers ? Covers.Count : 1;

    /// <summary>
    /// A limit on each claim leaves the count's tail, and one on the year leaves none.
    /// </summary>
    public double TailIndex =>
        Covers
            .Where(cover =>
                cover.Annual.FinalSlope > 0 && !cover.PaysNothing && Frequency.Cumulants.Mean > 0
            )
            .Select(cover =>
                Math.Min(Frequency.TailIndex, Severity.Paid(cover.Occurrence).TailIndex)
            )
            .DefaultIfEmpty(double.PositiveInfinity)
            .Min();

    /// <summary>The unit once a multiplier is known.</summary>
    public CollectiveUnit Given(Contagion contagion, double value) =>
        contagion switch
        {
            _ when contagion == SeverityContagion => this with
            {
                Severity = Severity.Inflated(value),
                SeverityContagion = null,
            },
            _ when contagion == FrequencyContagion => this with
            {
                Frequency = Frequency.Scaled(value)!,
                FrequencyContagion = null,
            },
            _ => this,
        };
}

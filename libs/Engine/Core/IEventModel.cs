using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Core;

/// <summary>One unit's loss in one event.</summary>
/// <param name="Event">Tells the trial's events apart.</param>
/// <param name="Time">
/// As a share of the horizon. One event may reach its units at different times.
/// </param>
internal readonly record struct EventLoss(int Event, double Time, int Unit, double Loss);

/// <summary>
/// Appends one trial's losses. Those of an event stand together, and the events are in no order of
/// time. A trial depends on its number alone. Safe for several threads.
/// </summary>
internal delegate void EventSampler(
    long trial,
    List<EventLoss> losses,
    CancellationToken cancellation
);

/// <summary>
/// A model whose losses come in events. Its trials have the law of the model's own, but need not
/// have the same draws, since a plain sampler may draw a sum of many losses at once. A job takes
/// all of its figures from one or the other.
/// </summary>
internal interface IEventModel
{
    /// <summary>About how many random draws a trial takes, event by event.</summary>
    double DrawsPerTrial { get; }

    /// <summary>Null if it can only be simulated.</summary>
    ILargestEvent? Largest { get; }

    /// <summary>
    /// The same events with each single loss apart, where a pool's members are otherwise summed.
    /// </summary>
    IEventModel LossByLoss => this;

    EventSampler Sampler(ulong seed);
}

/// <summary>The law of the largest event within the horizon.</summary>
internal interface ILargestEvent
{
    /// <summary>
    /// The least loss that is exceeded with a probability of at most 1 / returnPeriod.
    /// </summary>
    Estimate Loss(double returnPeriod, double tolerance, Workers workers);

    /// <summary>
    /// Its mean over the worst 1 / returnPeriod of the trials. Null if that can only be simulated.
    /// </summary>
    Estimate? TailMean(double returnPeriod, Estimate loss, double tolerance, Workers workers) =>
        null;
}

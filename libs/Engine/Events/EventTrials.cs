using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Events;

/// <summary>Answers a question about events by simulating them.</summary>
internal sealed class EventTrials(EventSampler sampler, QueryTrials trials, Workers workers)
{
    // A thread looks at one trial at a time.
    [ThreadStatic]
    private static List<EventLoss>? drawn;

    public EventTrials(IEventModel model, ulong seed, Workers workers, long? count = null)
        : this(
            model.Sampler(seed),
            count is { } given
                ? new QueryTrials(given, workers)
                : QueryTrials.For(model.DrawsPerTrial, workers),
            workers
        ) { }

    public long Count => trials.Count;

    /// <param name="observe">It must not keep the events that it is shown.</param>
    public T[] Each<T>(Func<TrialEvents, T> observe) => trials.Each(trial => observe(Draw(trial)));

    public Estimate Share(Func<TrialEvents, bool> isHit) =>
        trials.Share(trial => isHit(Draw(trial)));

    public Estimate Correlation(Func<TrialEvents, Observation> observe) =>
        trials.Correlation(trial => observe(Draw(trial)));

    private TrialEvents Draw(long trial)
    {
        List<EventLoss> losses = drawn ??= [];
        losses.Clear();
        sampler(trial, losses, workers.Cancellation);
        return new TrialEvents(losses);
    }
}

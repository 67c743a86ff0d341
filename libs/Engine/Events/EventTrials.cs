using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Events;

/// <summary>Answers a question about events by simulating them.</summary>
internal sealed class EventTrials(
    IEventModel model,
    ulong seed,
    Workers workers,
    long? count = null
)
{
    private readonly EventSampler sampler = model.Sampler(seed);
    private readonly QueryTrials trials = count is { } given
        ? new QueryTrials(given, workers)
        : QueryTrials.For(model.DrawsPerTrial, workers);

    public long Count => trials.Count;

    public T[] Each<T>(Func<TrialEvents, T> observe) => trials.Each(trial => observe(Draw(trial)));

    public Estimate Share(Func<TrialEvents, bool> isHit) =>
        trials.Share(trial => isHit(Draw(trial)));

    public Estimate Correlation(Func<TrialEvents, Observation> observe) =>
        trials.Correlation(trial => observe(Draw(trial)));

    private TrialEvents Draw(long trial)
    {
        var losses = new List<EventLoss>();
        sampler(trial, losses, workers.Cancellation);
        return new TrialEvents(losses);
    }
}

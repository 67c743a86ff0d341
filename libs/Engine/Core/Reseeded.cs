namespace ShockPlatform.Engine.Core;

/// <summary>
/// A part of a larger model, with random numbers of its own. Two parts on one seed would share
/// their streams, and move together.
/// </summary>
internal sealed class Reseeded(ILossModel model, ulong salt) : WrappedModel(model)
{
    public override Ability<IEventModel> Events =>
        base.Events.Value is { } events ? new(new OwnEvents(events, salt)) : base.Events;

    public override Ability<ITiltable> Tilting =>
        base.Tilting.Value is { } tilting ? new(new OwnTilts(tilting, salt)) : base.Tilting;

    public override ITrialSampler Sampler(ulong seed) => base.Sampler(seed ^ salt);

    private sealed class OwnEvents(IEventModel events, ulong salt) : IEventModel
    {
        public double DrawsPerTrial => events.DrawsPerTrial;

        public ILargestEvent? Largest => events.Largest;

        public EventSampler Sampler(ulong seed) => events.Sampler(seed ^ salt);
    }

    private sealed class OwnTilts(ITiltable tilting, ulong salt) : ITiltable
    {
        public double LogMoment(double theta) => tilting.LogMoment(theta);

        public Func<ulong, ITrialSampler> Tilted(double theta)
        {
            Func<ulong, ITrialSampler> samplerOf = tilting.Tilted(theta);
            return seed => samplerOf(seed ^ salt);
        }
    }
}

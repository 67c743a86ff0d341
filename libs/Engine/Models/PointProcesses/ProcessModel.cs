using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Models.PointProcesses;

/// <summary>
/// A point process as a loss model. Its totals are another model's, in which times play no part,
/// and its events are its own paths.
/// </summary>
/// <param name="engineUnitOf">That of the totals' model to which a loss belongs.</param>
internal sealed class ProcessModel(
    PointProcess process,
    ILossModel totals,
    Func<DatedLoss, int> engineUnitOf
) : WrappedModel(totals), IEventModel
{
    public override Ability<IEventModel> Events => new(this);

    double IEventModel.DrawsPerTrial => process.DrawsPerPath;

    // Coupled counts take each unit's part of a shared event for an event of its own.
    public ILargestEvent? Largest =>
        process.Coupled is not null && process.Shared.Events > 0
            ? null
            : base.Events.Value?.Largest;

    EventSampler IEventModel.Sampler(ulong seed) =>
        (trial, losses, cancellation) =>
        {
            var path = new List<DatedLoss>();
            process.Draw(seed, trial, path, cancellation);
            int events = 0;
            foreach ((int i, DatedLoss loss) in path.Index())
            {
                bool continues =
                    loss.SharedEvent > 0 && i > 0 && path[i - 1].SharedEvent == loss.SharedEvent;
                events += continues ? 0 : 1;
                losses.Add(
                    new EventLoss(
                        events,
                        loss.Time / process.Horizon,
                        engineUnitOf(loss),
                        loss.Loss
                    )
                );
            }
        };
}

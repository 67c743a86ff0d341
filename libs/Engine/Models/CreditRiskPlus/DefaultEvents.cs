using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Events;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.CreditRiskPlus;

/// <summary>
/// Each default of an obligor or a risk group as an event. Given the factors, defaults are Poisson,
/// so their times are uniform.
/// </summary>
internal sealed class DefaultEvents(CreditRiskPlusModel model) : IEventModel
{
    // Picking an obligor, and a time.
    private const double DrawsPerDefault = 10;

    public double DrawsPerTrial =>
        model.DrawsPerTrial + (DrawsPerDefault * model.Sectors.Sum(sector => sector.Intensity));

    public ILargestEvent Largest =>
        new LargestEventLaw(loss =>
            -Special.ExpMinusOne(model.LogChanceOfNone(sector => sector.Survival(loss)))
        );

    public EventSampler Sampler(ulong seed)
    {
        CreditSampler sampler = model.Defaults(seed);
        return (trial, losses, _) =>
        {
            var defaults = new List<UnitLoss>();
            var joined = new HashSet<int>();
            sampler.Replay(trial, defaults, joined);
            RandomStream times = EventTimes.Stream(seed, trial);
            foreach ((int i, UnitLoss loss) in defaults.Index())
            {
                losses.Add(
                    joined.Contains(i)
                        ? losses[^1] with
                        {
                            Unit = loss.Unit,
                            Loss = loss.Loss,
                        }
                        : new EventLoss(i, times.NextUniform(), loss.Unit, loss.Loss)
                );
            }
        };
    }
}

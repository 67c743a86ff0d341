using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.RiskFactors;

/// <summary>
/// The defaults within the horizon, at their own times. Those at one and the same time are one
/// event.
/// </summary>
internal sealed class DefaultTimeEvents(FactorBook book, LossSize[] sizes, double horizon)
    : IEventModel
{
    // The sampler of the times numbers its streams from 0 on.
    private const long SizeFamily = -1;

    public double DrawsPerTrial => ParetoSampler.Draws(book);

    public ILargestEvent? Largest => null;

    public EventSampler Sampler(ulong seed) =>
        (trial, losses, cancellation) =>
        {
            double[] times =
            [
                .. new ParetoSampler(book, seed).Draw(trial, new double[2 * book.Count]),
            ];
            RandomStream stream = new StreamFamily(seed, SizeFamily).Of(trial);
            IEnumerable<int> defaulted = Enumerable
                .Range(0, book.Count)
                .Where(unit => times[unit] <= horizon);
            foreach (
                (int number, IGrouping<double, int> together) in defaulted
                    .GroupBy(unit => times[unit])
                    .Index()
            )
            {
                foreach (int unit in together)
                {
                    losses.Add(
                        new EventLoss(
                            number,
                            together.Key / horizon,
                            unit,
                            sizes[unit].Sample(1, ref stream, cancellation)
                        )
                    );
                }
            }
        };
}

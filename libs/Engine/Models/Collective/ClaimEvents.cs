using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Events;
using ShockPlatform.Engine.Reinsurance;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>
/// A collective model's claims as events, at uniform times. Annual terms are used up in the order
/// of those times.
/// </summary>
/// <param name="lines">Null if some unit is no line, or the counts are coupled.</param>
internal sealed class ClaimEvents(
    IReadOnlyList<CollectiveUnit> units,
    Line[]? lines,
    ICountCoupling? coupling = null
) : IEventModel
{
    // A claim's time, and its place in the sort.
    private const double DrawsPerClaim = 20;

    public double DrawsPerTrial =>
        units.Sum(unit =>
            CollectiveSampler.Draws(unit)
            + (unit.Frequency.TypicalCount * (DrawsPerClaim + unit.Severity.DrawsFor(1)))
        );

    public ILargestEvent? Largest
    {
        get
        {
            if (lines is null || lines.Any(line => line.Annual is not null))
            {
                return null;
            }

            return lines.SelectMany(line => line.Contagions).Distinct().ToArray() switch
            {
                [] => new LargestEventLaw(loss => ChanceAbove(lines, loss)),
                [var only] => new LargestEventLaw(loss =>
                    only.Expect(value => new Estimate(
                        ChanceAbove(lines.Select(line => line.Given(only, value)), loss),
                        0
                    )).Value
                ),
                _ => null,
            };
        }
    }

    public EventSampler Sampler(ulong seed) =>
        (trial, losses, cancellation) =>
        {
            RandomStream times = EventTimes.Stream(seed, trial);
            int events = 0;
            var sampler = new CollectiveSampler(units, seed, coupling);
            foreach ((int j, double[] claims) in sampler.Claims(trial, cancellation).Index())
            {
                Pay(units[j].Covers, claims, events, ref times, losses);
                events += claims.Length;
            }
        };

    // No claim is above a loss with the probability G(P(claim <= loss)).
    private static double ChanceAbove(IEnumerable<Line> independent, double loss) =>
        -Special.ExpMinusOne(
            independent.Sum(line => line.Frequency.LogGenerating(-line.Claim.Survival(loss)).Real)
        );

    private static void Pay(
        IReadOnlyList<Cover> covers,
        double[] claims,
        int firstEvent,
        ref RandomStream stream,
        List<EventLoss> losses
    )
    {
        var times = new double[claims.Length];
        foreach (ref double time in times.AsSpan())
        {
            time = stream.NextUniform();
        }

        Array.Sort(times);
        var sums = new double[covers.Count];
        for (int i = 0; i < claims.Length; i++)
        {
            int first = losses.Count;
            foreach ((int c, Cover cover) in covers.Index())
            {
                double before = cover.Annual.Of(sums[c]);
                sums[c] += cover.Occurrence.Of(claims[i]);
                Add(
                    new EventLoss(
                        firstEvent + i,
                        times[i],
                        cover.Unit,
                        cover.Annual.Of(sums[c]) - before
                    ),
                    first,
                    losses
                );
            }
        }
    }

    // The covers of one engine unit make one loss.
    private static void Add(EventLoss paid, int firstOfClaim, List<EventLoss> losses)
    {
        if (losses.Count > firstOfClaim && losses[^1].Unit == paid.Unit)
        {
            losses[^1] = paid with { Loss = losses[^1].Loss + paid.Loss };
        }
        else if (paid.Loss > 0)
        {
            losses.Add(paid);
        }
    }
}

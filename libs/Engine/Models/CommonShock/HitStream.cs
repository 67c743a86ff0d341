using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>
/// What one event can do to one unit: each of so many members has a loss with this probability.
/// </summary>
/// <param name="Cell">The unit and shock to which the losses are charged.</param>
/// <param name="Count">All of the unit's members, or 1 for a member picked at random.</param>
internal readonly record struct Hit(
    int Cell,
    int Unit,
    long Count,
    double Probability,
    LossSize Size
)
{
    /// <summary>
    /// For the analytic engine: the hit is this sum of two coupled losses, the second of which is
    /// charged to <see cref="PartnerCell"/>.
    /// </summary>
    public PairSum? Pair { get; init; }

    public int PartnerCell { get; init; }

    public IDiscretisable Claim => Pair ?? (IDiscretisable)Size;

    public bool IsDiscrete => Pair?.IsDiscrete ?? Size.IsDiscrete;

    public bool IsConstant => Pair is null && Size.IsConstant;

    public double AtomMass =>
        Pair switch
        {
            null => Size.AtomMass,
            { IsDiscrete: true } => 1,
            _ => 0,
        };

    /// <summary>The hit, given that it causes no loss off the atoms.</summary>
    public Hit OnAtoms() =>
        IsDiscrete
            ? this
            : this with
            {
                Probability = Probability * AtomMass / (1 - Probability + (Probability * AtomMass)),
                Size = Size.OnAtoms(),
            };
}

/// <summary>
/// A Poisson stream of events, the form to which every kind of trigger reduces. Members are hit
/// independently, or else all by one uniform variable (nested), and then the hits are in order of
/// falling probability.
/// </summary>
/// <param name="Rate">Per year.</param>
/// <param name="Hits">At most one for each unit, none with probability 0.</param>
internal sealed record HitStream(int Shock, double Rate, Hit[] Hits, bool IsNested = false)
{
    /// <summary>Each event is one loss of one member.</summary>
    public bool IsLone => Hits is [{ Count: 1, Probability: 1 }];

    public double LossesPerEvent => Hits.Sum(hit => hit.Count * hit.Probability);

    /// <summary>
    /// A stream of those events alone that can cause a loss, where that is simple.
    /// </summary>
    public static HitStream Of(int shock, double rate, IEnumerable<Hit> hits, bool isNested = false)
    {
        Hit[] possible = [.. hits.Where(hit => hit.Probability > 0)];
        if (possible is [{ Count: 1 } only])
        {
            return new HitStream(shock, rate * only.Probability, [only with { Probability = 1 }]);
        }

        return new HitStream(
            shock,
            rate,
            isNested ? [.. possible.OrderByDescending(hit => hit.Probability)] : possible,
            isNested
        );
    }

    /// <summary>
    /// For a nested stream, the probability that this hit is the last one that an event reaches.
    /// </summary>
    public double LastAt(int index) =>
        Hits[index].Probability - (index + 1 < Hits.Length ? Hits[index + 1].Probability : 0);

    /// <summary>
    /// The same events with no nesting: for a nested stream, one for each set that it can hit.
    /// </summary>
    public IEnumerable<HitStream> Unnested() =>
        !IsNested
            ? [this]
            : Enumerable
                .Range(0, Hits.Length)
                .Where(last => LastAt(last) > 0)
                .Select(last => new HitStream(
                    Shock,
                    Rate * LastAt(last),
                    [.. Hits.Take(last + 1).Select(hit => hit with { Probability = 1 })]
                ));

    /// <summary>The probability that an event hits given, distinct members of these hits.</summary>
    public double ChanceOfAll(params ReadOnlySpan<Hit> hits)
    {
        double chance = 1;
        foreach (Hit hit in hits)
        {
            chance = IsNested ? Math.Min(chance, hit.Probability) : chance * hit.Probability;
        }

        return chance;
    }

    /// <summary>
    /// The probability that an event has a loss that counts, if each of a hit's losses does so with
    /// the given probability.
    /// </summary>
    public double ChanceOfAny(Func<Hit, double> counts)
    {
        double logNone = 0;
        double any = 0;
        for (int i = 0; i < Hits.Length; i++)
        {
            logNone +=
                Hits[i].Count
                * Special.LogOnePlus(
                    -Math.Min(counts(Hits[i]) * (IsNested ? 1 : Hits[i].Probability), 1)
                );
            any -= IsNested ? LastAt(i) * Special.ExpMinusOne(logNone) : 0;
        }

        return IsNested ? any : -Special.ExpMinusOne(logNone);
    }

    /// <summary>The events all of whose losses are on atoms.</summary>
    public IEnumerable<HitStream> OnAtoms()
    {
        if (IsNested && Hits.Any(hit => hit.Size.IsMixed))
        {
            return Unnested().SelectMany(stream => stream.OnAtoms());
        }

        if (!IsNested)
        {
            double logAll = Hits.Sum(hit =>
                hit.Count * Special.LogOnePlus(-hit.Probability * (1 - hit.AtomMass))
            );
            return
            [
                new HitStream(
                    Shock,
                    Rate * Math.Exp(logAll),
                    [.. Hits.Where(hit => hit.AtomMass > 0).Select(hit => hit.OnAtoms())]
                ),
            ];
        }

        double cut = Hits.Where(hit => !hit.IsDiscrete)
            .Select(hit => hit.Probability)
            .FirstOrDefault();
        Hit[] above =
        [
            .. Hits.Where(hit => hit.Probability > cut)
                .Select(hit => hit with { Probability = (hit.Probability - cut) / (1 - cut) }),
        ];
        return [new HitStream(Shock, Rate * (1 - cut), above, IsNested: true)];
    }
}

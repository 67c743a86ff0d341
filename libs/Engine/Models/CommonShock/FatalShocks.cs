using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>A set of units, and the yearly rate of the events that hit just these.</summary>
internal sealed record FatalShock(int[] Units, double Rate);

/// <summary>
/// The equivalent fatal shock model (Lindskog and McNeil, section 3.2), from products and sorted
/// probabilities in place of the paper's alternating sums. A pool counts as hit when any of its
/// members is.
/// </summary>
internal static class FatalShocks
{
    private const double UnitsPerSet = 20.0;

    /// <summary>Proposition 4.</summary>
    public static double Rate(ShockBook book, IReadOnlySet<int> units) =>
        book
            .AllStreams.Where(stream =>
                stream.Hits.Count(hit => units.Contains(hit.Unit)) == units.Count
            )
            .Sum(stream => stream.Rate * ChanceOfExactly(stream, units));

    /// <summary>
    /// About how many sets <see cref="List"/> goes through, with a long one counted as several.
    /// </summary>
    public static double Sets(ShockBook book) =>
        book.Events.Rates.Length
        + book.Active.Sum(stream =>
            stream.Hits.Length
            * (
                stream.IsNested
                    ? stream.Hits.Length
                    : Math.Pow(2, stream.Hits.Count(hit => hit.Probability < 1))
            )
            / UnitsPerSet
        );

    /// <summary>Every set with a positive rate, the highest first.</summary>
    public static IEnumerable<FatalShock> List(ShockBook book)
    {
        var sets = new Dictionary<string, FatalShock>();
        foreach (
            FatalShock shock in book
                .AllStreams.SelectMany(stream => stream.Unnested())
                .SelectMany(Subsets)
                .Where(shock => shock.Units.Length > 0 && shock.Rate > 0)
        )
        {
            string key = string.Join(' ', shock.Units);
            sets[key] = shock with { Rate = shock.Rate + (sets.GetValueOrDefault(key)?.Rate ?? 0) };
        }

        return sets.Values.OrderByDescending(shock => shock.Rate);
    }

    /// <summary>
    /// The Marshall-Olkin probability that each unit has no loss by its time: equation (10).
    /// </summary>
    public static double JointSurvival(ShockBook book, IReadOnlyDictionary<int, double> times)
    {
        CompensatedSum hazard = default;
        foreach (HitStream stream in book.StreamsOn(times.Keys.ToHashSet()))
        {
            // Going back in time, ever more of the units are being watched.
            Hit[] hits = [.. stream.Hits.OrderByDescending(hit => times[hit.Unit])];
            double any = 0;
            for (int i = 0; i < hits.Length; i++)
            {
                any = stream.IsNested
                    ? Math.Max(any, hits[i].Probability)
                    : any + ((1 - any) * Struck(hits[i]).Above);
                hazard.Add(
                    stream.Rate
                        * any
                        * (
                            times[hits[i].Unit]
                            - (i + 1 < hits.Length ? times[hits[i + 1].Unit] : 0)
                        )
                );
            }
        }

        return Math.Exp(-hazard.Value);
    }

    // Below: no member is hit. Above: some member is.
    private static Chance Struck(Hit hit) =>
        Chance.OfLog(hit.Count * Special.LogOnePlus(-hit.Probability));

    private static double ChanceOfExactly(HitStream stream, IReadOnlySet<int> units)
    {
        if (stream.IsNested)
        {
            bool areFirst = stream.Hits.Take(units.Count).All(hit => units.Contains(hit.Unit));
            return areFirst ? stream.LastAt(units.Count - 1) : 0;
        }

        return stream.Hits.Aggregate(1.0, (product, hit) =>
            product * (units.Contains(hit.Unit) ? Struck(hit).Above : Struck(hit).Below)
        );
    }

    private static IEnumerable<FatalShock> Subsets(HitStream stream)
    {
        List<FatalShock> sets =
        [
            new(
                [.. stream.Hits.Where(hit => hit.Probability == 1).Select(hit => hit.Unit)],
                stream.Rate
            ),
        ];
        foreach (Hit hit in stream.Hits.Where(hit => hit.Probability < 1))
        {
            Chance struck = Struck(hit);
            sets =
            [
                .. sets.SelectMany(set =>
                    (FatalShock[])
                        [
                            set with
                            {
                                Rate = set.Rate * struck.Below,
                            },
                            new([.. set.Units, hit.Unit], set.Rate * struck.Above),
                        ]
                ),
            ];
        }

        return sets.Select(set => set with { Units = [.. set.Units.Order()] });
    }
}

using ShockPlatform.Engine.Distributions;

namespace ShockPlatform.Engine.Reinsurance;

/// <summary>How much of one loss some treaties of one stage could recover together.</summary>
internal static class StageOverlap
{
    /// <summary>
    /// The sets of two or more treaties that cover one unit in one stage, by their places.
    /// </summary>
    public static IEnumerable<int[]> Sets(IReadOnlyList<PlacedTreaty> treaties)
    {
        var seen = new HashSet<string>();
        foreach (
            IGrouping<int, int> stage in Enumerable
                .Range(0, treaties.Count)
                .GroupBy(t => treaties[t].Stage)
                .Where(stage => stage.Count() > 1)
        )
        {
            int[] last = [];
            for (int unit = 0; unit < treaties[0].Subject.Length; unit++)
            {
                int[] set = [.. stage.Where(t => treaties[t].Subject[unit])];
                if (set.Length > 1 && !set.SequenceEqual(last) && seen.Add(string.Join(' ', set)))
                {
                    yield return set;
                }

                last = set;
            }
        }
    }

    /// <summary>
    /// Treaties on different sums may each take their greatest share of the same loss.
    /// </summary>
    public static double GreatestShare(IEnumerable<PlacedTreaty> treaties) =>
        OnEachSum(treaties).Sum(payout => payout.GreatestShare());

    /// <summary>Whether some slice of an amount is recovered more than once.</summary>
    public static bool CoverTwice(IEnumerable<PlacedTreaty> treaties) =>
        OnEachSum(treaties).Any(payout => !Payout.Whole.Covers(payout));

    private static IEnumerable<Payout> OnEachSum(IEnumerable<PlacedTreaty> treaties) =>
        Groups(treaties, (a, b) =>
                a.Basis == b.Basis && (a.Basis == Basis.Loss || a.HasSubject(b.Subject))
            )
            .Select(same => Payout.Sum(Groups(same, SeeOneSum).Select(AtMost)));

    private static bool SeeOneSum(PlacedTreaty a, PlacedTreaty b) =>
        a.Layer.IsSameAs(b.Layer) && a.HasSubject(b.Subject);

    // Treaties with one layer may lie above each other in their yearly terms.
    private static Payout AtMost(List<PlacedTreaty> sameLayer)
    {
        var yearly = Payout.Sum(sameLayer.Select(treaty => treaty.Yearly));
        return sameLayer[0].Basis == Basis.Year
            ? yearly.After(sameLayer[0].Layer)
            : sameLayer[0].Layer.Times(yearly.SteepestSlope);
    }

    private static List<List<PlacedTreaty>> Groups(
        IEnumerable<PlacedTreaty> treaties,
        Func<PlacedTreaty, PlacedTreaty, bool> belong
    )
    {
        var groups = new List<List<PlacedTreaty>>();
        foreach (PlacedTreaty treaty in treaties)
        {
            if (groups.Find(group => belong(group[0], treaty)) is { } own)
            {
                own.Add(treaty);
            }
            else
            {
                groups.Add([treaty]);
            }
        }

        return groups;
    }
}

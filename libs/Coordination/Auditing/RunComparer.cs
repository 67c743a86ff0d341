using System.Globalization;
using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Coordination.Auditing;

/// <summary>Which inputs and which figures differ between two runs that succeeded.</summary>
internal static class RunComparer
{
    private const int MostListed = 1000;

    public static RunDifference Compare(
        RunContents before,
        RunContents after,
        CancellationToken cancellation = default
    )
    {
        var difference = new RunDifference
        {
            Inputs = { Inputs(before, after, cancellation).Take(MostListed) },
        };
        bool isSameJob =
            after.Run.ReplayOf == before.Run.Id
            || before.Run.ResultDigest == after.Run.ResultDigest;
        List<FigurePair> listed =
        [
            .. Changes(RunFigures.Totals(before, after)),
            .. Largest(Changes(RunFigures.Contributions(before, after))),
        ];
        difference.Figures.AddRange(
            listed
                .OrderBy(pair => pair.IsWithinErrors)
                .Take(MostListed)
                .Select(pair => pair.Change())
        );
        difference.SameFigures =
            before.Run.ResultDigest == after.Run.ResultDigest && difference.FiguresChanged == 0;
        difference.Agreement = difference switch
        {
            { SameFigures: true } => Agreement.SameBits,
            { FiguresBeyondErrors: 0 } => Agreement.WithinErrors,
            _ => Agreement.Different,
        };
        difference.CanWalk = !isSameJob && RunWalks.CanJoin(before, after);
        return difference;

        // Counts as it goes.
        IEnumerable<FigurePair> Changes(IEnumerable<FigurePair> pairs)
        {
            foreach (FigurePair pair in pairs.Where(pair => !isSameJob || IsComparable(pair)))
            {
                cancellation.ThrowIfCancellationRequested();
                difference.FiguresCompared++;
                if (pair.HasChanged)
                {
                    difference.FiguresChanged++;
                    difference.FiguresBeyondErrors += pair.IsWithinErrors ? 0 : 1;
                    yield return pair;
                }
            }
        }
    }

    // Those that can be listed, largest first, without holding the millions of a large book.
    private static IEnumerable<FigurePair> Largest(IEnumerable<FigurePair> changes)
    {
        var kept = new PriorityQueue<FigurePair, (bool IsBeyond, double Size, int Earliness)>();
        foreach ((int place, FigurePair change) in changes.Index())
        {
            var rank = (!change.IsWithinErrors, change.Distance, -place);
            if (kept.Count < MostListed)
            {
                kept.Enqueue(change, rank);
            }
            else
            {
                kept.EnqueueDequeue(change, rank);
            }
        }

        return kept
            .UnorderedItems.OrderByDescending(item => item.Priority)
            .Select(item => item.Element);
    }

    // A later engine may report more figures of the same job, and choose others for its
    // cross-check.
    private static bool IsComparable(FigurePair pair) =>
        pair.Before is not null
        && (
            pair.After is not null || !pair.Path.StartsWith("crossCheck.", StringComparison.Ordinal)
        );

    private static IEnumerable<InputChange> Inputs(
        RunContents before,
        RunContents after,
        CancellationToken cancellation
    )
    {
        Dictionary<string, string> old = Settings(before),
            now = Settings(after);
        foreach (
            string key in old
                .Keys.Union(now.Keys)
                .Where(key => old.GetValueOrDefault(key) != now.GetValueOrDefault(key))
        )
        {
            yield return new InputChange
            {
                What = key,
                Before = old.GetValueOrDefault(key, ""),
                After = now.GetValueOrDefault(key, ""),
            };
        }

        foreach (InputChange change in TableChanges.Between(before, after, cancellation))
        {
            yield return change;
        }
    }

    private static Dictionary<string, string> Settings(RunContents run)
    {
        var settings = new Dictionary<string, string>
        {
            ["engine"] = $"{run.Run.EngineVersion} {run.Run.EngineCommit}",
            ["asOf"] = run.Run.AsOf,
        };
        foreach (Leaf leaf in MessageLeaves.Of(run.ResolvedJob()))
        {
            settings[leaf.Path] = Convert.ToString(leaf.Value, CultureInfo.InvariantCulture) ?? "";
        }

        return settings;
    }
}

using System.Globalization;
using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Coordination.Auditing;

/// <summary>Which inputs and which figures differ between two runs that succeeded.</summary>
internal static class RunComparer
{
    private const int MostListed = 1000;

    // A figure that states the error 0 still moves in its last bits with the order of a sum.
    private const double Rounding = 1e-12;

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
        List<FigureChange> listed =
        [
            .. Changes(RunFigures.Totals(before, after)),
            .. Largest(Changes(RunFigures.Contributions(before, after))),
        ];
        difference.Figures.AddRange(
            listed.OrderBy(change => !change.BeyondErrors).Take(MostListed)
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
        IEnumerable<FigureChange> Changes(IEnumerable<Pair<Figure>> pairs)
        {
            foreach (Pair<Figure> pair in pairs.Where(pair => !isSameJob || IsComparable(pair)))
            {
                cancellation.ThrowIfCancellationRequested();
                difference.FiguresCompared++;
                if (pair.Before?.Value != pair.After?.Value)
                {
                    FigureChange change = Change(pair);
                    difference.FiguresChanged++;
                    difference.FiguresBeyondErrors += change.BeyondErrors ? 1 : 0;
                    yield return change;
                }
            }
        }
    }

    // Those that can be listed, largest first, without holding the millions of a large book.
    private static IEnumerable<FigureChange> Largest(IEnumerable<FigureChange> changes)
    {
        var kept = new PriorityQueue<FigureChange, (bool IsBeyond, double Size, int Earliness)>();
        foreach ((int place, FigureChange change) in changes.Index())
        {
            kept.Enqueue(
                change,
                (change.BeyondErrors, Math.Abs(change.After - change.Before), -place)
            );
            if (kept.Count > MostListed)
            {
                kept.Dequeue();
            }
        }

        return kept
            .UnorderedItems.OrderByDescending(item => item.Priority)
            .Select(item => item.Element);
    }

    // A later engine may report more figures of the same job, and choose others for its
    // cross-check.
    private static bool IsComparable(Pair<Figure> pair) =>
        pair.Before is not null
        && (
            pair.After is not null || !pair.Name.StartsWith("crossCheck.", StringComparison.Ordinal)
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

    private static FigureChange Change(Pair<Figure> pair)
    {
        (string name, Figure? before, Figure? after) = pair;
        var change = new FigureChange
        {
            Figure = name,
            Error = Math.Max(before?.Error ?? 0, after?.Error ?? 0),
            BeyondErrors = before is null || after is null || !AreWithinErrors(before, after),
        };
        if (before is not null)
        {
            change.Before = before.Value;
        }

        if (after is not null)
        {
            change.After = after.Value;
        }

        return change;
    }

    // Both estimate one true value, so they may lie their two errors apart.
    private static bool AreWithinErrors(Figure before, Figure after)
    {
        double distance = Math.Abs(after.Value - before.Value);
        return double.IsFinite(distance)
            && distance <= before.Error + after.Error + (Rounding * Math.Abs(before.Value));
    }
}

using System.Runtime.InteropServices;
using System.Security.Cryptography;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Coordination.Auditing;

/// <summary>The columns and rows in which two runs' tables differ, as those were parsed.</summary>
internal static class TableChanges
{
    private const int RowsShown = 5;

    public static IEnumerable<InputChange> Between(
        RunContents before,
        RunContents after,
        CancellationToken cancellation
    ) =>
        Tables(before)
            .Zip(Tables(after))
            .Where(pair => pair.First.Digest != pair.Second.Digest)
            .SelectMany(pair =>
                Between(
                    Parsed(before, pair.First),
                    Parsed(after, pair.Second),
                    pair.Second.Name,
                    cancellation
                )
            );

    private static IEnumerable<InputChange> Between(
        ParsedTable before,
        ParsedTable after,
        string name,
        CancellationToken cancellation
    )
    {
        IReadOnlyList<string> oldHeader = before.Header();
        IReadOnlyList<string> newHeader = after.Header();
        string[] common = [.. newHeader.Intersect(oldHeader)];
        if (common.Length < oldHeader.Union(newHeader).Count())
        {
            yield return new InputChange
            {
                What = $"columns of {name}",
                Before = string.Join(", ", oldHeader.Except(common)),
                After = string.Join(", ", newHeader.Except(common)),
            };
        }

        // Equal rows are matched one for one, since a listing may hold the same claim twice. Only
        // their hashes are kept.
        Dictionary<UInt128, int> unmatched = [];
        foreach (string line in before.Lines(common))
        {
            CollectionsMarshal.GetValueRefOrAddDefault(unmatched, Hash(line), out _)++;
        }

        Rows come = Rows.Of(after.Lines(common).Where(line => !TryTake(line)));
        int left = unmatched.Values.Sum();
        var gone = new Rows(
            left,
            [.. before.Lines(common).Where(TryTake).Take(Math.Min(left, RowsShown))]
        );
        yield return new InputChange
        {
            What = $"rows of {name}",
            Before = $"{gone.Count:N0} only here",
            After = $"{come.Count:N0} only here",
        };
        for (int i = 0; i < Math.Max(gone.First.Count, come.First.Count); i++)
        {
            yield return new InputChange
            {
                What = $"a row of {name}",
                Before = gone.First.ElementAtOrDefault(i) ?? "",
                After = come.First.ElementAtOrDefault(i) ?? "",
            };
        }

        bool TryTake(string line)
        {
            UInt128 hash = Hash(line);
            return unmatched.GetValueOrDefault(hash) > 0 && unmatched[hash]-- > 0;
        }

        UInt128 Hash(string line)
        {
            cancellation.ThrowIfCancellationRequested();
            return MemoryMarshal.Read<UInt128>(
                SHA256.HashData(MemoryMarshal.AsBytes(line.AsSpan()))
            );
        }
    }

    private static IEnumerable<ArtifactReference> Tables(RunContents run) =>
        run.Run.Inputs.Where(input => input.Role == ArtifactRole.Table);

    private static ParsedTable Parsed(RunContents run, ArtifactReference file) =>
        new(
            JobIntake
                .TablesIn(run.ResolvedJob())
                .FirstOrDefault(table => table.Digest == file.Digest)
                ?? new Table(),
            run.Fetch(file)
        );

    /// <summary>How many rows there were, and the first few.</summary>
    private sealed record Rows(long Count, List<string> First)
    {
        public static Rows Of(IEnumerable<string> lines)
        {
            long count = 0;
            List<string> first = [];
            foreach (string line in lines)
            {
                if (count++ < RowsShown)
                {
                    first.Add(line);
                }
            }

            return new Rows(count, first);
        }
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Coordination.Auditing;

/// <summary>The columns and rows in which two runs' tables differ, as those were parsed.</summary>
internal static class TableChanges
{
    private const int RowsShown = 5;

    public static IEnumerable<InputChange> Between(RunContents before, RunContents after) =>
        Tables(before)
            .Zip(Tables(after))
            .Where(pair => pair.First.Digest != pair.Second.Digest)
            .SelectMany(pair =>
                Between(Parsed(before, pair.First), Parsed(after, pair.Second), pair.Second.Name)
            );

    private static IEnumerable<InputChange> Between(
        ParsedTable before,
        ParsedTable after,
        string name
    )
    {
        string[] common = [.. after.Header.Intersect(before.Header)];
        if (common.Length < before.Header.Union(after.Header).Count())
        {
            yield return new InputChange
            {
                What = $"columns of {name}",
                Before = string.Join(", ", before.Header.Except(common)),
                After = string.Join(", ", after.Header.Except(common)),
            };
        }

        List<string> gone = Without(before.Lines(common), after.Lines(common));
        List<string> come = Without(after.Lines(common), before.Lines(common));
        yield return new InputChange
        {
            What = $"rows of {name}",
            Before = $"{gone.Count:N0} only here",
            After = $"{come.Count:N0} only here",
        };
        for (int i = 0; i < Math.Min(Math.Max(gone.Count, come.Count), RowsShown); i++)
        {
            yield return new InputChange
            {
                What = $"a row of {name}",
                Before = gone.ElementAtOrDefault(i) ?? "",
                After = come.ElementAtOrDefault(i) ?? "",
            };
        }
    }

    // Equal rows are matched one for one, since a listing may hold the same claim twice.
    private static List<string> Without(IEnumerable<string> rows, IEnumerable<string> others)
    {
        var left = others.CountBy(row => row).ToDictionary();
        return [.. rows.Where(row => left.GetValueOrDefault(row) == 0 || left[row]-- == 0)];
    }

    private static IEnumerable<ArtifactReference> Tables(RunContents run) =>
        run.Run.Inputs.Where(input => input.Role == ArtifactRole.Table);

    private static ParsedTable Parsed(RunContents run, ArtifactReference file) =>
        ParsedTable.Of(
            JobIntake
                .TablesIn(run.ResolvedJob())
                .FirstOrDefault(table => table.Digest == file.Digest)
                ?? new Table(),
            run.Fetch(file)
        );
}

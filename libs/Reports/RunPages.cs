using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Layout;

namespace ShockPlatform.Reports;

/// <summary>Records of runs as tables for a terminal.</summary>
internal static class RunPages
{
    public static void WriteList(ListRunsResponse list, Page page) =>
        page.List(
            "No runs are stored.",
            ["Run", "Started (UTC)", "State", "Name", "As of", "By"],
            list.Runs.Select(run =>
                (string[])
                    [
                        Display.Abridged(run.Id),
                        Display.Time(run.CreateTime),
                        run.Decisions.Count == 0 ? StateOf(run) : Display.Name(run.ApprovalState),
                        run.Name,
                        run.AsOf,
                        run.RequestedBy,
                    ]
            )
        );

    public static void WriteState(Run run, Page page) =>
        page.Line(
            $"Run {run.Id}: "
                + $"{StateOf(run)}{(run.Decisions is [.., var last] ? $", {Display.Name(last.State)} by {last.DecidedBy}" : "")}"
        );

    public static void WriteLineage(Run run, Page page)
    {
        page.Line($"State   {StateOf(run)}{(run.Failure.Length > 0 ? $": {run.Failure}" : "")}");
        WriteOrigin(run, page, []);
    }

    /// <param name="identity">Facts that come first.</param>
    public static void WriteOrigin(Run run, Page page, IEnumerable<Fact> identity)
    {
        string origin = run switch
        {
            { Schedule.Length: > 0 } => $"the schedule {run.Schedule}",
            { ReplayOf.Length: > 0 } => $"a replay of {run.ReplayOf}",
            _ => "",
        };
        string model = run.FitOrigin switch
        {
            null => "",
            { ModelChanged: true } => $"fitted by run {run.FitOrigin.RunId}, and changed since",
            _ => $"fitted by run {run.FitOrigin.RunId}",
        };
        IEnumerable<string> labels = run.Labels.Select(label => $"{label.Key}={label.Value}");
        page.Facts(
            "Lineage",
            [
                .. identity,
                new("Asked", $"by {run.RequestedBy} at {Display.Time(run.CreateTime)} UTC"),
                new("As of", run.AsOf),
                new("Job", run.SavedJob),
                new("From", origin),
                new("Model", model),
                .. (run.FitOrigin?.Data ?? []).Select(table => new Fact(
                    "Data",
                    $"{table.Name}, {table.Digest}"
                )),
                .. run.Decisions.Select(decision => new Fact(
                    "Review",
                    ApprovalPages.Sentence(decision)
                )),
                new("Labels", string.Join(", ", labels.Order(StringComparer.Ordinal))),
                new("Engine", $"{run.EngineVersion}, commit {run.EngineCommit}"),
                new("Seed", $"{run.Seed}"),
            ]
        );
        page.Show(
            new Table<ArtifactReference>("Inputs", run.Inputs)
                .Text("Input", input =>
                    $"{(input.Role == ArtifactRole.ResolvedJob ? "the resolved job" : input.Name)} ({input.Size:N0} bytes)"
                )
                .Text("SHA-256", input => input.Digest)
        );
        ApprovalPages.WriteAuthors(run, page);
    }

    private static string StateOf(Run run) => run.Queued ? "queued" : Display.Name(run.State);
}

using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>The audit log and verifications as text for a terminal.</summary>
internal static class AuditPages
{
    public static void Write(ListAuditEntriesResponse list, Page page) =>
        page.List(
            "The audit log has no such entries.",
            ["Entry", "Time (UTC)", "Who", "Did", "What", "Detail"],
            list.Entries.Select(entry =>
                (string[])
                    [
                        $"{entry.Sequence}",
                        Display.Time(entry.Time),
                        entry.Actor,
                        entry.Action,
                        Display.Abridged(entry.Subject),
                        Display.Abridged(entry.Detail),
                    ]
            )
        );

    public static void Write(Verification report, Page page)
    {
        foreach (string problem in report.Problems)
        {
            page.Line(problem);
        }

        string counts =
            $"{Display.Count(report.Runs, "run")}, "
            + $"{Display.Count(report.Artifacts, "artifact")} and {report.Entries:N0} of the "
            + "audit log's entries";
        page.Line(
            report.Sound
                ? $"Sound: {counts} were checked."
                : $"BROKEN: {Display.Count(report.Problems.Count, "problem")} in {counts}."
        );
    }
}

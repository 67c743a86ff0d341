using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>The audit log, verifications and differences as text for a terminal.</summary>
internal static class AuditPages
{
    private const int FiguresShown = 40;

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
                        entry.Subject,
                        entry.Detail,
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

    public static void Write(RunDifference difference, Page page)
    {
        page.List(
            "The inputs are the same.",
            ["Input", "before", "after"],
            difference.Inputs.Select(change => (string[])[change.What, change.Before, change.After])
        );
        page.Line();
        page.Line(Verdict(difference));
        if (difference.Figures.Count > 0)
        {
            page.Table(
                [
                    "Figure",
                    "before",
                    "after",
                    "change",
                    "relative",
                    "stated error",
                    "within errors",
                ],
                difference.Figures.Take(FiguresShown).Select(Row)
            );
        }

        if (difference.Figures.Count > FiguresShown)
        {
            page.Line($"These are the first {FiguresShown}. --format json gives up to 1,000.");
        }
    }

    private static string Verdict(RunDifference difference)
    {
        string changed =
            $"{difference.FiguresChanged:N0} of "
            + $"{difference.FiguresCompared:N0} figures have other values";
        return difference switch
        {
            { SameFigures: true } =>
                $"All {difference.FiguresCompared:N0} figures are the same, bit for bit.",
            { FiguresChanged: 0 } => "The results agree within their errors. All "
                + $"{difference.FiguresCompared:N0} figures have the same values, and only "
                + "stated errors differ.",
            { Agreement: Agreement.WithinErrors } =>
                $"The results agree within their errors, but not bit for bit. {changed}.",
            _ => $"The results differ. {changed}, and "
                + $"{difference.FiguresBeyondErrors:N0} of them are beyond their "
                + "errors.",
        };
    }

    private static string[] Row(FigureChange change)
    {
        bool hasBoth = change.HasBefore && change.HasAfter;
        double by = change.After - change.Before;
        return
        [
            change.Figure,
            change.HasBefore ? Display.Amount(change.Before, change.Before) : "",
            change.HasAfter ? Display.Amount(change.After, change.After) : "",
            hasBoth ? $"{by:G4}" : "",
            hasBoth && change.Before != 0 ? $"{by / Math.Abs(change.Before):G2}" : "",
            Display.Error(new Figure { Error = change.Error }),
            change.BeyondErrors ? "NO" : "yes",
        ];
    }
}

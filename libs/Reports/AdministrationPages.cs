using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>The catalog and schedules as tables for a terminal.</summary>
internal static class AdministrationPages
{
    public static void Write(CatalogEntry entry, Page page) =>
        page.Line($"Saved as {entry.Name}@{entry.Version}, with the SHA-256 {entry.Digest}.");

    public static void Write(ListEntriesResponse list, Page page) =>
        page.List(
            "Nothing is saved.",
            ["Name", "As of", "Saved (UTC)", "By", "Bytes", "SHA-256"],
            list.Entries.Select(entry =>
                (string[])
                    [
                        $"{entry.Name}@{entry.Version}",
                        entry.AsOf,
                        Display.Time(entry.SaveTime),
                        entry.SavedBy,
                        $"{entry.Size:N0}",
                        Display.Abridged(entry.Digest),
                    ]
            )
        );

    public static void Write(Schedule schedule, Page page) =>
        Write(new ListSchedulesResponse { Schedules = { schedule } }, page);

    public static void Write(ListSchedulesResponse list, Page page) =>
        page.List(
            "There are no schedules.",
            ["Schedule", "Job", "Owner", "Cron", "Zone", "If missed", "Next (UTC)", "Last firing"],
            list.Schedules.Select(schedule =>
                (string[])
                    [
                        schedule.Name,
                        schedule.Job,
                        schedule.Owner,
                        schedule.WorkingDay == 0
                            ? schedule.Cron
                            : $"{schedule.Cron}, working day {schedule.WorkingDay}",
                        schedule.TimeZone,
                        Display.Name(schedule.Missed),
                        Next(schedule),
                        schedule.LastFiring is { } last ? $"{last.AsOf}: {Outcome(last)}" : "",
                    ]
            )
        );

    public static void Write(DisownSchedulesResponse disowned, Page page)
    {
        string names = string.Join(", ", disowned.Schedules.Select(schedule => schedule.Name));
        page.Line(
            names.Length == 0 ? "They own no schedule in this workspace." : $"Disowned: {names}."
        );
        if (disowned.Elsewhere > 0)
        {
            page.Line(
                $"Disowned in other workspaces: {Display.Count(disowned.Elsewhere, "schedule")}."
            );
        }
    }

    public static void Write(Firing firing, Page page) =>
        Write(new ListFiringsResponse { Firings = { firing } }, page);

    public static void Write(ListFiringsResponse list, Page page)
    {
        page.List(
            "There are no firings.",
            ["Due (UTC)", "As of", "Outcome", "Run"],
            list.Firings.Select(firing =>
                (string[])
                    [
                        Display.Time(firing.DueTime),
                        firing.AsOf,
                        Outcome(firing),
                        Display.Abridged(firing.RunId),
                    ]
            )
        );
        foreach (
            Firing firing in list.Firings.Where(firing =>
                firing.Failure.Length + firing.Note.Length > 0
            )
        )
        {
            page.Paragraph(
                $"{Display.Time(firing.DueTime)}: {$"{firing.Failure} {firing.Note}".Trim()}"
            );
        }
    }

    private static string Next(Schedule schedule) =>
        schedule switch
        {
            { Retired: true } => "retired",
            { Paused: true } => "paused",
            _ => Display.Time(schedule.NextFiring?.DueTime),
        };

    private static string Outcome(Firing firing) =>
        firing switch
        {
            { Outcome: FiringOutcome.Unspecified } => "to come",
            { Outcome: FiringOutcome.Failed } => "FAILED",
            { RunState: RunState.Failed } => $"{Display.Name(firing.Outcome)}, run FAILED",
            { RunState: RunState.Unspecified } => Display.Name(firing.Outcome),
            _ => $"{Display.Name(firing.Outcome)}, run {Display.Name(firing.RunState)}",
        };
}

using Google.Protobuf;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports;
using ShockPlatform.Reports.Words;

namespace ShockPlatform.Coordination.Auditing;

/// <summary>
/// Names a comparison's inputs and figures as a report does, in place of their paths.
/// </summary>
internal static class DifferenceTitles
{
    public static RunDifference InWords(
        this RunDifference difference,
        RunContents before,
        RunContents after
    )
    {
        var earlier = new Side(before, difference);
        var later = new Side(after, difference);
        RunDifference worded = difference.Clone();
        worded.Inputs.Clear();

        // A setting that is empty in one run and absent from the other says nothing.
        worded.Inputs.AddRange(
            difference
                .Inputs.Select(change => InWords(change, earlier, later))
                .Where(change => change.Before.Length + change.After.Length > 0)
        );
        foreach (FigureChange change in worded.Figures)
        {
            change.Figure = later.TitleOf(change.Figure)
                ?? earlier.TitleOf(change.Figure)
                ?? FigureWords.OfContribution(change.Figure);
        }

        return worded;
    }

    private static InputChange InWords(InputChange change, Side earlier, Side later)
    {
        Route? before = earlier.Settings.GetValueOrDefault(change.What);
        Route? after = later.Settings.GetValueOrDefault(change.What);
        return new InputChange
        {
            What = (after ?? before) is { } setting
                ? SettingWords.PlaceOf(setting)
                : Display.Sentence(Display.Words(change.What)),
            Before = ValueOf(before) ?? change.Before,
            After = ValueOf(after) ?? change.After,
        };
    }

    // A number keeps all its digits, since the last may be the one that changed.
    private static string? ValueOf(Route? setting) =>
        setting?.Value is Enum or bool ? SettingWords.Of(setting.Value) : null;

    /// <summary>Where one run has the settings and figures that the comparison lists.</summary>
    private sealed class Side
    {
        private readonly Job job;
        private readonly Dictionary<string, Route> figures;

        public Side(RunContents run, RunDifference difference)
        {
            job = run.ResolvedJob();
            Settings = Find(job, [.. difference.Inputs.Select(change => change.What)]);
            figures = Find(
                RunFigures.WithoutContributions(run),
                [.. difference.Figures.Select(change => change.Figure)]
            );
        }

        public Dictionary<string, Route> Settings { get; }

        public string? TitleOf(string path) =>
            figures.TryGetValue(path, out Route? figure) ? FigureWords.Of(figure, job) : null;

        private static Dictionary<string, Route> Find(IMessage message, HashSet<string> paths) =>
            MessageLeaves
                .Of(message)
                .Where(leaf => paths.Contains(leaf.Path))
                .DistinctBy(leaf => leaf.Path)
                .ToDictionary(leaf => leaf.Path, leaf => leaf.Route);
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Running;

namespace ShockPlatform.Cli;

/// <summary>
/// One line on a terminal, drawn only once the work has lasted long enough to wonder about, and
/// wiped at the end.
/// </summary>
internal sealed class ProgressBar : IDisposable
{
    private const int Width = 30;
    private const double SecondsPerFrame = 0.1;

    private readonly Lock drawing = new();
    private readonly TextWriter error;
    private readonly long startedAt = Environment.TickCount64;
    private Timer? timer;
    private Stage stage = new("", null);
    private int drawnLength;

    public ProgressBar(Terminal terminal)
    {
        error = terminal.Error;
        timer = terminal.ShowsProgress
            ? new Timer(
                _ => Draw(),
                null,
                TimeSpan.FromSeconds(1),
                TimeSpan.FromSeconds(SecondsPerFrame)
            )
            : null;
    }

    /// <param name="share">From 0 to 1, or null if it is not known.</param>
    public void Show(string label, double? share = null) => stage = new Stage(label, share);

    public void Show(RunProgress progress) => Show(Label(progress.Kind), progress.Share);

    public void Dispose()
    {
        lock (drawing)
        {
            timer?.Dispose();
            timer = null;
            error.Write(drawnLength > 0 ? $"\r{new string(' ', drawnLength + 2)}\r" : "");
            drawnLength = 0;
        }
    }

    private static string Label(StepKind kind) =>
        kind switch
        {
            StepKind.Analyse => "Computing the distribution",
            StepKind.Simulate or StepKind.SimulateScenario => "Simulating",
            StepKind.Merge or StepKind.MergeScenario => "Merging the trials",
            StepKind.Calibrate or StepKind.JoinFit => "Fitting",
            StepKind.Refit => "Refitting",
            StepKind.SolveVariants or StepKind.Capital => "Taking each part alone",
            StepKind.Allocate => "Replaying the tail",
            _ => "Comparing",
        };

    private void Draw()
    {
        (string label, double? share) = stage;
        long elapsed = Environment.TickCount64 - startedAt;
        string bar = share is { } done
            ? $"[{new string('#', (int)(Math.Clamp(done, 0, 1) * Width)), -Width}] "
                + $"{100 * done, 3:0}%"
            : $"[{"###".PadLeft(3 + (int)(elapsed / 100 % (Width - 2))), -Width}]";
        lock (drawing)
        {
            if (timer is not null)
            {
                string line = $"{label, -26} {bar} {elapsed / 1000} s".PadRight(drawnLength);
                drawnLength = line.Length;
                error.Write($"\r{line}");
            }
        }
    }

    private sealed record Stage(string Label, double? Share);
}

using ShockPlatform.Reports;

namespace ShockPlatform.Cli;

/// <summary>Where a command writes, and how it learns that it should stop.</summary>
/// <param name="Output">Results only.</param>
/// <param name="Error">Progress, warnings and errors.</param>
internal sealed record Terminal(
    TextWriter Output,
    TextWriter Error,
    bool ShowsProgress,
    CancellationToken Cancellation
)
{
    public TextPage Page => new(Output);

    public void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            Error.WriteLine($"warning: {Display.Text(warning)}");
        }
    }
}

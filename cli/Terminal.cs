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

    public Messages Messages { get; } = new(Error);

    public void Warn(IEnumerable<string> warnings) => Messages.Write(Remarks.Of([.. warnings], []));
}

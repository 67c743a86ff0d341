using System.CommandLine;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Auditing;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Running;
using ShockPlatform.Reports;

namespace ShockPlatform.Cli.Commands;

/// <summary>
/// It computes here even when the run is a server's, so the check does not rest on that server.
/// </summary>
internal sealed class ReplayCommand : StoreCommand
{
    public ReplayCommand(Terminal terminal)
        : base(
            "replay",
            "Computes a run again from its stored inputs alone, and compares every figure.",
            terminal
        )
    {
        Argument<string> subject = Takes(
            "RUN",
            "A run's id, the start of one, or the file of an exported run."
        );
        var withinErrors = new Option<bool>("--within-errors")
        {
            Description =
                "Also succeeds if the bits differ, as long as every figure is within its errors.",
        };
        Add(withinErrors);
        SetAction(parsed =>
        {
            string name = parsed.GetRequiredValue(subject);
            using Bundle? bundle =
                File.Exists(name) || name.EndsWith(".zip", StringComparison.Ordinal)
                    ? VerifyCommand.OpenBundle(name)
                    : null;
            using Session? session = bundle is null
                ? Store.Open(parsed, terminal.Cancellation)
                : null;
            RunContents original = bundle?.Contents ?? session!.Contents(session.RunId(name));
            RunContents again = Replay(original);
            RunDifference difference = RunComparer.Compare(original, again);
            Format.Print(
                difference,
                (_, page) => DifferencePage.Write(difference.InWords(original, again), page),
                parsed,
                terminal
            );
            bool isAccepted =
                difference.SameFigures
                || (
                    difference.Agreement == Agreement.WithinErrors && parsed.GetValue(withinErrors)
                );
            return isAccepted ? 0 : ShockCommand.Failed;
        });
    }

    private RunContents Replay(RunContents original)
    {
        if (original.Run.State != RunState.Succeeded)
        {
            throw new InvalidDataException(
                $"Run {original.Run.Id} has no result to compare with: its state "
                    + $"is {Display.Name(original.Run.State)}."
            );
        }

        using var progress = new ProgressBar(Terminal);
        var workers = new Workers(Environment.ProcessorCount, Terminal.Cancellation);
        RunOutputs outputs;
        try
        {
            outputs = JobRun
                .Replaying(original.Run, original.Fetch, workers)
                .Compute(workers, new RunObserver { Progress = progress.Show });
        }
        catch (BadInputException refusal)
        {
            throw new InvalidDataException(
                $"This version refuses the stored job. {refusal.Message}",
                refusal
            );
        }

        Run again = original.Run.Clone();
        (again.EngineVersion, again.EngineCommit) = (EngineBuild.Version, EngineBuild.Commit);
        again.ReplayOf = original.Run.Id;
        again.ResultDigest = outputs.Result.Parse(Result.Parser).ResultDigest;
        return RunContents.Of(again, outputs, original.Fetch);
    }
}

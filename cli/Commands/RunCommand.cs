using System.CommandLine;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Cli.Commands;

internal sealed class RunCommand : Command
{
    private readonly Terminal terminal;
    private readonly JobOptions job;
    private readonly CountOption threads = new("--threads", 1, 1024, "Default: one for each processor. The figures do not depend on it.");
    private readonly FormatOption format = new();
    private readonly OutOption folder = new();
    private readonly StoreOption store = new();
    private readonly Option<bool> noStore = new("--no-store") { Description = "Keeps no record of the run." };

    public RunCommand(Terminal terminal)
        : base("run", "Computes a job's figures, and stores them with their inputs.")
    {
        this.terminal = terminal;
        job = new JobOptions(this);
        foreach (Option option in (Option[])[threads, format, folder, store, noStore])
        {
            Add(option);
        }

        Validators.Add(result =>
        {
            if (result.GetResult(store) is not null && result.GetResult(noStore) is { Implicit: false })
            {
                result.AddError("Give only one of --store and --no-store.");
            }
        });
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(terminal.Cancellation);
        var workers = new Workers(parsed.GetValue(threads) ?? Environment.ProcessorCount, stop.Token);
        using var progress = new ProgressBar(terminal);
        using RunRecorder? recorder = parsed.GetValue(noStore) ? null : new RunRecorder(store.Directory(parsed), stop);
        progress.Show("Reading the job");
        JobFile file = job.Read(parsed);
        ResolvedJob resolved = file.Resolve(workers with { Cancellation = terminal.Cancellation });
        string? directory = folder.Prepare(parsed, file.Paths);

        recorder?.Begin(file.Artifact, resolved);
        var run = new LocalRun(resolved, workers, progress.Show);
        RunOutputs outputs = Compute(run, recorder);
        Result result = outputs.Result.Parse(Result.Parser);
        result.RunId = recorder?.RunId ?? "";
        recorder?.Succeed(run.Steps, outputs, result.ResultDigest);

        // The figures are printed even if they cannot be written or stored.
        try
        {
            progress.Show("Saving the results");
            if (directory is not null)
            {
                OutOption.Write(directory, result, outputs, workers with { Cancellation = terminal.Cancellation });
            }

            recorder?.Wait();
        }
        finally
        {
            result.RunId = recorder?.IsStored() == true ? result.RunId : "";
            progress.Dispose();
            format.Print(result, parsed, terminal);
            terminal.Warn(job.Unused(parsed, resolved.Job.Method));
        }
    }

    private static RunOutputs Compute(LocalRun run, RunRecorder? recorder)
    {
        try
        {
            return run.Run();
        }
        catch (Exception failure) when (recorder is not null)
        {
            recorder.Fail(run.Steps, failure);
            recorder.Wait();
            throw;
        }
    }
}

using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Sqlite;
using ShockPlatform.Pipeline;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Cli;

/// <summary>Writes one run to the embedded store on another thread, so that opening it and storing the inputs cost the run no time.</summary>
internal sealed class RunRecorder : IDisposable
{
    private readonly CancellationTokenSource stop;
    private readonly Task<RunLedger> ledger;
    private Task writing;

    /// <param name="stop">Is cancelled if the store fails, since the run could then not be kept.</param>
    public RunRecorder(string directory, CancellationTokenSource stop)
    {
        this.stop = stop;
        writing = ledger = Task.Factory.StartNew(() => new RunLedger(EmbeddedStore.Open(directory)), TaskCreationOptions.LongRunning);
    }

    public string RunId { get; } = Guid.NewGuid().ToString();

    public void Begin(Artifact jobFile, ResolvedJob job)
    {
        Artifact[] inputs = [jobFile, job.Artifact, .. job.Tables];
        Run run = RunRecords.Start(RunId, Environment.UserName, job.Job, inputs.Select(input => input.Reference));
        Then(opened => opened.Begin(run, BytesOf(inputs)));
    }

    public void Succeed(IReadOnlyList<StepRecord> steps, RunOutputs outputs, string resultDigest)
    {
        Run run = Ended(RunState.Succeeded, steps);
        run.ResultDigest = resultDigest;
        Then(opened =>
        {
            run.Outputs.AddRange(outputs.All.Select(output => output.Reference));
            opened.End(run, BytesOf(outputs.All));
        });
    }

    public void Fail(IReadOnlyList<StepRecord> steps, Exception failure)
    {
        Run run = Ended(failure is OperationCanceledException ? RunState.Cancelled : RunState.Failed, steps);
        run.Failure = run.State == RunState.Failed ? ShockCommand.Explain(failure) : "";
        Then(opened => opened.End(run, BytesOf([])));
    }

    /// <summary>Waits for all that is to be written, and throws if the store failed.</summary>
    public void Wait() => writing.GetAwaiter().GetResult();

    /// <summary>Waits likewise, and says whether the store took it all.</summary>
    public bool IsStored()
    {
        Task.WaitAny(writing);
        return writing.IsCompletedSuccessfully;
    }

    public void Dispose() => IsStored();

    private Run Ended(RunState state, IReadOnlyList<StepRecord> steps)
        => new() { Id = RunId, State = state, EndTime = Timestamp.FromDateTime(DateTime.UtcNow), Steps = { steps } };

    private static Func<ArtifactReference, ReadOnlyMemory<byte>> BytesOf(IReadOnlyList<Artifact> artifacts)
        => reference => artifacts.First(artifact => artifact.Digest == reference.Digest).Bytes;

    private void Then(Action<RunLedger> write) => writing = writing.ContinueWith(
        before =>
        {
            try
            {
                before.GetAwaiter().GetResult();
                write(ledger.Result);
            }
            catch
            {
                stop.Cancel();
                throw;
            }
        },
        CancellationToken.None,
        TaskContinuationOptions.LongRunning,
        TaskScheduler.Default);
}

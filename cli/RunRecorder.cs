using Google.Protobuf.WellKnownTypes;
using Microsoft.EntityFrameworkCore;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Sqlite;
using ShockPlatform.Pipeline;

namespace ShockPlatform.Cli;

/// <summary>Writes one run to the embedded store on another thread, so that opening it and storing the inputs cost the run no time.</summary>
internal sealed class RunRecorder : IDisposable
{
    private readonly CancellationTokenSource stop;
    private readonly Task<LedgerDatabase> database;
    private Task writing;

    /// <param name="stop">Is cancelled if the store fails, since the run could then not be kept.</param>
    public RunRecorder(string directory, CancellationTokenSource stop)
    {
        this.stop = stop;
        writing = database = Task.Factory.StartNew(() => EmbeddedStore.Open(directory), TaskCreationOptions.LongRunning);
    }

    public string RunId { get; } = Guid.NewGuid().ToString();

    /// <summary>Waits until it is open.</summary>
    public LedgerDatabase Database => database.GetAwaiter().GetResult();

    public void Begin(Run run, IReadOnlyList<Artifact> inputs) => Then(inputs, context => context.BeginRun(run, run.RequestedBy));

    public void Succeed(IReadOnlyList<StepRecord> steps, RunOutputs outputs, string resultDigest)
        => End(new Run { State = RunState.Succeeded, ResultDigest = resultDigest, Steps = { steps } }, outputs.All);

    public void Fail(IReadOnlyList<StepRecord> steps, Exception failure) => End(
        failure is OperationCanceledException
            ? new Run { State = RunState.Cancelled, Steps = { steps } }
            : new Run { State = RunState.Failed, Failure = ShockCommand.Explain(failure), Steps = { steps } },
        []);

    /// <summary>Waits for all that is to be written, and throws if the store failed.</summary>
    public void Wait()
    {
        try
        {
            writing.GetAwaiter().GetResult();
        }
        catch (DbUpdateException) when (Database.Read(context => context.FindRun(RunId))?.State == RunState.Cancelled)
        {
            throw new StoreException($"Run {RunId} was cancelled in the store while it ran, so its result is not kept.");
        }
    }

    /// <summary>Waits likewise, and says whether the store took it all.</summary>
    public bool IsStored()
    {
        Task.WaitAny(writing);
        return writing.IsCompletedSuccessfully;
    }

    public void Dispose() => IsStored();

    private void End(Run run, IReadOnlyList<Artifact> outputs)
    {
        run.Id = RunId;
        run.EndTime = Timestamp.FromDateTime(DateTime.UtcNow);
        Then(outputs, context =>
        {
            run.Outputs.AddRange(outputs.Select(output => output.Reference));
            run.Steps.ToList().ForEach(step => context.AddStep(RunId, step));
            context.EndRun(run, Environment.UserName);
        });
    }

    private void Then(IReadOnlyList<Artifact> artifacts, Action<LedgerContext> record) => writing = writing.ContinueWith(
        before =>
        {
            try
            {
                before.GetAwaiter().GetResult();
                Database.Write(context =>
                {
                    artifacts.ToList().ForEach(artifact => context.PutArtifact(artifact.Digest, artifact.Bytes));
                    record(context);
                });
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

using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Approving;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Sqlite;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Running;

namespace ShockPlatform.Cli;

/// <summary>
/// Writes one run to the embedded store on another thread, so that opening it and storing the
/// inputs cost the run no time. It compresses nothing, since the user waits for that.
/// </summary>
internal sealed class RunRecorder : IDisposable
{
    private readonly CancellationTokenSource stop;
    private readonly Task<EmbeddedConnection> opening;
    private Task writing;
    private Task<IEnumerable<InputAuthor>> authors = Task.FromResult<IEnumerable<InputAuthor>>([]);

    /// <param name="stop">
    /// Is cancelled if the store fails, since the run could then not be kept.
    /// </param>
    public RunRecorder(Func<EmbeddedConnection> open, CancellationTokenSource stop)
    {
        this.stop = stop;
        writing = opening = Task.Factory.StartNew(open, TaskCreationOptions.LongRunning);
    }

    public string RunId { get; } = Guid.NewGuid().ToString();

    public void Begin(Run run, IReadOnlyList<Artifact> inputs)
    {
        Then(inputs, store =>
        {
            run.Authors.AddRange(InputAuthors.Find(store, run));
            store.BeginRun(run, run.RequestedBy);
        });
        authors = writing.ContinueWith<IEnumerable<InputAuthor>>(
            begun => begun.IsCompletedSuccessfully ? run.Authors : [],
            TaskScheduler.Default
        );
    }

    /// <summary>
    /// Waits until the run has begun in the store. There are none if that failed.
    /// </summary>
    public IEnumerable<InputAuthor> Authors() => authors.GetAwaiter().GetResult();

    /// <param name="record">With what it takes from its result.</param>
    public void Succeed(Run record, IReadOnlyList<StepRecord> steps, RunOutputs outputs) =>
        End(
            new Run
            {
                State = RunState.Succeeded,
                ResultDigest = record.ResultDigest,
                Method = record.Method,
                PlannedMethod = record.PlannedMethod,
                Steps = { steps },
            },
            outputs.All
        );

    public void Fail(IReadOnlyList<StepRecord> steps, Exception failure) =>
        End(
            failure is OperationCanceledException
                ? new Run { State = RunState.Cancelled, Steps = { steps } }
                : new Run
                {
                    State = RunState.Failed,
                    Failure = ShockCommand.Explain(failure),
                    Steps = { steps },
                },
            []
        );

    /// <summary>Waits for all that is to be written, and throws if the store failed.</summary>
    public void Wait() => writing.GetAwaiter().GetResult();

    /// <summary>Waits likewise, and says whether the store took it all.</summary>
    public bool IsStored()
    {
        Task.WaitAny(writing);
        return writing.IsCompletedSuccessfully;
    }

    public void Dispose()
    {
        IsStored();
        if (opening.IsCompletedSuccessfully)
        {
            opening.Result.Dispose();
        }
    }

    private void End(Run run, IReadOnlyList<Artifact> outputs)
    {
        run.Id = RunId;
        run.EndTime = Timestamp.FromDateTime(DateTime.UtcNow);
        Then(outputs, store =>
        {
            if (store.HasEnded(RunId))
            {
                throw new StoreException(
                    $"Run {RunId} was cancelled in the store while it ran, "
                        + "so its result is not kept."
                );
            }

            run.Workspace = store.Workspace;
            run.Outputs.AddRange(outputs.Select(output => output.Reference));
            run.Steps.ToList().ForEach(step => store.AddStep(RunId, step));
            store.EndRun(run, Environment.UserName);
        });
    }

    private void Then(IReadOnlyList<Artifact> artifacts, Action<EmbeddedConnection> record) =>
        writing = writing.ContinueWith(
            before =>
            {
                try
                {
                    before.GetAwaiter().GetResult();
                    EmbeddedConnection store = opening.Result;
                    store.Write(
                        () =>
                        {
                            foreach (Artifact artifact in artifacts)
                            {
                                store.PutArtifact(artifact.Digest, artifact.Bytes, Packing.None);
                            }

                            record(store);
                        },
                        artifacts.Sum(artifact => (long)artifact.Bytes.Length)
                    );
                }
                catch
                {
                    stop.Cancel();
                    throw;
                }
            },
            CancellationToken.None,
            TaskContinuationOptions.LongRunning,
            TaskScheduler.Default
        );
}

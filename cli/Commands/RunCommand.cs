using System.Collections.Concurrent;
using System.CommandLine;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Auditing;
using ShockPlatform.Coordination.Catalog;
using ShockPlatform.Coordination.Runs;
using ShockPlatform.Ledger;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Running;

namespace ShockPlatform.Cli.Commands;

internal sealed class RunCommand : Command, INativeVerb
{
    private readonly Terminal terminal;
    private readonly JobOptions job;
    private readonly StoreOptions store;
    private readonly CountOption threads = new(
        "--threads",
        1,
        1024,
        "Default: one for each processor. The figures do not depend on it."
    );
    private readonly FormatOption format = new();
    private readonly OutOption folder = new();
    private readonly Option<bool> noStore = new("--no-store")
    {
        Description = "Keeps no record of the run.",
    };
    private readonly Option<string> asOf = new("--as-of")
    {
        HelpName = "YYYY-MM-DD",
        Description = "The date that the figures stand for, kept with the run.",
    };
    private readonly Option<string> requestId = new("--request-id")
    {
        HelpName = "ID",
        Description = "With a server: the same id again gives the same run, not a second one.",
    };
    private readonly Option<bool> detach = new("--detach")
    {
        Description = "With a server: prints the run's id and does not wait.",
    };

    public RunCommand(Terminal terminal)
        : base("run", "Computes a job's figures, and stores them with their inputs.")
    {
        this.terminal = terminal;
        job = new JobOptions(this);
        store = new StoreOptions(this, noStore);
        Add(new MessagesOption());
        foreach (
            Option option in (Option[])[noStore, threads, format, folder, asOf, requestId, detach]
        )
        {
            Add(option);
        }

        SetAction(parsed =>
        {
            using var progress = new ProgressBar(terminal);
            progress.Show("Reading the job");
            if (!parsed.GetValue(noStore) && store.Server(parsed) is not null)
            {
                RunThere(parsed, progress);
            }
            else
            {
                RunHere(parsed, progress);
            }
        });
    }

    public bool RunsNatively(ParseResult parsed) =>
        parsed.GetValue(noStore) || store.IsPlain(parsed);

    private void RunThere(ParseResult parsed, ProgressBar progress)
    {
        JobFile file = job.Read(parsed);
        using Session session = store.Open(parsed, terminal.Cancellation);
        string? directory = null;
        Run run = file.Send(session, input =>
        {
            directory = folder.Prepare(parsed, file.Paths);
            var request = new SubmitRunRequest
            {
                Input = input,
                AsOf = parsed.GetValue(asOf) ?? "",
                RequestId = parsed.GetValue(requestId) ?? Guid.NewGuid().ToString(),
            };
            return session.Runs((runs, options) => runs.SubmitRunAsync(request, options));
        });
        terminal.Warn(run.Warnings);
        if (parsed.GetValue(detach))
        {
            progress.Dispose();
            format.Print(run, (started, page) => page.Line(started.Id), parsed, terminal);
            return;
        }

        progress.Show("Waiting for a worker");
        RemoteRun.Follow(session, run.Id, progress);
        Result result = session.Runs(
            (runs, options) => runs.GetResultAsync(new GetResultRequest { Id = run.Id }, options)
        );
        Deliver(
            result,
            () => session.Contents(run.Id).Run,
            parsed,
            progress,
            () =>
            {
                if (directory is not null)
                {
                    OutOption.Write(
                        directory,
                        session.Contents(run.Id),
                        result,
                        file.Paths,
                        Workers(parsed, terminal.Cancellation)
                    );
                }
            }
        );
    }

    private void RunHere(ParseResult parsed, ProgressBar progress)
    {
        if (parsed.GetValue(detach) || parsed.GetValue(requestId) is not null)
        {
            throw new BadInputException(
                new Fault(
                    "shock",
                    0,
                    parsed.GetValue(detach) ? detach.Name : requestId.Name,
                    "only applies with --server."
                )
            );
        }

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(terminal.Cancellation);
        using RunRecorder? recorder = parsed.GetValue(noStore)
            ? null
            : new RunRecorder(() => store.Connect(parsed), stop);
        string date = Submitter.CheckedAsOf(parsed.GetValue(asOf) ?? "");
        var stored = new StoredInputs(() =>
            recorder is not null
                ? store.Connect(parsed)
                : throw new BadInputException(
                    new Fault(
                        job.Name(parsed),
                        0,
                        noStore.Name,
                        "leaves no store to take a saved job, a data set or a run from."
                    )
                )
        )
        {
            Choice = new DataSetChoice(date),
        };

        JobFile file = job.Read(parsed);
        JobRun run = file.Resolve(stored, Workers(parsed, terminal.Cancellation));
        terminal.Warn(stored.Warnings);
        string? directory = folder.Prepare(parsed, file.Paths);
        Run record = run.Record(recorder?.RunId ?? "", Environment.UserName, DateTime.UtcNow);
        record.AsOf = date;
        recorder?.Begin(record.Clone(), run.Inputs);
        var steps = new ConcurrentQueue<StepRecord>();
        var observer = new RunObserver { Progress = progress.Show, StepDone = steps.Enqueue };
        RunOutputs outputs = Recording(
            () => run.Compute(Workers(parsed, stop.Token), observer),
            recorder,
            steps
        );
        Result result = outputs.Result.Parse(Result.Parser);
        result.RunId = recorder?.RunId ?? "";
        record.Summarise(result);
        recorder?.Succeed(record, [.. steps], outputs);
        record.ResolvedJob = run.Resolved.Job;
        Deliver(
            result,
            () => record,
            parsed,
            progress,
            () =>
            {
                try
                {
                    if (directory is not null)
                    {
                        record.Authors.AddRange(recorder?.Authors() ?? []);
                        OutOption.Write(
                            directory,
                            RunContents.Of(record, outputs),
                            result,
                            file.Paths,
                            Workers(parsed, terminal.Cancellation)
                        );
                    }

                    recorder?.Wait();
                }
                finally
                {
                    result.RunId = recorder?.IsStored() == true ? result.RunId : "";
                }
            }
        );
    }

    // The figures are printed even if they cannot be written or stored.
    private void Deliver(
        Result result,
        Func<Run> lineage,
        ParseResult parsed,
        ProgressBar progress,
        Action save
    )
    {
        try
        {
            progress.Show("Saving the results");
            save();
        }
        finally
        {
            progress.Dispose();
            format.Print(result, lineage, parsed, terminal);
        }
    }

    private Workers Workers(ParseResult parsed, CancellationToken cancellation) =>
        new(parsed.GetValue(threads) ?? Environment.ProcessorCount, cancellation);

    private static RunOutputs Recording(
        Func<RunOutputs> compute,
        RunRecorder? recorder,
        IEnumerable<StepRecord> steps
    )
    {
        try
        {
            return compute();
        }
        catch (Exception failure) when (recorder is not null)
        {
            recorder.Fail([.. steps], failure);
            recorder.Wait();
            throw;
        }
    }
}

using System.Collections.Concurrent;
using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Planning;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Steps;

namespace ShockPlatform.Pipeline;

/// <summary>What a finished run gives.</summary>
internal sealed record RunOutputs(IReadOnlyList<Artifact> All)
{
    public Artifact Result => All.Single(output => output.Role == ArtifactRole.Result);
}

/// <param name="Share">Of the steps of this kind, from 0 to 1; null where that cannot be known.</param>
internal sealed record RunProgress(StepKind Kind, double? Share);

/// <summary>Runs a job in this process, by looping over the planner.</summary>
internal sealed class LocalRun(AcceptedJob job, Workers workers, Action<RunProgress>? report = null)
{
    private readonly ConcurrentDictionary<string, Artifact> artifacts = [];
    private readonly ConcurrentQueue<FinishedStep> finished = [];
    private readonly ConcurrentQueue<StepRecord> records = [];
    private ResolvedJob? fitted;
    private long trialsPlanned;
    private long trialsDone;

    /// <summary>The steps that have finished, also after a failure.</summary>
    public IReadOnlyList<StepRecord> Steps => [.. records];

    /// <summary>Sees a fitted model before it is run, and may throw to refuse it.</summary>
    public Action<AcceptedJob>? Admit { get; init; }

    public RunOutputs Run()
    {
        var plan = RunPlan.For(job);
        while (Planner.Ready(plan, finished) is { Count: > 0 } ready)
        {
            // Shards share the threads between them. Any other step has them all.
            Step[] shards = [.. ready.Where(step => step.IsShard)];
            foreach (Step step in ready.Where(step => !step.IsShard))
            {
                report?.Invoke(new RunProgress(step.Kind, null));
                Run(step, workers);
            }

            trialsPlanned += shards.Sum(shard => shard.Trials.Count);
            workers.ForEach(shards.Length, i => RunShard(shards[i]));
        }

        return new RunOutputs([.. Planner.Outputs(finished).Select(Fetch)]);
    }

    private void RunShard(Step shard)
    {
        report?.Invoke(new RunProgress(shard.Kind, (double)Interlocked.Read(ref trialsDone) / trialsPlanned));
        Run(shard, workers with { Threads = 1 });
        Interlocked.Add(ref trialsDone, shard.Trials.Count);
    }

    private void Run(Step step, Workers stepWorkers)
    {
        DateTime start = DateTime.UtcNow;
        StepOutput output = StepRunner.Run(step, fitted ?? job, Fetch, stepWorkers, share => report?.Invoke(new RunProgress(step.Kind, share)));
        if (output.Fitted is not null)
        {
            Admit?.Invoke(output.Fitted);
            fitted = output.Fitted;
        }

        foreach (Artifact artifact in output.Artifacts)
        {
            artifacts[artifact.Digest] = artifact;
        }

        var done = FinishedStep.Of(step, output.Report());
        finished.Enqueue(done);
        records.Enqueue(new StepRecord
        {
            Kind = step.Kind,
            Index = step.Index,
            Inputs = { step.Inputs },
            Outputs = { done.Outputs },
            StartTime = Timestamp.FromDateTime(start),
            EndTime = Timestamp.FromDateTime(DateTime.UtcNow),
        });
    }

    private Artifact Fetch(ArtifactReference reference) => artifacts[reference.Digest];
}

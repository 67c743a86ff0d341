using Google.Protobuf;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Pipeline.Artifacts;

namespace ShockPlatform.Pipeline.Steps;

/// <summary>A sample of trials as an artifact.</summary>
internal static class SampleMessage
{
    public static Artifact Write(ArtifactRole role, TrialSample sample)
    {
        var message = new KeptTrials
        {
            FirstTrial = sample.Range.First,
            Trials = sample.Range.Count,
        };
        message.BlockMoments.AddRange(sample.BlockMoments.AsSpan());
        message.BucketTops.AddRange(sample.Histogram.Tops.AsSpan());
        message.BucketCounts.AddRange(sample.Histogram.Counts.AsSpan());
        message.TailTrials.Capacity = message.TailTotals.Capacity = sample.Tail.Length;
        foreach (TailTrial trial in sample.Tail)
        {
            message.TailTrials.Add(trial.Trial);
            message.TailTotals.Add(trial.Total);
        }

        return Artifact.Of(role, message);
    }

    public static TrialSample Read(Artifact artifact)
    {
        KeptTrials message = artifact.Parse(KeptTrials.Parser);
        var tail = new TailTrial[message.TailTrials.Count];
        for (int rank = 0; rank < tail.Length; rank++)
        {
            tail[rank] = new TailTrial(message.TailTotals[rank], message.TailTrials[rank]);
        }

        var histogram = new Buckets(
            [.. UnsafeCollectionOperations.AsSpan(message.BucketTops)],
            [.. UnsafeCollectionOperations.AsSpan(message.BucketCounts)]
        );
        return new TrialSample(
            new TrialRange(message.FirstTrial, message.Trials),
            [.. UnsafeCollectionOperations.AsSpan(message.BlockMoments)],
            histogram,
            tail
        );
    }
}

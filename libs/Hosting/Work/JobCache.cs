using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Hosting.Work;

/// <summary>The jobs that a worker resolved last, so that each shard of a large book does not read it again.</summary>
internal sealed class JobCache
{
    private const int MostJobs = 64;
    private const long MostInputBytes = 512 << 20;

    private readonly List<Entry> recent = [];

    /// <param name="inputs">A step's.</param>
    public ResolvedJob Get(IReadOnlyList<ArtifactReference> inputs, Func<ResolvedJob> resolve)
    {
        Entry entry = Touch(inputs.First(input => input.Role == ArtifactRole.ResolvedJob).Digest, inputs.Where(IsOfJob).Sum(input => input.Size));

        // A step that fails or is cancelled while it loads the job leaves the loading to the next one.
        lock (entry.Loading)
        {
            return entry.Job ??= resolve();
        }
    }

    public static bool IsOfJob(ArtifactReference input) => input.Role is ArtifactRole.ResolvedJob or ArtifactRole.Table;

    private Entry Touch(string digest, long bytes)
    {
        lock (recent)
        {
            Entry entry = recent.Find(known => known.Digest == digest) ?? new Entry(digest, bytes);
            recent.Remove(entry);
            recent.Add(entry);
            while (recent.Count > MostJobs || (recent.Count > 1 && recent.Sum(known => known.Bytes) > MostInputBytes))
            {
                recent.RemoveAt(0);
            }

            return entry;
        }
    }

    private sealed class Entry(string digest, long bytes)
    {
        public string Digest => digest;

        public long Bytes => bytes;

        public Lock Loading { get; } = new();

        public ResolvedJob? Job { get; set; }
    }
}

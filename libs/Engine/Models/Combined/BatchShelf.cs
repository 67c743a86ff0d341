using System.Collections.Concurrent;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>Some consecutive trials, with the parts reordered among them.</summary>
/// <param name="Sources">
/// By part and trial: which of the part's own trials in the batch it takes. Null for a part that
/// is not reordered.
/// </param>
internal sealed record ReorderedBatch(double[] Totals, int[]?[] Sources)
{
    public static long BytesPerTrial(int reorderedParts) =>
        sizeof(double) + (sizeof(int) * (long)reorderedParts);
}

/// <summary>
/// Keeps the first batches that a model draws, so that the replay of its worst trials need not
/// draw them again. A batch follows from its seed and number, so no figure depends on what is kept.
/// </summary>
/// <param name="batchLength">Whole blocks of trials.</param>
internal sealed class BatchShelf(int batchLength, long mostBytes)
{
    private readonly ConcurrentDictionary<Key, ReorderedBatch> batches = [];
    private long bytes;

    public int BatchLength => batchLength;

    public ReorderedBatch GetOrDraw(ulong seed, long number, Func<ReorderedBatch> draw)
    {
        var key = new Key(seed, number);
        if (batches.TryGetValue(key, out ReorderedBatch? kept))
        {
            return kept;
        }

        ReorderedBatch batch = draw();
        long size =
            batchLength
            * ReorderedBatch.BytesPerTrial(batch.Sources.Count(sources => sources is not null));
        if (Interlocked.Add(ref bytes, size) <= mostBytes)
        {
            batches[key] = batch;
        }

        return batch;
    }

    private readonly record struct Key(ulong Seed, long Number);
}

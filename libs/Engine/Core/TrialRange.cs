namespace ShockPlatform.Engine.Core;

internal readonly record struct TrialRange(long First, long Count)
{
    /// <summary>
    /// Shards start at multiples of this, and moments are summed by block, so no figure depends on
    /// the sharding.
    /// </summary>
    public const int BlockLength = 1024;

    public long End => First + Count;
}

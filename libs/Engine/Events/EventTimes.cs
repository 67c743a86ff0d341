using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Events;

/// <summary>
/// The random numbers of events' times. No plain sampler uses them, so listing a model's events
/// moves none of its draws.
/// </summary>
internal static class EventTimes
{
    // Beyond the families that any model numbers by its units, shocks or factors.
    private const long Family = 1L << 40;

    public static RandomStream Stream(ulong seed, long trial) =>
        new StreamFamily(seed, Family).Of(trial);
}

using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Distributions;

/// <summary>A count whose distribution function has a formula.</summary>
internal interface ICumulativeCount
{
    /// <summary>P(N is at most this count), for one from 0 on.</summary>
    Chance AtMost(long count);
}

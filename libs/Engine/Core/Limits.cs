namespace ShockPlatform.Engine.Core;

/// <summary>What the engines accept. docs/jobs.md states the same limits.</summary>
internal static class Limits
{
    /// <summary>Within these bounds a third moment neither overflows nor underflows.</summary>
    public const double LeastAmount = 1e-30;
    public const double MostAmount = 1e30;

    public const double MostExpectedCount = 1e9;
    public const double LeastLevel = 1e-6;
    public const double MostLevel = 1 - 1e-10;
    public const int MostLevels = 100;
    public const double LeastTolerance = 1e-10;
    public const double MostTolerance = 0.1;

    /// <summary>
    /// Grid points up to the highest quantile. They need a transform of 2^24, and about 1 GB.
    /// </summary>
    public const int MostGridPoints = 6_000_000;

    public const long LeastTrials = 2;
    public const long MostTrials = 1_000_000_000;

    /// <summary>Trials times random draws per trial: some hours on one core.</summary>
    public const double MostDraws = 1e13;

    /// <summary>Trials beyond the lowest level, all of which are held in memory.</summary>
    public const long MostTailTrials = 50_000_000;
}

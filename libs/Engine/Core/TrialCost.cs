namespace ShockPlatform.Engine.Core;

/// <summary>What simulation takes on one processor, going by the benchmarks.</summary>
internal static class TrialCost
{
    /// <summary>Those of a job that asks for no number.</summary>
    public const long UsualTrials = 1_000_000;

    // A grid's figures are far more accurate, so they are always worth these seconds.
    private const double LeastGridBudget = 2.5;

    // Plain transforms only take that long for a narrow law far from 0, such as a large book's
    // under a stop loss. Trials serve that badly.
    private const double LeastPlainBudget = 20;

    private const double SecondsPerTrial = 5e-8;
    private const double SecondsPerDraw = 2e-9;

    public static double Seconds(double trials, double drawsPerTrial) =>
        (trials * SecondsPerTrial) + SecondsOfDraws(trials * drawsPerTrial);

    public static double SecondsOfDraws(double draws) => draws * SecondsPerDraw;

    /// <summary>The seconds that such grids may take before a simulation serves better.</summary>
    public static double GridBudget(double trials, double drawsPerTrial, GridCost cost) =>
        Math.Max(Seconds(trials, drawsPerTrial), cost.IsPlain ? LeastPlainBudget : LeastGridBudget);
}

using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Methods.Simulation;

/// <summary>
/// How many trials to run, and in what shards. It follows from the job alone, never from the
/// machine.
/// </summary>
/// <param name="First">The trials of the first round.</param>
/// <param name="Most">Where a run gives up on its target.</param>
/// <param name="TargetError">The relative standard error wanted, or null for one round.</param>
/// <param name="DrawsPerTrial">The model's cost.</param>
internal sealed record TrialBudget(long First, long Most, double? TargetError, double DrawsPerTrial)
{
    // Some tens of milliseconds of work.
    private const double DrawsPerShard = 2.5e7;

    // Besides the few shorter ones at a round's end.
    private const int MostShardsPerRound = 1024;
    private const int LongRound = 4;

    // The allowances in a stated error may take it this far past the target.
    private const double Leeway = 1.1;

    // Towards the end of a long round a shard takes a third of what is left, down to an eighth of
    // its length.
    private const int LongestShard = 1 << 20;
    private const double PartOfRest = 3.0;
    private const double ShortestPart = 8.0;

    // A round multiplies the trials by a factor between these two, with this margin on the square
    // law.
    private const double RoundMargin = 1.1;
    private const double LeastGrowth = 1.2;
    private const int MostGrowth = 16;

    /// <summary>Null for plain trials.</summary>
    public ImportancePlan? Importance { get; init; }

    /// <summary>Where trials are drawn together in batches, a shard holds whole ones.</summary>
    public long BatchLength { get; init; } = TrialRange.BlockLength;

    public static TrialBudget Fixed(long trials, double drawsPerTrial) =>
        new(trials, trials, null, drawsPerTrial);

    public static TrialBudget ForTarget(
        double targetError,
        long most,
        double topLevel,
        double drawsPerTrial
    )
    {
        long first = WholeBlocks(2 * SimulationEngine.EnoughTailTrials / (1 - topLevel));
        return new TrialBudget(Math.Min(first, most), most, targetError, drawsPerTrial);
    }

    /// <summary>The most trials that the limits allow for this model and lowest level.</summary>
    public static long Allowed(double lowestLevel, double drawsPerTrial) =>
        (long)
            Math.Min(
                Limits.MostTrials,
                Math.Min(
                    Limits.MostDraws / drawsPerTrial,
                    Limits.MostTailTrials / (1 - lowestLevel)
                )
            );

    /// <summary>The shards that take a run from one number of trials to a greater one.</summary>
    public IEnumerable<TrialRange> Shards(long from, long to)
    {
        long length = WholeBlocks(
            Math.Max(
                Math.Min(DrawsPerShard / DrawsPerTrial, LongestShard),
                (double)(to - from) / MostShardsPerRound
            )
        );

        // In a long round the last shards are shorter, so that no thread is left with a whole one
        // while the others wait.
        long least = to - from > LongRound * length ? WholeBlocks(length / ShortestPart) : length;
        for (long first = from; first < to; )
        {
            long end = first + Math.Clamp(WholeBlocks((to - first) / PartOfRest), least, length);
            long batchEnd = (end + BatchLength - 1) / BatchLength * BatchLength;
            var shard = new TrialRange(first, Math.Min(batchEnd, to) - first);
            yield return shard;
            first = shard.End;
        }
    }

    /// <summary>
    /// How many trials the run should have in all, given what those so far show. The same number
    /// ends it.
    /// </summary>
    public long Wanted(long trials, Func<ErrorRule, IEnumerable<LevelFigures>> figures)
    {
        if (TargetError is null)
        {
            return trials;
        }

        double excess = Excess(figures(ErrorRule.Stopping));
        if (excess <= 1 && Excess(figures(ErrorRule.Stated)) is > Leeway and var stated)
        {
            excess = stated;
        }

        // A little more than the square law asks for, so that one more round is usually the last.
        return excess <= 1
            ? trials
            : Math.Min(
                Most,
                WholeBlocks(
                    trials * Math.Clamp(RoundMargin * excess * excess, LeastGrowth, MostGrowth)
                )
            );
    }

    public IEnumerable<Warning> Warnings(long trials, IReadOnlyList<LevelFigures> figures)
    {
        if (trials >= Most && Excess(figures) > 1)
        {
            yield return new(
                WarningCode.TargetErrorNotMet,
                $"The target error {TargetError} is not met: after {trials:N0} trials the "
                    + "relative standard error is still "
                    + $"{figures.Max(level => level.RelativeError):G2}. "
                    + "Raise simulation.maxTrials."
            );
        }
    }

    private double Excess(IEnumerable<LevelFigures> figures) =>
        TargetError is { } target ? figures.Max(level => level.RelativeError) / target : 0;

    private static long WholeBlocks(double trials) =>
        (long)Math.Ceiling(trials / TrialRange.BlockLength) * TrialRange.BlockLength;
}

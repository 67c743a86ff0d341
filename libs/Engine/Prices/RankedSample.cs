using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Prices;

/// <summary>
/// A sample's totals in order, and the same without each of some groups of trials. How a figure
/// changes among those gives its standard error (the grouped jackknife), whatever goes into it.
/// </summary>
internal sealed class RankedSample
{
    public const int Groups = 32;

    // The jackknife merges neighbouring totals: at the rank r from the top, sqrt(r) over this many.
    // That is less than the distance by which leaving a group out moves a quantile there.
    private const double BinFineness = 8;

    private readonly int[] outcomeOfTrial;
    private readonly int[] binOfOutcome;

    public RankedSample(double[] totals)
    {
        Totals = totals;
        Rising = [.. totals];
        int[] trials = [.. Enumerable.Range(0, totals.Length)];
        Array.Sort(Rising, trials);
        outcomeOfTrial = new int[totals.Length];
        Whole = Outcomes(trials);
        binOfOutcome = new int[Whole.Totals.Length];
        Tally bins = Bins();
        int[][] counts = [.. Enumerable.Range(0, Groups).Select(_ => bins.Counts.ToArray())];
        for (int trial = 0; trial < totals.Length; trial++)
        {
            counts[GroupOf(trial)][BinOf(trial)]--;
        }

        Replicates = [.. counts.Select(left => new Tally(bins.Totals, left))];
    }

    /// <summary>By trial.</summary>
    public double[] Totals { get; }

    public double[] Rising { get; }

    public Tally Whole { get; }

    /// <summary>By the group that is left out. Their totals are the bins' means.</summary>
    public Tally[] Replicates { get; }

    /// <summary>
    /// Each run of trials gives one to every group, from a random start, so that no pattern in a
    /// table lines up with them.
    /// </summary>
    public static int GroupOf(int trial) =>
        (int)(((ulong)trial + (RandomStream.Mix((ulong)(trial / Groups)) % Groups)) % Groups);

    /// <param name="replicates">A figure's value without each group.</param>
    public static double StandardError(ReadOnlySpan<double> replicates)
    {
        double mean = CompensatedSum.Of(replicates) / Groups;
        double squares = 0;
        foreach (double replicate in replicates)
        {
            squares += (replicate - mean) * (replicate - mean);
        }

        return Math.Sqrt(squares * (Groups - 1) / Groups);
    }

    /// <summary>Its total's place in <see cref="Whole"/>.</summary>
    public int OutcomeOf(int trial) => outcomeOfTrial[trial];

    /// <summary>Its total's place in the <see cref="Replicates"/>.</summary>
    public int BinOf(int trial) => binOfOutcome[outcomeOfTrial[trial]];

    // The same losses added in another order are one outcome.
    private Tally Outcomes(int[] trials)
    {
        var totals = new List<double>();
        var counts = new List<int>();
        for (int rank = 0; rank < Rising.Length; rank++)
        {
            if (rank == 0 || Rising[rank] - totals[^1] > Special.Dust * Math.Abs(totals[^1]))
            {
                totals.Add(Rising[rank]);
                counts.Add(0);
            }

            counts[^1]++;
            outcomeOfTrial[trials[rank]] = totals.Count - 1;
        }

        return new Tally([.. totals], [.. counts]);
    }

    private Tally Bins()
    {
        var sums = new List<double>();
        var counts = new List<int>();
        int beyond = Whole.Trials;
        foreach ((int outcome, int count) in Whole.Counts.Index())
        {
            if (outcome == 0 || counts[^1] + count > Math.Sqrt(beyond) / BinFineness)
            {
                sums.Add(0);
                counts.Add(0);
            }

            sums[^1] += count * Whole.Totals[outcome];
            counts[^1] += count;
            binOfOutcome[outcome] = counts.Count - 1;
            beyond -= count;
        }

        return new Tally([.. sums.Zip(counts, (sum, count) => sum / count)], [.. counts]);
    }
}

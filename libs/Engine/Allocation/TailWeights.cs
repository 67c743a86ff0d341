using ShockPlatform.Engine.Simulation;

namespace ShockPlatform.Engine.Allocation;

/// <summary>Which of the worst trials count towards one level's contributions.</summary>
internal sealed class TailWeights
{
    // With this many trials on the quantile itself, its neighbours would only add bias.
    private const int EnoughTies = 30;

    public TailWeights(TrialSample sample, LevelFigures figures, ITail tail)
    {
        Figures = figures;
        Tail = tail;
        int first = Tail.Quantile;
        int last = Tail.Quantile;
        while (first > 0 && IsTie(first - 1))
        {
            first--;
        }

        while (last + 1 < Tail.Needed && IsTie(last + 1))
        {
            last++;
        }

        bool isAtom = last - first + 1 >= EnoughTies;
        FirstNear = isAtom ? first : Tail.Quantile - Tail.Window;
        Ranks = (isAtom ? last : Tail.Quantile + Tail.Window) + 1;
        for (int rank = FirstNear; rank < Ranks; rank++)
        {
            NearCount += sample.Tail[rank].Total > 0 ? 1 : 0;
        }

        // The same claims added in another order differ in their last bits.
        bool IsTie(int rank) => Math.Abs(sample.Tail[rank].Total - figures.ValueAtRisk.Value) <= 1e-12 * figures.ValueAtRisk.Value;
    }

    public LevelFigures Figures { get; }

    public ITail Tail { get; }

    /// <summary>The trials from this rank on stand in for the quantile.</summary>
    public int FirstNear { get; }

    /// <summary>How many of those have a loss to split.</summary>
    public int NearCount { get; }

    /// <summary>How many ranks count at all.</summary>
    public int Ranks { get; }
}

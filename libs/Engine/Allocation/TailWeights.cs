using ShockPlatform.Engine.Simulation;

namespace ShockPlatform.Engine.Allocation;

/// <summary>What a trial says of the contributions to VaR.</summary>
internal enum Nearness : byte
{
    None,

    /// <summary>It stands in for the quantile.</summary>
    Near,

    /// <summary>It lies across the edge of an atom, where the shares may jump, and the true quantile could lie there.</summary>
    Across,
}

/// <summary>Which of the worst trials count towards one level's contributions.</summary>
internal sealed class TailWeights
{
    // With this many trials on the quantile itself, its neighbours would only add bias.
    private const int EnoughTies = 30;
    private const int LeastTies = 2;

    // A total with this many times the quantile's ties is an outcome of another kind, such as a year with no large claim.
    private const int TimesTheTies = 10;
    private const double Deviations = 4;

    private readonly Nearness[] nearness;

    public TailWeights(TrialSample sample, LevelFigures figures, ITail tail)
    {
        Figures = figures;
        Tail = tail;
        nearness = new Nearness[tail.Needed];
        double doubt = Deviations * Math.Sqrt(tail.SquaredMass) / tail.Weight(tail.Quantile);
        Range own = Ties(sample).First(run => run.End.Value > tail.Quantile);
        int ties = Length(own);
        foreach (Range run in Ties(sample))
        {
            bool isOtherKind = !run.Equals(own) && (ties >= EnoughTies || Length(run) >= Math.Max(EnoughTies, TimesTheTies * ties));
            for (int rank = run.Start.Value; rank < run.End.Value; rank++)
            {
                nearness[rank] = NearnessAt(Math.Abs(rank - tail.Quantile), isOtherKind);
                Ranks = nearness[rank] == Nearness.None ? Ranks : rank + 1;
                NearCount += nearness[rank] == Nearness.Near && sample.Tail[rank].Total > 0 ? 1 : 0;
                AcrossCount += nearness[rank] == Nearness.Across && sample.Tail[rank].Total > 0 ? 1 : 0;
            }
        }

        AboveCount = Enumerable.Range(0, tail.Quantile).Count(StandsIn);
        Tied = ties >= EnoughTies ? default : Ties(sample).Where(run => Length(run) >= LeastTies && StandsIn(run.Start.Value)).DefaultIfEmpty().MaxBy(Length);
        TiedCount = Enumerable.Range(Tied.Start.Value, Length(Tied)).Count(StandsIn);
        IsOnAtom = ties >= EnoughTies;

        bool StandsIn(int rank) => nearness[rank] == Nearness.Near && sample.Tail[rank].Total > 0;

        Nearness NearnessAt(int distance, bool isOtherKind)
        {
            if (isOtherKind)
            {
                return distance <= doubt ? Nearness.Across : Nearness.None;
            }

            return ties >= EnoughTies || distance <= tail.Window ? Nearness.Near : Nearness.None;
        }
    }

    public LevelFigures Figures { get; }

    public ITail Tail { get; }

    /// <summary>Like <see cref="AcrossCount"/>, of the trials that have a loss to split.</summary>
    public int NearCount { get; }

    public int AcrossCount { get; }

    /// <summary>Those of the near trials that rank above the quantile.</summary>
    public int AboveCount { get; }

    /// <summary>The longest run of equal totals among the near trials: an atom too light to stand alone, on which the true quantile may lie.</summary>
    public Range Tied { get; }

    public int TiedCount { get; }

    /// <summary>The near trials all have the quantile's own total.</summary>
    public bool IsOnAtom { get; }

    /// <summary>How many ranks count at all.</summary>
    public int Ranks { get; }

    public Nearness At(int rank) => nearness[rank];

    public bool IsTied(int rank) => rank >= Tied.Start.Value && rank < Tied.End.Value;

    private static int Length(Range run) => run.End.Value - run.Start.Value;

    // The runs of equal totals. The same claims added in another order differ in their last bits.
    private IEnumerable<Range> Ties(TrialSample sample)
    {
        for (int first = 0, end = 1; first < Tail.Needed; end++)
        {
            if (end == Tail.Needed || sample.Tail[end].Total < (1 - 1e-12) * sample.Tail[first].Total)
            {
                yield return first..end;
                first = end;
            }
        }
    }
}

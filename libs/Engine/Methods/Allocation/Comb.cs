using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Allocation;

/// <summary>One unit's parts in the trials round VaR, added up total by total.</summary>
internal struct ToothSums
{
    private int tooth;
    private double onTooth;

    /// <summary>Over the teeth, of the squared sum of the parts over their number.</summary>
    public double Squares { get; private set; }

    /// <summary>The trials of one tooth must come together.</summary>
    public void Add(Tooth own, double part)
    {
        onTooth = tooth == own.FirstRank ? onTooth : 0;
        tooth = own.FirstRank;
        Squares += part * ((2 * onTooth) + part) / own.Trials;
        onTooth += part;
    }
}

/// <summary>The trials that have one total.</summary>
internal readonly record struct Tooth(int FirstRank, double Trials);

/// <summary>
/// The trials round VaR, where they fall on few totals. The true VaR may be another of those than
/// the sample's, and a small book splits each in its own way.
/// </summary>
/// <param name="ChanceOfOther">That the true VaR is not the near trials' total.</param>
/// <param name="LightShare">
/// Of the trials, those on totals far rarer than the commonest. Each is an outcome of its own kind,
/// whose split the sample cannot tell.
/// </param>
internal sealed record Comb(int Teeth, double Trials, double ChanceOfOther, double LightShare)
{
    // A spread between the teeth counts as far as it exceeds so many deviations of chance.
    private const double Deviations = 3;

    /// <summary>
    /// The expected squared difference between a unit's part at VaR and at the sample's VaR, by an
    /// analysis of variance.
    /// </summary>
    public double SquaredMiss(in TailCell cell)
    {
        double sum = cell.Near + cell.Across;
        double between = cell.ByTooth.Squares - (sum * sum / Trials);
        double within = Math.Max(cell.NearSquares + cell.AcrossSquares - cell.ByTooth.Squares, 0);
        double freedom = Teeth - 1;
        double chance =
            (freedom + (Deviations * Math.Sqrt(2 * freedom))) * within / (Trials - Teeth);
        double excess = between - chance - (Special.Dust * cell.ByTooth.Squares);
        return ChanceOfOther * ((2 * Math.Max(excess, 0)) + (LightShare * within)) / Trials;
    }
}

using ShockPlatform.Engine.Methods.Simulation;

namespace ShockPlatform.Engine.Methods.Allocation;

/// <summary>One unit's or group's sums over the worst trials, for one level.</summary>
internal struct TailCell
{
    /// <summary>Of its losses, each times its trial's weight in the tail.</summary>
    public double Loss;

    /// <summary>Like <see cref="LossSquares"/>, with the trial's own weight once more.</summary>
    public double Weighted;

    public double LossSquares;

    /// <summary>
    /// Of its parts in the trials near VaR. A part is a share of the total, or the loss itself
    /// where totals may be 0 or less.
    /// </summary>
    public double Near;

    public double NearSquares;

    /// <summary>As <see cref="Near"/>, with the trial's say once more.</summary>
    public double NearWeighted;

    /// <summary>Over those of the near trials that rank above VaR.</summary>
    public double Above;

    /// <summary>Over those that lie on one light atom.</summary>
    public double Tied;

    /// <summary>Over the trials across an atom's edge.</summary>
    public double Across;

    public double AcrossSquares;

    /// <summary>Only where the trials round VaR make a <see cref="Comb"/>.</summary>
    public ToothSums ByTooth;

    public readonly double SquaresAbout(double centre, ITail tail) =>
        LossSquares - (2 * centre * Weighted) + (tail.SquaredMass * centre * centre);
}

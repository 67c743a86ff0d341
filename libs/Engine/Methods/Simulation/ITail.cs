using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Methods.Simulation;

/// <summary>Where a level falls among ranked trials, and what each of them counts for.</summary>
internal interface ITail
{
    long Trials { get; }

    /// <summary>The weight beyond the level.</summary>
    double Mass { get; }

    /// <summary>The sum of the squared weights there.</summary>
    double SquaredMass { get; }

    /// <summary>The rank of VaR.</summary>
    int Quantile { get; }

    /// <summary>
    /// How many ranks on each side stand in for the quantile in contributions to VaR.
    /// </summary>
    int Window { get; }

    /// <summary>How many of the worst trials the level needs.</summary>
    int Needed { get; }

    /// <summary>A trial's own weight.</summary>
    double Weight(int rank);

    /// <summary>
    /// The weight of a rank in expected shortfall: its own beyond VaR, and at VaR what is left of
    /// the mass.
    /// </summary>
    double TailWeight(int rank);

    LevelFigures Figures(TailTrial[] tail, double oneLoss, bool hasMean);

    /// <summary>Trials with one total may have different weights.</summary>
    bool WeighsFactors => false;

    /// <summary>
    /// Where the worst trials have no ranks: how many of them tie with the rank 0.
    /// </summary>
    int TiedBefore => 0;
}

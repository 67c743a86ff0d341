using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>
/// The joint law P(i, j) that a symmetric copula gives the points of two laws on one grid. Only
/// pairs whose sum is on the grid count.
/// </summary>
internal interface ICoupling
{
    /// <summary>C(u, v) - u v, as cheaply as this way to the law can give it.</summary>
    double Excess(Chance u, Chance v);

    /// <summary>The probabilities of i + j.</summary>
    double[] Sum(Slices first, Slices second, Workers workers);

    /// <summary>For each i, the sum over j of P(i, j) times the function at i + j.</summary>
    double[] Weighted(Slices own, Slices other, double[] function, Workers workers);

    /// <summary>The same law, with the error that this way to it leaves.</summary>
    LatticeLaw WithError(LatticeLaw sum, Grid grid);
}

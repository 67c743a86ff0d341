using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>One part of a combined model.</summary>
/// <param name="Name">As a message quotes it.</param>
/// <param name="Model">With random numbers of its own.</param>
/// <param name="Quantile">Of its total. Null unless it is a plain yearly amount.</param>
internal sealed record JoinedPart(
    string Name,
    ILossModel Model,
    Func<Chance, double>? Quantile = null
)
{
    /// <summary>A copula has no effect on a total that is certain.</summary>
    public bool Varies => Model.Moments.Variance is not 0 && !LosesNothing;

    private bool LosesNothing =>
        !Model.CanGain
        && Array.TrueForAll(Model.UnitMeans, mean => mean == 0)
        && Array.TrueForAll(Model.TypicalLosses, loss => loss == 0);

    /// <summary>
    /// The same, but one that is certain costs nothing to draw or to put on a grid.
    /// </summary>
    public JoinedPart Simplified() => Varies ? this : new(Name, NoLoss.Besides(Model.UnitMeans));
}

using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditRiskPlus;

/// <summary>
/// A loss as <see cref="Lower"/> units, or one more with the probability <see cref="UpperShare"/>.
/// </summary>
internal readonly struct SplitLoss
{
    /// <param name="loss">An amount.</param>
    /// <param name="unit">Without one, the loss stays whole, in units of 1.</param>
    public SplitLoss(double loss, double? unit)
    {
        Unit = unit ?? 1;
        double position = unit is null ? loss : Lattice.Snap(loss / Unit);
        Lower = unit is null ? loss : Math.Floor(position);
        UpperShare = position - Lower;
    }

    public double Unit { get; }

    public double Lower { get; }

    public double UpperShare { get; }

    /// <summary>Its two values, which share a mass.</summary>
    public Atom[] Atoms(double mass) =>
        [new(Lower * Unit, mass * (1 - UpperShare)), new((Lower + 1) * Unit, mass * UpperShare)];

    /// <summary>The mean of a function of the loss, as an amount.</summary>
    public double Expect(Func<double, double> function) =>
        ((1 - UpperShare) * function(Lower * Unit))
        + (UpperShare > 0 ? UpperShare * function((Lower + 1) * Unit) : 0);
}

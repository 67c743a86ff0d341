using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Prices;

internal enum DistortionFamily
{
    ProportionalHazard,
    Wang,
    Dual,
    TailValueAtRisk,
    CostOfCapital,
}

/// <summary>
/// A concave function g that raises the probability of exceeding each loss, and so loads a price
/// for risk (Mildenhall and Major, Pricing Insurance Risk).
/// </summary>
internal readonly record struct Distortion(DistortionFamily Family, double Parameter)
{
    // A narrower secant would be mostly rounding.
    private const double LeastWidth = 1e-7;

    /// <summary>
    /// A family's member on one scale for all: 0 adds nothing, and more costs more.
    /// </summary>
    public static Distortion WithLoad(DistortionFamily family, double load) =>
        new(
            family,
            family switch
            {
                DistortionFamily.ProportionalHazard => 1 / (1 + load),
                DistortionFamily.Dual => 1 + load,
                DistortionFamily.TailValueAtRisk => load / (1 + load),
                _ => load,
            }
        );

    /// <summary>g(s).</summary>
    public double Of(double survival) =>
        Family switch
        {
            _ when survival <= 0 => 0,
            _ when survival >= 1 => 1,
            DistortionFamily.ProportionalHazard => Math.Pow(survival, Parameter),
            DistortionFamily.Wang => Special.NormalSurvival(
                -Chance.Of(survival).NormalScore - Parameter
            ),
            DistortionFamily.Dual => -Special.ExpMinusOne(
                Parameter * Special.LogOnePlus(-survival)
            ),
            DistortionFamily.TailValueAtRisk => Math.Min(survival / (1 - Parameter), 1),
            _ => (survival + Parameter) / (1 + Parameter),
        };

    /// <summary>
    /// An outcome's distorted probability over its own, if it takes the survival function from one
    /// value down to another.
    /// </summary>
    public double Weight(double from, double to)
    {
        to = Math.Min(to, from * (1 - LeastWidth));
        return (Of(from) - Of(to)) / (from - to);
    }

    /// <summary>
    /// The same family with a parameter that is this much milder, as far as there is one.
    /// </summary>
    public Distortion Milder(double by) =>
        this with
        {
            Parameter =
                Family == DistortionFamily.ProportionalHazard
                    ? Math.Min(Parameter + by, 1)
                    : Math.Max(Parameter - by, WithLoad(Family, 0).Parameter),
        };
}

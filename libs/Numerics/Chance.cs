using MathNet.Numerics;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Numerics;

/// <summary>
/// A point of the unit interval with its distance from both ends, so that neither tail loses its
/// digits.
/// </summary>
internal readonly record struct Chance(double Below, double Above)
{
    /// <summary>
    /// The nearest that a point inside the interval comes to an end. Its square is still a normal
    /// double.
    /// </summary>
    public const double Least = 1e-120;

    // The fast kernel is fitted down to this tail.
    private const double KernelReach = 1e-15;

    public static Chance Zero => new(0, 1);

    public static Chance One => new(1, 0);

    public Chance Flipped => new(Above, Below);

    public Chance Inside => new(Math.Clamp(Below, Least, 1), Math.Clamp(Above, Least, 1));

    public bool IsEnd => Below <= 0 || Above <= 0;

    public double Tail => Math.Min(Below, Above);

    public double Log => Above < 0.5 ? Special.LogOnePlus(-Above) : Math.Log(Below);

    public double Logit => Math.Log(Below / Above);

    /// <summary>The standard normal quantile.</summary>
    public double NormalScore
    {
        get
        {
            double tail = Math.Max(Tail, Least);
            double size =
                tail > KernelReach
                    ? default(InverseNormalKernel).Of(new OneLane(tail)).Value
                    : Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * tail);
            return Below < Above ? -size : size;
        }
    }

    public static Chance Of(double below) => new(below, 1 - below);

    public static Chance OfAbove(double above) => new(1 - above, above);

    /// <summary>The point that leaves this tail on the side of the sign.</summary>
    public static Chance OfTail(double tail, double sign) => sign < 0 ? Of(tail) : OfAbove(tail);

    public static Chance OfLog(double log) =>
        log < -0.5 ? Of(Math.Exp(log)) : OfAbove(-Special.ExpMinusOne(log));

    public static Chance OfLogit(double logit) =>
        OfTail(1 / (1 + Math.Exp(Math.Abs(logit))), logit);

    public static Chance OfNormalScore(double score) =>
        OfTail(Special.NormalSurvival(Math.Abs(score)), score);

    /// <summary>The distance up to another point.</summary>
    public double To(Chance other) => Below < Above ? other.Below - Below : Above - other.Above;

    /// <summary>The point that lies this share of the way to a higher one.</summary>
    public Chance Towards(Chance other, Chance share) =>
        new(Below + (To(other) * share.Below), other.Above + (To(other) * share.Above));
}

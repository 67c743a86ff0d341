using System.Numerics;

namespace ShockPlatform.Numerics;

/// <summary>Logarithms that neither overflow nor lose their digits.</summary>
internal static class Logs
{
    /// <summary>Beside exp(40), a 1 is lost in the rounding.</summary>
    public const double SwampsOne = 40;

    /// <summary>The exponential of anything less is about to underflow.</summary>
    public const double Underflow = -700;

    // A size whose square is still a double, and its logarithm.
    private const double LeastSize = 1e-150;
    private const double LogLeastSize = -346;

    /// <summary>log(1 + exp(x)).</summary>
    public static double OfOnePlusExp(double x) =>
        x > SwampsOne ? x : Special.LogOnePlus(Math.Exp(x));

    /// <summary>log |exp(x) - 1|.</summary>
    public static double OfExpMinusOne(double x) =>
        x > SwampsOne ? x : Math.Log(Math.Abs(Special.ExpMinusOne(x)));

    /// <summary>Finite even at 0.</summary>
    public static Complex Floored(Complex z) =>
        z.Magnitude < LeastSize ? LogLeastSize : Complex.Log(z);
}

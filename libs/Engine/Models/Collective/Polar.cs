using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>Complex exponentials, four at a time.</summary>
internal static class Polar
{
    // A smaller logarithm adds nothing to a probability.
    private const double LogNegligible = -60;

    /// <summary>
    /// Replaces the real and imaginary parts of logarithms with those of their exponentials.
    /// </summary>
    /// <param name="reals">A whole number of fours.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void FromLogs(Span<double> reals, Span<double> imaginaries)
    {
        var floor = Vector256.Create(LogNegligible);
        for (int i = 0; i < reals.Length; i += Vector256<double>.Count)
        {
            var logs = Vector256.Create<double>(reals[i..]);
            Vector256<double> isAlive = Vector256.GreaterThan(logs, floor);
            Vector256<double> sizes = Vector256.Exp(logs & isAlive) & isAlive;
            (Vector256<double> sin, Vector256<double> cos) = Vector256.SinCos(
                Vector256.Create<double>(imaginaries[i..]) & isAlive
            );
            (sizes * cos).CopyTo(reals[i..]);
            (sizes * sin).CopyTo(imaginaries[i..]);
        }
    }
}

namespace ShockPlatform.Numerics;

/// <summary>
/// Takahasi and Mori's rule on the unit interval, which copes with a quantile function's poles.
/// MathNet's gives its nodes as plain doubles, and so ends 1e-16 short of 1.
/// </summary>
internal static class TanhSinh
{
    // On the rule's own axis. Nothing is left there of any exponent that is allowed.
    private const int LastNode = 30;

    /// <param name="perUnit">
    /// The reciprocal of the step. Doubling it about doubles the digits.
    /// </param>
    /// <param name="reach">How near to 1 the nodes go.</param>
    /// <param name="lowReach">The same for 0.</param>
    public static Node[] Nodes(int perUnit, double reach = 1e-100, double lowReach = 1e-18)
    {
        int first = -(int)(Math.Asinh(-Math.Log(lowReach) / Math.PI) * perUnit);
        int last = (int)(Math.Asinh(-Math.Log(reach) / Math.PI) * perUnit);
        return [.. Enumerable.Range(first, last - first + 1).Select(i => At((double)i / perUnit))];

        Node At(double t)
        {
            var point = Chance.OfLogit(Math.PI * Math.Sinh(t));
            return new Node(point, Math.PI * Math.Cosh(t) * point.Below * point.Above / perUnit);
        }
    }

    /// <summary>
    /// What the nodes past the reach add for a function that goes on as distance^-exponent from its
    /// value there. The exponent is below 1.
    /// </summary>
    public static double Beyond(int perUnit, double reach, double value, double exponent)
    {
        double sum = 0;
        for (
            int i = (int)(Math.Asinh(-Math.Log(reach) / Math.PI) * perUnit) + 1;
            i < LastNode * perUnit;
            i++
        )
        {
            double t = (double)i / perUnit;
            sum +=
                Math.Cosh(t)
                * Math.Exp(
                    ((exponent - 1) * Math.PI * Math.Sinh(t)) + (exponent * Math.Log(reach))
                );
        }

        return value * Math.PI * sum / perUnit;
    }

    internal readonly record struct Node(Chance Point, double Weight);
}

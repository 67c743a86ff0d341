namespace ShockPlatform.Numerics;

/// <summary>
/// Takahasi and Mori's rule on the unit interval, which copes with a quantile function's poles. MathNet's gives its
/// nodes as plain doubles, and so ends 1e-16 short of 1.
/// </summary>
internal static class TanhSinh
{
    /// <param name="perUnit">The reciprocal of the step. Doubling it about doubles the digits.</param>
    /// <param name="reach">How near to 1 the nodes go.</param>
    public static Node[] Nodes(int perUnit, double reach = 1e-100)
    {
        int first = -(int)(3.3 * perUnit);
        int last = (int)(Math.Asinh(-Math.Log(reach) / Math.PI) * perUnit);
        return [.. Enumerable.Range(first, last - first + 1).Select(i => At((double)i / perUnit))];

        Node At(double t)
        {
            var point = Chance.OfLogit(Math.PI * Math.Sinh(t));
            return new Node(point, Math.PI * Math.Cosh(t) * point.Below * point.Above / perUnit);
        }
    }

    internal readonly record struct Node(Chance Point, double Weight);
}

using System.Runtime.CompilerServices;

namespace ShockPlatform.Numerics.Lanes;

/// <summary>
/// P(Z > z - shift) for a standard normal Z, to a few units in the last place down to 1e-300.
/// MathNet's erfc takes one value at a time, and was a fifth of a lognormal model's grids.
/// </summary>
internal readonly struct NormalTailKernel(double shift) : IKernel
{
    // The distance that maps to the middle of the polynomial's range.
    private const double Middle = 5;

    // Beyond it the tail is no normal double.
    private const double Furthest = 37.5;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Of<T>(T x)
        where T : struct, ILanes<T>
    {
        T z = x - shift;
        T distance = T.Clamp(T.SelectLess(z, 0.0, 0.0 - z, z), 0.0, Furthest);
        T inverse = 1.0 / (distance + Middle);
        T bell = new ExpKernel(-0.5, 0).Of(distance * distance);
        T tail = bell * (inverse * Ratio((distance - Middle) * inverse));
        return T.SelectLess(z, 0.0, 1.0 - tail, tail);
    }

    // The Chebyshev interpolant of (z + 5) exp(z^2 / 2) P(Z > z) in t = (z - 5) / (z + 5). Odd and
    // even powers run as two chains, which halves the latency.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Ratio<T>(T t)
        where T : struct, ILanes<T>
    {
        T s = t * t;
        T odd = T.MultiplyAdd(-1.4191921893580604e-10, s, 1.322102962781694e-09);
        T even = T.MultiplyAdd(-7.842796363635921e-10, s, 9.268659037027118e-09);
        odd = T.MultiplyAdd(odd, s, -7.068045653980906e-09);
        even = T.MultiplyAdd(even, s, -6.740161179772032e-08);
        odd = T.MultiplyAdd(odd, s, 3.87533092243584e-08);
        even = T.MultiplyAdd(even, s, 4.334561019475754e-07);
        odd = T.MultiplyAdd(odd, s, -3.337060350835977e-07);
        even = T.MultiplyAdd(even, s, -2.768861633372941e-06);
        odd = T.MultiplyAdd(odd, s, 3.979457180792049e-06);
        even = T.MultiplyAdd(even, s, 1.6680843519640492e-05);
        odd = T.MultiplyAdd(odd, s, -4.976236467507681e-05);
        even = T.MultiplyAdd(even, s, -5.9375585163440916e-05);
        odd = T.MultiplyAdd(odd, s, 0.0005448989774454366);
        even = T.MultiplyAdd(even, s, -0.0007978694284287862);
        odd = T.MultiplyAdd(odd, s, -0.002993376760347635);
        even = T.MultiplyAdd(even, s, 0.02079506680331947);
        odd = T.MultiplyAdd(odd, s, -0.06911863870695671);
        even = T.MultiplyAdd(even, s, 0.16502036617018967);
        odd = T.MultiplyAdd(odd, s, -0.31353315667128584);
        even = T.MultiplyAdd(even, s, 0.49530561596998063);
        odd = T.MultiplyAdd(odd, s, -0.6653825028900568);
        even = T.MultiplyAdd(even, s, 0.769193049750063);
        return T.MultiplyAdd(odd, t, even);
    }
}

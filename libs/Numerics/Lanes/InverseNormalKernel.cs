using System.Runtime.CompilerServices;

namespace ShockPlatform.Numerics.Lanes;

/// <summary>
/// The z with P(Z > z) = u, for u and 1 - u of at least 2^-53, to 2e-15 relative. As in Giles,
/// "Approximating the erfinv function", z / (1 - 2u) is a polynomial in w = -ln(4u(1 - u)), or in
/// its root far out, so that 99.9% of draws share one branch. The coefficients are those of
/// Chebyshev interpolants.
/// </summary>
internal readonly struct InverseNormalKernel : IKernel
{
    // Each polynomial is expanded about the middle of its range: of w in the centre, and beyond it
    // of w's root.
    private const double CentreMiddle = 3.125;
    private const double CentreEnd = 6.25;

    private const double ShoulderMiddle = 3.25;
    private const double ShoulderEnd = 4.0;
    private const double TailMiddle = 5.0;

    private static ReadOnlySpan<double> Shoulder =>
        [
            1.3130028550767353e-07,
            -3.814577591152478e-07,
            1.873940376549956e-08,
            2.117347849624477e-06,
            -5.669521313605736e-06,
            4.138664497762648e-06,
            1.7639118272650522e-05,
            -6.691943653822004e-05,
            9.657044141299923e-05,
            3.3985371115729416e-05,
            -0.0005020990583092106,
            0.001348154744401682,
            -0.0023875821720922823,
            0.003523431203441823,
            -0.005305009947346134,
            0.007595620204010813,
            1.4216508658102647,
            4.36127285516533,
        ];

    private static ReadOnlySpan<double> Tail =>
        [
            -3.7614827752116225e-10,
            1.9806872084660054e-09,
            -5.303976150075739e-09,
            1.101282855804373e-08,
            -2.123921802352426e-08,
            4.1019607673272896e-08,
            -9.569632457975727e-08,
            3.2395443100425377e-07,
            -1.4043152950615617e-06,
            6.400796087178063e-06,
            -2.7834232163218488e-05,
            0.00010747355424260607,
            -0.0003040985115275577,
            -0.0001961787414819747,
            1.4287806194832804,
            6.858803409112112,
        ];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Of<T>(T u)
        where T : struct, ILanes<T>
    {
        T w = new LogKernel(-1).Of(u * T.MultiplyAdd(u, -4.0, 4.0));
        T ratio = Centre(w - CentreMiddle);
        if (T.AnyLess(CentreEnd, w))
        {
            ratio = T.SelectLess(CentreEnd, w, Outer(T.Sqrt(w)), ratio);
        }

        return ratio * T.MultiplyAdd(u, -2.0, 1.0);
    }

    // Odd and even powers run as two chains, which halves the latency.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Centre<T>(T t)
        where T : struct, ILanes<T>
    {
        T s = t * t;
        T odd = T.MultiplyAdd(-2.4859778883625976e-19, s, 1.6308302414643676e-17);
        T even = T.MultiplyAdd(1.5446469966166956e-18, s, -1.8226502220974857e-16);
        odd = T.MultiplyAdd(odd, s, 1.802294111819312e-17);
        even = T.MultiplyAdd(even, s, 9.305924110089017e-15);
        odd = T.MultiplyAdd(odd, s, -5.719685401417237e-14);
        even = T.MultiplyAdd(even, s, -1.1463578250441528e-13);
        odd = T.MultiplyAdd(odd, s, 3.723261486142839e-12);
        even = T.MultiplyAdd(even, s, -1.8352947601366672e-11);
        odd = T.MultiplyAdd(odd, s, -7.658032451672838e-11);
        even = T.MultiplyAdd(even, s, 1.4866496329761175e-09);
        odd = T.MultiplyAdd(odd, s, -5.816158205520595e-09);
        even = T.MultiplyAdd(even, s, -4.111173388828677e-08);
        odd = T.MultiplyAdd(odd, s, 5.988894594060762e-07);
        even = T.MultiplyAdd(even, s, -1.931065035151122e-06);
        odd = T.MultiplyAdd(odd, s, -1.963285284708289e-05);
        even = T.MultiplyAdd(even, s, 0.0002640820495446731);
        odd = T.MultiplyAdd(odd, s, -0.0010475115694896001);
        even = T.MultiplyAdd(even, s, -0.008532899177268245);
        odd = T.MultiplyAdd(odd, s, 0.3396349587011391);
        even = T.MultiplyAdd(even, s, 2.338620710026593);
        return T.MultiplyAdd(odd, t, even);
    }

    [MethodImpl(Kernel.Alone)]
    private static T Outer<T>(T root)
        where T : struct, ILanes<T> =>
        T.SelectLess(
            root,
            ShoulderEnd,
            Polynomial(Shoulder, root - ShoulderMiddle),
            Polynomial(Tail, root - TailMiddle)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Polynomial<T>(ReadOnlySpan<double> falling, T x)
        where T : struct, ILanes<T>
    {
        T sum = 0.0;
        foreach (double coefficient in falling)
        {
            sum = T.MultiplyAdd(sum, x, coefficient);
        }

        return sum;
    }
}

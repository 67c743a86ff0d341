using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FftFlat;

namespace ShockPlatform.Numerics;

/// <summary>
/// The leading terms of a sum of products of power series, with one inverse FFT for all.
/// </summary>
internal sealed class ConvolutionSum
{
    private const int LeastSize = 8;

    private readonly int terms;
    private readonly RealFourierTransform fourier;
    private readonly Complex[] sum;
    private readonly Complex[] firstSpectrum;
    private readonly Complex[] secondSpectrum;

    public ConvolutionSum(int terms)
    {
        this.terms = terms;
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(2 * terms, LeastSize));
        fourier = new RealFourierTransform(size);
        sum = new Complex[(size / 2) + 1];
        firstSpectrum = new Complex[sum.Length];
        secondSpectrum = new Complex[sum.Length];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        Transform(first, firstSpectrum);
        Transform(second, secondSpectrum);
        for (int j = 0; j < sum.Length; j++)
        {
            sum[j] += firstSpectrum[j] * secondSpectrum[j];
        }
    }

    public double[] Leading() => [.. fourier.Inverse([.. sum])[..terms]];

    private void Transform(ReadOnlySpan<double> series, Complex[] spectrum)
    {
        Span<double> padded = MemoryMarshal.Cast<Complex, double>(spectrum.AsSpan());
        series[..terms].CopyTo(padded);
        padded[terms..].Clear();
        fourier.Forward(padded);
    }
}

using System.Numerics;
using System.Runtime.InteropServices;
using FftFlat;

namespace ShockPlatform.Numerics;

/// <summary>Products of power series, by FFT.</summary>
internal static class Convolution
{
    private const int LeastSize = 8;

    /// <summary>As many leading terms of the product as the shorter factor has.</summary>
    public static double[] Leading(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        int terms = Math.Min(first.Length, second.Length);
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(2 * terms, LeastSize));
        var fourier = new RealFourierTransform(size);
        Complex[] product = Spectrum(first[..terms]);
        Complex[] other = Spectrum(second[..terms]);
        for (int j = 0; j < product.Length; j++)
        {
            product[j] *= other[j];
        }

        return [.. fourier.Inverse(product)[..terms]];

        Complex[] Spectrum(ReadOnlySpan<double> series)
        {
            var spectrum = new Complex[(size / 2) + 1];
            Span<double> padded = MemoryMarshal.Cast<Complex, double>(spectrum.AsSpan());
            series.CopyTo(padded);
            fourier.Forward(padded);
            return spectrum;
        }
    }
}

using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.InteropServices;
using FftFlat;

namespace ShockPlatform.Numerics;

/// <summary>
/// Evaluates generating functions at z = exp(-(tilt + 2 pi i j) / size), j = 0 .. size / 2, and inverts them.
/// Inside the unit circle, mass that wraps around is damped by exp(-tilt). Safe for several threads.
/// </summary>
internal sealed class TiltedTransform
{
    private readonly ConcurrentBag<RealFourierTransform> idle = [];
    private readonly int size;
    private readonly double[] damping;
    private readonly Complex[] zMinusOne;

    /// <param name="size">A power of two.</param>
    /// <param name="points">How many terms go in and come out.</param>
    /// <param name="tilt">The damping over one turn.</param>
    public TiltedTransform(int size, int points, double tilt)
    {
        this.size = size;
        damping = new double[points];
        for (int k = 0; k < points; k++)
        {
            damping[k] = Math.Exp(-tilt * k / size);
        }

        double shrink = Special.ExpMinusOne(-tilt / size);
        double diameter = 2 * (1 + shrink);
        zMinusOne = new Complex[(size / 2) + 1];
        for (int j = 0; j < zMinusOne.Length; j++)
        {
            (double sin, double cos) = Math.SinCos(Math.PI * j / size);
            zMinusOne[j] = new Complex(shrink - (diameter * sin * sin), -diameter * sin * cos);
        }
    }

    public int Frequencies => zMinusOne.Length;

    /// <summary>
    /// E[z^X] - 1 from P(X > k), leaving out the mass beyond the last point. Through the survival function it
    /// keeps its relative accuracy near z = 1, where a large count multiplies it.
    /// </summary>
    public Complex[] Drift(ReadOnlySpan<double> survival)
    {
        var spectrum = new Complex[Frequencies];
        Span<double> terms = MemoryMarshal.Cast<Complex, double>(spectrum.AsSpan());
        double beyond = survival[^1];
        for (int k = 0; k < survival.Length; k++)
        {
            terms[k] = (survival[k] - beyond) * damping[k];
        }

        RealFourierTransform fourier = Rent();
        fourier.Forward(terms);
        idle.Add(fourier);
        for (int j = 0; j < spectrum.Length; j++)
        {
            spectrum[j] = (spectrum[j] * zMinusOne[j]) - beyond;
        }

        return spectrum;
    }

    /// <summary>The coefficients from z^start on, given the function's values over |z|^start. Overwrites them.</summary>
    public double[] Invert(Complex[] spectrum, long start)
    {
        RealFourierTransform fourier = Rent();
        Span<double> terms = fourier.Inverse(spectrum);
        idle.Add(fourier);
        var coefficients = new double[damping.Length];
        for (int k = 0; k < coefficients.Length; k++)
        {
            coefficients[k] = terms[(int)((start + k) & (size - 1))] / damping[k];
        }

        return coefficients;
    }

    private RealFourierTransform Rent() => idle.TryTake(out RealFourierTransform? fourier) ? fourier : new RealFourierTransform(size);
}

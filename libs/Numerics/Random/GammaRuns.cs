using System.Runtime.CompilerServices;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Numerics.Random;

/// <summary>
/// Many draws of <see cref="Variates.Gamma"/> with the same bits, in about half the time. Rejection
/// decides which uniform numbers become normal ones, so the vector kernel inverts them all ahead.
/// </summary>
internal static class GammaRuns
{
    // With fewer, drawing ahead does not pay.
    private const int LeastRun = 6;
    private const int MostAhead = 256;

    // A normal and a uniform one. With a shape below 1, one more leads the attempts.
    private const int NumbersPerAttempt = 2;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(ref RandomStream stream, double shape, Span<double> values)
    {
        int done = 0;
        while (values.Length - done >= LeastRun)
        {
            done += FillSome(ref stream, shape, values[done..]);
            if (done < values.Length)
            {
                values[done++] = Variates.Gamma(ref stream, shape);
            }
        }

        foreach (ref double value in values[done..])
        {
            value = Variates.Gamma(ref stream, shape);
        }
    }

    // Gives how many draws it completed, and leaves the stream after the last of them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int FillSome(ref RandomStream stream, double shape, Span<double> values)
    {
        int lead = shape < 1 ? 1 : 0;
        int wanted = ((lead + NumbersPerAttempt) * values.Length) + RandomStream.Padding;
        int ahead = Math.Min(wanted & -RandomStream.Padding, MostAhead);
        Span<double> uniforms = stackalloc double[ahead + RandomStream.Padding];
        Span<double> normals = stackalloc double[ahead];
        Span<double> shrinks = stackalloc double[ahead / NumbersPerAttempt];
        RandomStream scout = stream;
        scout.FillUniform(uniforms, ahead);
        uniforms[..ahead].CopyTo(normals);
        Kernel.Apply(default(InverseNormalKernel), normals);

        var attempts = new GammaAttempts(shape + lead);
        int done = 0;
        int used = 0;
        for (int at = lead; at + 1 < ahead && done < values.Length; at += NumbersPerAttempt)
        {
            if (attempts.Accepts(normals[at], uniforms[at + 1], out double value))
            {
                shrinks[done] = uniforms[used];
                values[done++] = value;
                used = at + NumbersPerAttempt;
                at += lead;
            }
        }

        stream.Skip(used);
        if (shape < 1)
        {
            Shrink(values[..done], shrinks[..done], shape);
        }

        return done;
    }

    // A variable of shape + 1, times a uniform one to the power 1 / shape.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Shrink(Span<double> values, Span<double> uniforms, double shape)
    {
        Kernel.Apply(new LogKernel(1), uniforms);
        foreach (ref double log in uniforms)
        {
            log /= shape;
        }

        Kernel.Apply(new ExpKernel(1, 0), uniforms);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] *= uniforms[i];
        }
    }
}

/// <summary>
/// For a shape of at least 1: Marsaglia and Tsang, "A simple method for generating gamma
/// variables".
/// </summary>
internal readonly struct GammaAttempts
{
    private readonly double d;
    private readonly double c;

    public GammaAttempts(double shape)
    {
        d = shape - (1.0 / 3);
        c = 1 / Math.Sqrt(9 * d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Accepts(double z, double u, out double value)
    {
        double root = 1 + (c * z);
        double v = root * root * root;
        value = d * v;
        return v > 0
            && (
                u < 1 - (0.0331 * z * z * z * z)
                || Kernel.Log(u) < (z * z / 2) + (d * (1 - v + Kernel.Log(v)))
            );
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>
/// A run of complex values with the real and imaginary parts apart, so that arithmetic goes by
/// vectors. Each lane only adds and multiplies, so the bits are the same at any width.
/// </summary>
internal sealed class SplitSpectrum
{
    private const double Negligible = 1e-100;

    private readonly Vector<double>[] real;
    private readonly Vector<double>[] imaginary;

    public SplitSpectrum(int length, double value = 0)
    {
        Length = length;
        real = new Vector<double>[(length + Vector<double>.Count - 1) / Vector<double>.Count];
        imaginary = new Vector<double>[real.Length];
        Array.Fill(real, new Vector<double>(value));
    }

    public SplitSpectrum(ReadOnlySpan<Complex> values)
        : this(values.Length)
    {
        for (int i = 0; i < values.Length; i++)
        {
            Parts(real)[i] = values[i].Real;
            Parts(imaginary)[i] = values[i].Imaginary;
        }
    }

    public int Length { get; }

    /// <summary>For drifts: the greatest |1 + drift|.</summary>
    public double LargestPlusOne()
    {
        double square = 0;
        for (int i = 0; i < Length; i++)
        {
            (double x, double y) = (1 + Parts(real)[i], Parts(imaginary)[i]);
            square = Math.Max(square, (x * x) + (y * y));
        }

        return Math.Sqrt(square);
    }

    public SplitSpectrum Exp()
    {
        var values = new Complex[Length];
        CopyTo(values);
        return new SplitSpectrum(Array.ConvertAll(values, EventTransform.Exp));
    }

    public SplitSpectrum Copy() => new SplitSpectrum(Length).Set(this);

    public SplitSpectrum Set(SplitSpectrum other)
    {
        other.real.AsSpan().CopyTo(real);
        other.imaginary.AsSpan().CopyTo(imaginary);
        return this;
    }

    public SplitSpectrum Fill(double value)
    {
        Parts(real).Fill(value);
        Parts(imaginary).Clear();
        return this;
    }

    public void CopyTo(Span<Complex> values)
    {
        for (int i = 0; i < Length; i++)
        {
            values[i] = new Complex(Parts(real)[i], Parts(imaginary)[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SplitSpectrum Add(double weight, SplitSpectrum term)
    {
        AddTo(real, weight, term.real);
        AddTo(imaginary, weight, term.imaginary);

        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SplitSpectrum Multiply(SplitSpectrum factor)
    {
        for (int i = 0; i < real.Length; i++)
        {
            Multiply(ref real[i], ref imaginary[i], factor.real[i], factor.imaginary[i]);
        }

        return this;
    }

    /// <summary>
    /// Multiplies by (1 + chance drift)^count. The powers are held less 1, which keeps the digits
    /// that a large count brings back.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SplitSpectrum MultiplyByPool(SplitSpectrum drift, double chance, long count)
    {
        Vector<double> one = Vector<double>.One;
        if (count == 1)
        {
            return MultiplyByMember(drift, chance);
        }

        for (int i = 0; i < real.Length && count > 0; i++)
        {
            (Vector<double> x, Vector<double> y) = (
                chance * drift.real[i],
                chance * drift.imaginary[i]
            );
            (Vector<double> a, Vector<double> b) = (x, y);
            for (int bit = BitOperations.Log2((ulong)count) - 1; bit >= 0; bit--)
            {
                (a, b) = ((a * (a + one + one)) - (b * b), (b + b) * (a + one));
                if (((count >> bit) & 1) == 1)
                {
                    (a, b) = (a + ((x * (a + one)) - (y * b)), b + ((x * b) + (y * (a + one))));
                }
            }

            Multiply(ref real[i], ref imaginary[i], a + one, b);
        }

        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(Vector<double>[] sums, double weight, Vector<double>[] terms)
    {
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] += weight * terms[i];
        }
    }

    private static Span<double> Parts(Vector<double>[] vectors) =>
        MemoryMarshal.Cast<Vector<double>, double>(vectors.AsSpan());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SplitSpectrum MultiplyByMember(SplitSpectrum drift, double chance)
    {
        Span<Vector<double>> reals = real;
        Span<Vector<double>> imaginaries = imaginary.AsSpan(0, reals.Length);
        Span<Vector<double>> x = drift.real.AsSpan(0, reals.Length);
        Span<Vector<double>> y = drift.imaginary.AsSpan(0, reals.Length);
        for (int i = 0; i < reals.Length; i++)
        {
            Multiply(
                ref reals[i],
                ref imaginaries[i],
                (chance * x[i]) + Vector<double>.One,
                chance * y[i]
            );
        }

        return this;
    }

    // What is negligible becomes 0 before it can become subnormal, which would be slow.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Multiply(
        ref Vector<double> real,
        ref Vector<double> imaginary,
        Vector<double> x,
        Vector<double> y
    )
    {
        Vector<double> a = (real * x) - (imaginary * y);
        Vector<double> b = (real * y) + (imaginary * x);
        Vector<double> matters = Vector.GreaterThan<double>(
            Vector.Abs(a) + Vector.Abs(b),
            new Vector<double>(Negligible)
        );
        real = a & matters;
        imaginary = b & matters;
    }
}

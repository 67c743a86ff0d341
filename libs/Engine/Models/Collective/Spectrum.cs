using System.Numerics;
using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>The transform of E[X; S = k], for an engine unit's part X of a loss S.</summary>
internal sealed record UnitSpectrum(int Unit, double Mean, Complex[] Values);

/// <summary>
/// A loss's generating function at the frequencies of one grid. Independent losses multiply, and a
/// mixture is a weighted sum, so a whole quadrature needs one inversion.
/// </summary>
/// <param name="Mean">Of the law on the grid, with the mass beyond it.</param>
/// <param name="Units">
/// Computed anew each time that they are read, as arrays for the reader to keep.
/// </param>
internal sealed record Spectrum(Complex[] Values, double Mean, IEnumerable<UnitSpectrum> Units)
{
    /// <summary>As in <see cref="LatticeLaw"/>.</summary>
    public double Error { get; init; }

    /// <summary>As in <see cref="LatticeLaw"/>.</summary>
    public double TailError { get; init; }

    /// <summary>As in <see cref="LatticeLaw"/>.</summary>
    public double Roundoff { get; init; }

    /// <summary>Of the sum of independent losses.</summary>
    public static Spectrum Sum(Spectrum[] parts)
    {
        if (parts is [var only])
        {
            return only;
        }

        // Each holds the product of the parts from its own on.
        var tails = new Complex[parts.Length][];
        tails[^1] = parts[^1].Values;
        for (int i = parts.Length - 2; i >= 0; i--)
        {
            tails[i] = Multiply([.. parts[i].Values.AsSpan()], tails[i + 1]);
        }

        return new Spectrum(tails[0], parts.Sum(part => part.Mean), UnitsOfSum(parts, tails))
        {
            Error = parts.Sum(part => part.Error),
            TailError = parts.Sum(part => part.TailError),
            Roundoff = parts.Sum(part => part.Roundoff),
        };
    }

    /// <summary>
    /// The units' parts of a claim, each times the transform of all else as the claim sees it.
    /// </summary>
    /// <param name="others">Null for a lone claim.</param>
    public static IEnumerable<UnitSpectrum> OfSplits(
        Claimant claimant,
        double[] survival,
        Complex[]? others,
        Summation summation
    )
    {
        foreach (Split split in claimant.Splits)
        {
            double[] weights = claimant.Weights(split.Part, summation.Grid.Step, survival);
            Complex[] values = OfMasses(weights, summation.Transform);
            yield return new UnitSpectrum(
                split.Unit,
                claimant.MeanOf(split),
                others is null ? values : Multiply(values, others)
            );
        }
    }

    /// <summary>A count's generating function at each of a claim's drifts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex[] Generating(Frequency count, Complex[] drifts)
    {
        if (count is TabulatedCount table)
        {
            return table.Generating(drifts);
        }

        const int Run = 64;
        Complex[] values = GC.AllocateUninitializedArray<Complex>(drifts.Length);
        Span<double> sizes = stackalloc double[Run];
        Span<double> phases = stackalloc double[Run];
        for (int first = 0; first < values.Length; first += Run)
        {
            int length = Math.Min(Run, values.Length - first);
            for (int i = 0; i < length; i++)
            {
                Complex log = count.LogGenerating(drifts[first + i]);
                (sizes[i], phases[i]) = (log.Real, log.Imaginary);
            }

            Polar.FromLogs(sizes, phases);
            for (int i = 0; i < length; i++)
            {
                values[first + i] = new Complex(sizes[i], phases[i]);
            }
        }

        return values;
    }

    /// <summary>Changes the first, and gives it back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex[] Multiply(Complex[] values, Complex[] factors)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] *= factors[i];
        }

        return values;
    }

    /// <summary>Changes the first, and gives it back.</summary>
    public static Complex[] Add(Complex[] values, double term)
    {
        foreach (ref Complex value in values.AsSpan())
        {
            value += term;
        }

        return values;
    }

    // The transform takes the sums beyond each point, and leaves out the value at 1.
    private static Complex[] OfMasses(double[] masses, TiltedTransform transform)
    {
        double beyond = 0;
        for (int k = masses.Length - 1; k >= 0; k--)
        {
            (masses[k], beyond) = (beyond, beyond + masses[k]);
        }

        return Add(transform.Drift(masses, transform.Frequencies), beyond);
    }

    private static IEnumerable<UnitSpectrum> UnitsOfSum(Spectrum[] parts, Complex[][] tails)
    {
        var head = new Complex[tails[0].Length];
        Array.Fill(head, Complex.One);
        for (int i = 0; i < parts.Length; i++)
        {
            foreach (UnitSpectrum unit in parts[i].Units)
            {
                Multiply(unit.Values, head);
                if (i + 1 < parts.Length)
                {
                    Multiply(unit.Values, tails[i + 1]);
                }

                yield return unit;
            }

            Multiply(head, parts[i].Values);
        }
    }
}

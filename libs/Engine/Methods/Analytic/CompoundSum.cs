using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Analytic;

/// <summary>A random number of independent claims.</summary>
internal sealed record Compound(Frequency Frequency, IDiscretisable Claim)
{
    /// <summary>
    /// Its count is infinitely divisible, and runs for a gamma time of mean 1 that all such
    /// compounds share.
    /// </summary>
    public bool SharesClock { get; init; }
}

/// <summary>The law of a sum of compounds on one grid.</summary>
internal interface ICompoundSum
{
    LatticeLaw Law { get; }

    /// <summary>The law of everything else, as one claim of compound j sees it.</summary>
    /// <param name="j">The compound.</param>
    /// <param name="survival">Its claim on this grid.</param>
    LatticeLaw PalmLaw(int j, ReadOnlySpan<double> survival);
}

/// <summary>
/// The sum of compound losses, through its generating function. That is built as a logarithm, so
/// P(no loss) may lie far below the smallest double.
/// </summary>
internal sealed class CompoundSum : ICompoundSum
{
    // Frequencies times compounds: 4 MB.
    private const int MostDriftsKept = 1 << 18;

    // A frequency that has fallen by this logarithm adds nothing to a double.
    private const int LogDeadFrequency = 60;

    // A Palm law starts from its claim's transform, which is worth keeping where only the lowest
    // frequencies are alive.
    private readonly ConcurrentDictionary<Compound, Complex[]> drifts = new(
        ReferenceEqualityComparer.Instance
    );
    private readonly IReadOnlyList<Compound> parts;
    private readonly Grid grid;
    private readonly TiltedTransform transform;
    private readonly Complex[] spectrum;
    private readonly double clockVariance;
    private Complex[]? clockPalm;

    /// <param name="clockVariance">
    /// That of the time which some of the compounds share. With 0 they are all independent.
    /// </param>
    public CompoundSum(
        IReadOnlyList<Compound> parts,
        Grid grid,
        Workers workers,
        double clockVariance = 0
    )
        : this(
            parts,
            grid,
            new TiltedTransform(grid.Size, grid.Points, grid.Tilt),
            null,
            0,
            workers,
            clockVariance
        ) { }

    /// <param name="transform">That of the grid.</param>
    /// <param name="start">The first point, or null to find one.</param>
    /// <param name="logMass">The law is multiplied by its exponential.</param>
    public CompoundSum(
        IReadOnlyList<Compound> parts,
        Grid grid,
        TiltedTransform transform,
        long? start,
        double logMass,
        Workers workers,
        double clockVariance = 0
    )
    {
        this.parts = parts;
        this.grid = grid;
        this.transform = transform;
        this.clockVariance = clockVariance;
        IReadOnlyList<Compound> merged = PooledClaims.Merge(
            [.. parts.Where(part => !part.SharesClock)],
            workers
        );
        workers.Charge(((merged.Count + 1) * grid.Seconds) + (parts.Count * grid.ClaimSeconds));
        (spectrum, LowerBound floor) = Transform(merged[0], transform.Frequencies);
        workers.Cancellation.ThrowIfCancellationRequested();
        Array.Resize(ref spectrum, Bandwidth(spectrum));
        var whole = new PartTransform(spectrum, floor);
        AddTo(whole, [.. merged.Skip(1)], workers);
        if (parts.Any(part => part.SharesClock))
        {
            whole.Add(OnClock(workers));
        }

        long first = start ?? floor.Point();
        double lift = grid.Tilt * first / grid.Size;
        workers.Cancellation.ThrowIfCancellationRequested();
        Exponentiate(spectrum, lift, logMass);

        // The lift cancels a logarithm of its own size, whose rounding error stays.
        double roundoff = 4 * Special.Epsilon * (1 + (lift * spectrum[0].Real));
        Law = new LatticeLaw(first, transform.Invert(spectrum, first), roundoff);
    }

    public LatticeLaw Law { get; }

    /// <summary>The part of the law in which the chosen compounds have no claim.</summary>
    public CompoundSum Without(Func<int, bool> isAbsent, Workers workers)
    {
        double logMass = parts
            .Where((_, j) => isAbsent(j))
            .Sum(part => part.Frequency.LogGenerating(-1).Real);
        Compound[] rest =
        [
            .. parts.Select(
                (part, j) => isAbsent(j) ? part with { Frequency = new Poisson(0) } : part
            ),
        ];
        return new CompoundSum(rest, grid, transform, Law.Start, logMass, workers);
    }

    public LatticeLaw PalmLaw(int j, ReadOnlySpan<double> survival)
    {
        Frequency frequency = parts[j].Frequency;
        Complex[]? clock = parts[j].SharesClock ? clockPalm : null;
        if (frequency is Poisson && clock is null)
        {
            return Law;
        }

        Complex[] palm = drifts.TryGetValue(parts[j], out Complex[]? kept)
            ? [.. kept.AsSpan()]
            : transform.Drift(survival, spectrum.Length);
        for (int i = 0; i < palm.Length; i++)
        {
            palm[i] =
                spectrum[i] == Complex.Zero
                    ? Complex.Zero
                    : spectrum[i] * frequency.PalmFactor(palm[i]);
            palm[i] = clock is null ? palm[i] : palm[i] * clock[i];
        }

        return new LatticeLaw(Law.Start, transform.Invert(palm, Law.Start), Law.Roundoff);
    }

    // How many frequencies the Poisson part leaves alive. No other factor can bring one back, and a
    // large book keeps only the lowest few.
    private static int Bandwidth(Complex[] logSpectrum) =>
        1
        + Array.FindLastIndex(logSpectrum, value =>
            value.Real >= logSpectrum[0].Real - LogDeadFrequency
        );

    // Inlined among wide vector instructions, each call of the system's exp pays for a switch of
    // the processor's state. That doubles a job's time.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Exponentiate(Complex[] spectrum, double lift, double logMass)
    {
        for (int i = 0; i < spectrum.Length; i++)
        {
            double logSize = spectrum[i].Real + lift + logMass;
            spectrum[i] =
                logSize < Logs.Underflow
                    ? Complex.Zero
                    : Complex.FromPolarCoordinates(Math.Exp(logSize), spectrum[i].Imaginary);
        }
    }

    private void AddTo(PartTransform sum, Compound[] others, Workers workers)
    {
        foreach (
            PartTransform part in workers.InOrder(others.Length, j =>
                Transform(others[j], spectrum.Length)
            )
        )
        {
            sum.Add(part);
        }
    }

    // E[G^T] for a gamma T is a negative binomial generating function, with ln G for its drift.
    private PartTransform OnClock(Workers workers)
    {
        var shared = new PartTransform(new Complex[spectrum.Length], new LowerBound(grid));
        AddTo(shared, [.. parts.Where(part => part.SharesClock)], workers);
        var clock = new NegativeBinomial(1 / clockVariance, clockVariance);
        clockPalm = [.. shared.LogSpectrum.Select(clock.PalmFactor)];
        shared.Floor.Compose(clock);
        return shared with { LogSpectrum = [.. shared.LogSpectrum.Select(clock.LogGenerating)] };
    }

    private PartTransform Transform(Compound part, int frequencies)
    {
        using var room = new Scratch(grid.Points);
        Span<double> survival = room.Numbers;
        part.Claim.Discretise(grid.Step, survival);
        Complex[] values = transform.Drift(survival, frequencies);
        if (
            frequencies < transform.Frequencies
            && (long)frequencies * parts.Count <= MostDriftsKept
        )
        {
            drifts[part] = [.. values.AsSpan()];
        }

        for (int i = 0; i < values.Length; i++)
        {
            values[i] = part.Frequency.LogGenerating(values[i]);
        }

        return new PartTransform(values, new LowerBound(grid, part.Frequency, survival));
    }

    private sealed record PartTransform(Complex[] LogSpectrum, LowerBound Floor)
    {
        public void Add(PartTransform part)
        {
            Floor.Add(part.Floor);
            for (int i = 0; i < LogSpectrum.Length; i++)
            {
                LogSpectrum[i] += part.LogSpectrum[i];
            }
        }
    }
}

using System.Runtime.CompilerServices;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>
/// A continuous severity that is sampled by inverting its survival function, many claims at a time.
/// </summary>
internal abstract class InvertibleSeverity : ContinuousSeverity
{
    // Small enough for the first-level cache.
    private const int BufferLength = 2048;
    private const int Whole = 2 * RandomStream.Padding;

    // In bytes.
    private const int CacheLine = 64;

    public abstract override void InvertSurvival(Span<double> values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void SampleClaims(ref RandomStream stream, Span<double> claims)
    {
        Span<double> buffer = stackalloc double[claims.Length + (2 * Whole)];
        int drawn = Paired(claims.Length);
        stream.FillUniform(buffer, drawn);
        Transform(Padded(buffer, drawn));
        buffer[..claims.Length].CopyTo(claims);
    }

    // Runs are counted from a trial's first claim, so that its sum has the same bits wherever it
    // falls in the buffer.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void SampleRuns(
        ReadOnlySpan<long> counts,
        Span<RandomStream> streams,
        RunSums sums,
        CancellationToken cancellation
    )
    {
        Span<double> buffer = Aligned(stackalloc double[BufferLength + (2 * Whole)]);
        Span<Run> runs = stackalloc Run[BufferLength / 2];
        int filled = 0;
        int runCount = 0;
        for (int trial = 0; trial < counts.Length; trial++)
        {
            for (long left = counts[trial]; left > 0; left -= RunLength)
            {
                int length = (int)Math.Min(left, RunLength);
                if (filled + length > BufferLength)
                {
                    cancellation.ThrowIfCancellationRequested();
                    AddRuns(buffer, filled, runs[..runCount], sums);
                    filled = runCount = 0;
                }

                streams[trial].FillUniform(buffer[filled..], Paired(length));
                runs[runCount++] = new Run(trial, length);
                filled += Paired(length);
            }
        }

        AddRuns(buffer, filled, runs[..runCount], sums);
    }

    /// <summary>
    /// Turns uniform numbers into claims. It may use neighbouring pairs together, so a run always
    /// draws an even number.
    /// </summary>
    protected virtual void Transform(Span<double> uniforms) => InvertSurvival(uniforms);

    private static int Paired(int length) => (length + 1) & ~1;

    // A vector that straddles two cache lines costs two loads.
    private static Span<double> Aligned(Span<double> stack) =>
        stack[
            (int)(
                (-Unsafe.ByteOffset(ref Unsafe.NullRef<double>(), ref stack[0]) & (CacheLine - 1))
                / sizeof(double)
            )..
        ];

    // Whole vectors are cheaper than a scalar remainder.
    private static Span<double> Padded(Span<double> buffer, int filled)
    {
        int padding = -filled & (Whole - 1);
        buffer.Slice(filled, padding).Fill(0.5);
        return buffer[..(filled + padding)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRuns(Span<double> buffer, int filled, ReadOnlySpan<Run> runs, RunSums sums)
    {
        Transform(Padded(buffer, filled));
        foreach (Run run in runs)
        {
            sums.Add(run.Trial, buffer[..run.Length]);
            buffer = buffer[Paired(run.Length)..];
        }
    }

    private readonly record struct Run(int Trial, int Length);
}

using System.Runtime.CompilerServices;
using ShockPlatform.Numerics.Lanes;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>A continuous severity that is sampled by inverting its survival function, many claims at a time.</summary>
internal abstract class InvertibleSeverity : ContinuousSeverity
{
    // Small enough for the first-level cache.
    private const int BufferLength = 2048;

    public abstract override void InvertSurvival(Span<double> values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void SampleClaims(ref RandomStream stream, Span<double> claims)
    {
        Span<double> buffer = stackalloc double[claims.Length + RandomStream.Padding];
        int padding = -claims.Length & (RandomStream.Padding - 1);
        stream.FillUniform(buffer, claims.Length);
        buffer.Slice(claims.Length, padding).Fill(0.5);
        InvertSurvival(buffer[..(claims.Length + padding)]);
        buffer[..claims.Length].CopyTo(claims);
    }

    // Runs are counted from a trial's first claim, so that its sum has the same bits wherever it falls in the buffer.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void SampleSums(ReadOnlySpan<long> counts, Span<RandomStream> streams, Span<double> sums, CancellationToken cancellation)
    {
        Span<double> buffer = stackalloc double[BufferLength + RandomStream.Padding];
        Span<Run> runs = stackalloc Run[BufferLength];
        int filled = 0;
        int runCount = 0;
        sums.Clear();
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

                streams[trial].FillUniform(buffer[filled..], length);
                runs[runCount++] = new Run(trial, length);
                filled += length;
            }
        }

        AddRuns(buffer, filled, runs[..runCount], sums);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRuns(Span<double> buffer, int filled, ReadOnlySpan<Run> runs, Span<double> sums)
    {
        // Padded to whole vectors, which is cheaper than a scalar remainder.
        int padding = -filled & (RandomStream.Padding - 1);
        buffer.Slice(filled, padding).Fill(0.5);
        InvertSurvival(buffer[..(filled + padding)]);
        foreach (Run run in runs)
        {
            sums[run.Trial] += Kernel.Sum(buffer[..run.Length]);
            buffer = buffer[run.Length..];
        }
    }

    private readonly record struct Run(int Trial, int Length);
}

using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>
/// Each unit has two streams of its own and each contagion one, so a change to one unit, law or
/// layer leaves the other draws as they were.
/// </summary>
internal sealed class CollectiveSampler(
    IReadOnlyList<CollectiveUnit> units,
    ulong seed,
    ICountCoupling? coupling = null
) : ITrialSampler
{
    private const double MostCount = 1e15;

    // Its cost in plain draws.
    private const int DrawsPerMultiplier = 20;

    /// <summary>About how many draws a trial of the unit takes.</summary>
    public static double Draws(CollectiveUnit unit)
    {
        double claims = unit.Frequency.TypicalCount;
        double contagions =
            (unit.FrequencyContagion is null ? 0 : DrawsPerMultiplier)
            + (unit.SeverityContagion is null ? 0 : DrawsPerMultiplier);
        return unit.Frequency.Draws
            + contagions
            + (
                NeedsClaims(unit)
                    ? claims * (unit.Severity.DrawsFor(1) + unit.Covers.Count)
                    : unit.Severity.DrawsFor(claims)
            );
    }

    public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation)
    {
        totals.Clear();
        SharedDraws shared = Shared(firstTrial, totals.Length);
        for (int j = 0; j < units.Count; j++)
        {
            int length = totals.Length * units[j].Covers.Count;
            double[] losses = System.Buffers.ArrayPool<double>.Shared.Rent(length);
            SampleUnit(j, shared, losses.AsSpan(0, length), cancellation);
            for (int start = 0; start < length; start += totals.Length)
            {
                for (int i = 0; i < totals.Length; i++)
                {
                    totals[i] += losses[start + i];
                }
            }

            System.Buffers.ArrayPool<double>.Shared.Return(losses);
        }
    }

    public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation)
    {
        SharedDraws shared = Shared(trial, 1);
        for (int j = 0; j < units.Count; j++)
        {
            ReplayUnit(j, shared, losses, cancellation);
        }
    }

    /// <summary>
    /// Writes one unit's losses in consecutive trials: those of its first cover, then of its
    /// second, and so on.
    /// </summary>
    public void SampleUnit(
        int j,
        long firstTrial,
        Span<double> losses,
        CancellationToken cancellation
    ) =>
        SampleUnit(
            j,
            Shared(firstTrial, losses.Length / units[j].Covers.Count),
            losses,
            cancellation
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SampleUnit(
        int j,
        SharedDraws shared,
        Span<double> losses,
        CancellationToken cancellation
    )
    {
        long firstTrial = shared.FirstTrial;
        CollectiveUnit unit = units[j];
        int trials = losses.Length / unit.Covers.Count;
        StreamFamily countStreams = CountStreams(j);
        StreamFamily claimStreams = ClaimStreams(j);
        bool needsClaims = NeedsClaims(unit);
        double mostDrawn =
            unit.Frequency.IsHeavy
            && (needsClaims || unit.Severity.DrawsFor(MostCount) > Frequency.MostHeavyClaims)
                ? Frequency.MostHeavyClaims
                : MostCount;
        Span<long> counts = stackalloc long[trials];
        Span<double> stretches = stackalloc double[trials];
        Span<double> scales = stackalloc double[trials];
        Span<RandomStream> streams = stackalloc RandomStream[trials];
        double[]? coupled = shared.CountsOf(j);
        double[]? ofCounts = shared.Of(unit.FrequencyContagion);
        double[]? ofSizes = shared.Of(unit.SeverityContagion);
        for (int i = 0; i < trials; i++)
        {
            double count = coupled?[i]
                ?? Count(unit, ofCounts?[i], countStreams.Of(firstTrial + i));
            counts[i] = (long)Math.Min(count, mostDrawn);
            stretches[i] = count > mostDrawn ? count / mostDrawn : 1;
            scales[i] = ofSizes?[i] ?? 1;
            streams[i] = claimStreams.Of(firstTrial + i);
        }

        if (needsClaims)
        {
            SumPayouts(unit, counts, scales, streams, losses, cancellation);
        }
        else
        {
            SumClaims(unit, counts, scales, streams, losses, cancellation);
        }

        for (int c = 0; c < unit.Covers.Count; c++)
        {
            Payout annual = unit.Covers[c].Annual;
            Span<double> own = losses.Slice(c * trials, trials);
            for (int i = 0; i < trials; i++)
            {
                own[i] = annual.IsProportional
                    ? annual.FinalSlope * stretches[i] * own[i]
                    : annual.Of(stretches[i] * own[i]);
            }
        }
    }

    /// <summary>One trial's claims of each unit, one by one and before any cover.</summary>
    public IEnumerable<double[]> Claims(long trial, CancellationToken cancellation)
    {
        SharedDraws shared = Shared(trial, 1);
        return units.Select((_, j) => Claims(j, shared, cancellation));
    }

    private SharedDraws Shared(long firstTrial, int trials) =>
        new(units, coupling, seed, firstTrial, trials);

    private double[] Claims(int j, SharedDraws shared, CancellationToken cancellation)
    {
        CollectiveUnit unit = units[j];
        long trial = shared.FirstTrial;
        double count = shared.CountsOf(j)?[0]
            ?? Count(unit, shared.Of(unit.FrequencyContagion)?[0], CountStreams(j).Of(trial));
        var claims = new double[(long)count];
        RandomStream stream = ClaimStreams(j).Of(trial);
        var source = ClaimSource.Of(unit, shared.Of(unit.SeverityContagion)?[0] ?? 1);
        for (int first = 0; first < claims.Length; first += Severity.RunLength)
        {
            cancellation.ThrowIfCancellationRequested();
            source.Law.SampleClaims(
                ref stream,
                claims.AsSpan(first, Math.Min(Severity.RunLength, claims.Length - first))
            );
        }

        return Series.Scale(claims, source.Factor);
    }

    private StreamFamily CountStreams(int j) => new(seed, 2L * j);

    private StreamFamily ClaimStreams(int j) => new(seed, (2L * j) + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Count(CollectiveUnit unit, double? multiplier, RandomStream stream) =>
        multiplier is { } factor
            ? unit.Frequency.DrawScaled(factor, ref stream)
            : unit.Frequency.Draw(ref stream);

    private static bool NeedsClaims(CollectiveUnit unit) =>
        unit.Severity is PolicyClaim || unit.Covers.Any(cover => !cover.Occurrence.IsProportional);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SumClaims(
        CollectiveUnit unit,
        Span<long> counts,
        Span<double> scales,
        Span<RandomStream> streams,
        Span<double> losses,
        CancellationToken cancellation
    )
    {
        unit.Severity.SampleSums(counts, streams, losses[..counts.Length], cancellation);
        for (int c = unit.Covers.Count - 1; c >= 0; c--)
        {
            double share = unit.Covers[c].Occurrence.FinalSlope;
            for (int i = 0; i < counts.Length; i++)
            {
                losses[(c * counts.Length) + i] = share * scales[i] * losses[i];
            }
        }
    }

    private static void SumPayouts(
        CollectiveUnit unit,
        Span<long> counts,
        Span<double> scales,
        Span<RandomStream> streams,
        Span<double> losses,
        CancellationToken cancellation
    )
    {
        Payout[] payouts = [.. unit.Covers.Select(cover => cover.Occurrence)];
        losses.Clear();
        if (unit.Severity is not PolicyClaim)
        {
            var sums = new RunSums(losses, payouts, scales);
            unit.Severity.SampleRuns(counts, streams, sums, cancellation);
            return;
        }

        // Each trial's multiplier makes a law of its own.
        Span<double> paid = stackalloc double[payouts.Length];
        for (int i = 0; i < counts.Length; i++)
        {
            paid.Clear();
            var source = ClaimSource.Of(unit, scales[i]);
            var sums = new RunSums(paid, payouts, [source.Factor]);
            source.Law.SampleRuns(counts.Slice(i, 1), streams.Slice(i, 1), sums, cancellation);
            for (int c = 0; c < payouts.Length; c++)
            {
                losses[(c * counts.Length) + i] = paid[c];
            }
        }
    }

    private void ReplayUnit(
        int j,
        SharedDraws shared,
        List<UnitLoss> losses,
        CancellationToken cancellation
    )
    {
        Span<double> own = stackalloc double[units[j].Covers.Count];
        SampleUnit(j, shared, own, cancellation);
        for (int c = 0; c < own.Length; c++)
        {
            losses.Add(new UnitLoss(units[j].Covers[c].Unit, own[c]));
        }
    }

    /// <summary>A trial's claims are draws from a law, times a factor.</summary>
    private readonly record struct ClaimSource(Severity Law, double Factor)
    {
        // The multiplier acts before a policy's terms, so it cannot wait until after the draw.
        public static ClaimSource Of(CollectiveUnit unit, double multiplier) =>
            unit.Severity is PolicyClaim policies
                ? new(policies.Inflated(multiplier), 1)
                : new(unit.Severity, multiplier);
    }
}

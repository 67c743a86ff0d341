using System.Collections.Concurrent;
using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>
/// Trials of parts under a copula. A plain amount is its quantile at the copula's coordinate. Any
/// other part draws a batch of its own trials, which are then handed out in the order of the
/// coordinates' ranks. So each part keeps its own law exactly, with its units' losses as it drew
/// them.
/// </summary>
internal sealed class CopulaTrials : ITrialSampler
{
    // Apart from the streams of any model that shares the seed.
    private const long CopulaStreams = -1_800_001;

    private readonly IReadOnlyList<JoinedPart> parts;
    private readonly int[] joined;
    private readonly int[] certain;
    private readonly Copula copula;
    private readonly ulong seed;
    private readonly BatchShelf shelf;
    private readonly StreamFamily streams;
    private readonly ITrialSampler[] samplers;
    private readonly int[] firstUnits;
    private readonly bool reorders;
    private readonly ConcurrentDictionary<long, Lazy<ReorderedBatch>> batches = [];

    /// <param name="joined">The parts that the copula joins. The others are certain.</param>
    public CopulaTrials(
        IReadOnlyList<JoinedPart> parts,
        int[] joined,
        Copula copula,
        ulong seed,
        BatchShelf shelf
    )
    {
        this.parts = parts;
        this.joined = joined;
        this.copula = copula;
        this.seed = seed;
        this.shelf = shelf;
        certain = [.. Enumerable.Range(0, parts.Count).Except(joined)];
        streams = new StreamFamily(seed, CopulaStreams);
        samplers = [.. parts.Select(part => part.Model.Sampler(seed))];
        firstUnits = IndependentSum.FirstUnits(parts.Select(part => part.Model));
        reorders = joined.Any(p => parts[p].Quantile is null);
    }

    public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation)
    {
        if (!reorders)
        {
            DrawPoints(firstTrial, totals, []);
            return;
        }

        for (int done = 0; done < totals.Length; )
        {
            (long number, long offset) = Math.DivRem(firstTrial + done, shelf.BatchLength);
            int count = (int)Math.Min(totals.Length - done, shelf.BatchLength - offset);
            Batch(number, cancellation).Totals.AsSpan((int)offset, count).CopyTo(totals[done..]);
            done += count;
        }
    }

    public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation)
    {
        var point = new Chance[joined.Length];
        Draw(trial, point);
        (long number, long offset) = Math.DivRem(trial, shelf.BatchLength);
        foreach ((int coordinate, int p) in joined.Index())
        {
            if (parts[p].Quantile is { } quantile)
            {
                losses.Add(new UnitLoss(firstUnits[p], quantile(point[coordinate])));
                continue;
            }

            long source = trial - offset + Batch(number, cancellation).Sources[coordinate]![offset];
            IndependentSum.Replay(samplers[p], source, firstUnits[p], losses, cancellation);
        }

        foreach (int p in certain)
        {
            IndependentSum.Replay(samplers[p], trial, firstUnits[p], losses, cancellation);
        }
    }

    // Sorts the values, and gives where each stood. Equal ones keep their order, so that the
    // result does not depend on how the runtime sorts.
    private static int[] Sort(double[] values)
    {
        int[] places = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(values, places);
        for (int first = 0, end = 1; first < values.Length; end++)
        {
            if (end == values.Length || values[end] != values[first])
            {
                places.AsSpan(first..end).Sort();
                first = end;
            }
        }

        return places;
    }

    private void Draw(long trial, Span<Chance> point)
    {
        RandomStream stream = streams.Of(trial);
        copula.Sample(joined, ref stream, point);
    }

    private ReorderedBatch Batch(long number, CancellationToken cancellation) =>
        batches
            .GetOrAdd(number, _ =>
                new(() => shelf.GetOrDraw(seed, number, () => Reorder(number, cancellation)))
            )
            .Value;

    // Writes what the certain parts and the plain amounts lose, and the other parts' coordinates.
    private void DrawPoints(long firstTrial, Span<double> totals, double[]?[] coordinates)
    {
        var point = new Chance[joined.Length];
        Func<Chance, double>?[] quantiles = Array.ConvertAll(joined, p => parts[p].Quantile);
        totals.Fill(certain.Sum(p => parts[p].Model.Moments.Mean));
        for (int i = 0; i < totals.Length; i++)
        {
            Draw(firstTrial + i, point);
            for (int c = 0; c < point.Length; c++)
            {
                if (quantiles[c] is { } quantile)
                {
                    totals[i] += quantile(point[c]);
                }
                else
                {
                    coordinates[c]![i] = point[c].Below;
                }
            }
        }
    }

    private ReorderedBatch Reorder(long number, CancellationToken cancellation)
    {
        int length = shelf.BatchLength;
        var batch = new ReorderedBatch(new double[length], new int[joined.Length][]);
        double[]?[] coordinates = Array.ConvertAll(joined, p =>
            parts[p].Quantile is null ? new double[length] : null
        );
        DrawPoints(number * length, batch.Totals, coordinates);
        var own = new double[length];
        for (int c = 0; c < joined.Length; c++)
        {
            if (coordinates[c] is not { } wanted)
            {
                continue;
            }

            DrawOwn(samplers[joined[c]], number * length, own, cancellation);
            int[] trialOfRank = Sort(wanted);
            int[] sourceOfRank = Sort(own);
            int[] sources = batch.Sources[c] = new int[length];
            for (int rank = 0; rank < length; rank++)
            {
                batch.Totals[trialOfRank[rank]] += own[rank];
                sources[trialOfRank[rank]] = sourceOfRank[rank];
            }
        }

        return batch;
    }

    private static void DrawOwn(
        ITrialSampler sampler,
        long firstTrial,
        double[] totals,
        CancellationToken cancellation
    )
    {
        for (int offset = 0; offset < totals.Length; offset += TrialRange.BlockLength)
        {
            cancellation.ThrowIfCancellationRequested();
            sampler.Sample(
                firstTrial + offset,
                totals.AsSpan(offset, TrialRange.BlockLength),
                cancellation
            );
        }
    }
}

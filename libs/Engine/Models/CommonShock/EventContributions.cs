using System.Runtime.CompilerServices;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>
/// Each event's contributions, of which its rows share by their parts of its loss. Describing the
/// events is most of the work, so one pass serves the cuts of several grids.
/// </summary>
internal sealed class EventContributions(EventMixture mixture, double horizon)
{
    // Weights held at a time: 80 MB.
    private const int MostHeld = 10_000_000;

    // Few enough that their integrals are no large objects.
    private const int EventsPerBatch = 256;

    public void AddTo(IEnumerable<GridCut> all, Workers workers)
    {
        int perPass = Math.Max(MostHeld / (2 * Panel.NodeCount * (mixture.Panels.Length + 1)), 1);
        int batches = (mixture.Events.Length + EventsPerBatch - 1) / EventsPerBatch;
        foreach (GridCut[] cuts in all.Chunk(perPass))
        {
            var weights = new CutWeights(mixture, cuts, workers);
            if (mixture.Pool is { } cell)
            {
                ChargePool(cell, cuts, weights.WeighAll());
                continue;
            }

            foreach (
                Batch batch in workers.InOrder(batches, i => Weigh(i * EventsPerBatch, weights))
            )
            {
                Charge(batch, cuts, weights.Width);
            }
        }
    }

    private void ChargePool(int cell, GridCut[] cuts, double[] whole)
    {
        for (int c = 0; c < cuts.Length; c++)
        {
            cuts[c]
                .Sums.Add(
                    cell,
                    cuts[c].Index,
                    horizon * whole[2 * c],
                    horizon * whole[(2 * c) + 1]
                );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Batch Weigh(int first, CutWeights weights)
    {
        int count = Math.Min(EventsPerBatch, mixture.Events.Length - first);
        int width = weights.Width;
        var batch = new Batch(
            first,
            new double[count],
            new double[count * width],
            new double[count * width]
        );
        var shape = new EventShape();
        for (int i = 0; i < count; i++)
        {
            mixture.Describe(first + i, weights.Floor, shape);
            batch.Shifts[i] = shape.Shift;
            weights.Weigh(
                shape,
                batch.Whole.AsSpan(i * width, width),
                batch.PerLoss.AsSpan(i * width, width)
            );
        }

        return batch;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Charge(Batch batch, GridCut[] cuts, int width)
    {
        EventSet table = mixture.Table;
        for (int i = 0; i < batch.Shifts.Length; i++)
        {
            int index = mixture.Events[batch.First + i];
            double events = table.Rates[index] * horizon;
            foreach (ref readonly EventRow row in table.Rows(index))
            {
                RowShare share = ShareOf(row, index, batch.Shifts[i]);
                for (int c = 0, at = i * width; c < cuts.Length; c++, at += 2)
                {
                    cuts[c]
                        .Sums.Add(
                            row.Cell,
                            cuts[c].Index,
                            events * share.Of(batch, at),
                            events * share.Of(batch, at + 1)
                        );
                }
            }
        }
    }

    private RowShare ShareOf(in EventRow row, int index, double shift)
    {
        if (mixture.Table.IsShared(index))
        {
            return new RowShare(row.Mean / mixture.Table.Terms(index)[0].Mean, 0);
        }

        return row.IsUncertain ? new RowShare(1, -shift) : new RowShare(0, row.Mean);
    }

    /// <summary>A row's loss as a share of its event's, plus an amount.</summary>
    private readonly record struct RowShare(double Share, double Amount)
    {
        public double Of(Batch batch, int at) =>
            (Share * batch.Whole[at]) + (Amount * batch.PerLoss[at]);
    }

    /// <summary>What <see cref="CutWeights.Weigh"/> gives, event after event.</summary>
    /// <param name="Shifts">The sum of each event's certain losses.</param>
    private sealed record Batch(int First, double[] Shifts, double[] Whole, double[] PerLoss);
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>
/// Each event's contributions. What a loss of any size adds to a quantile is integrated against
/// each panel once, and an event then only weighs its own nodes. Its rows share by their parts of
/// its loss.
/// </summary>
internal sealed class EventContributions(
    EventMixture mixture,
    Grid grid,
    LatticeLaw law,
    double horizon
)
{
    // Weights held at a time: 80 MB.
    private const int MostHeld = 10_000_000;

    public void AddTo(CellSums sums, Workers workers)
    {
        int perPass = Math.Max(MostHeld / (2 * Panel.NodeCount * (mixture.Panels.Length + 1)), 1);
        foreach (int[] cuts in Enumerable.Range(0, sums.Cuts.Count).Chunk(perPass))
        {
            Weighing[] weighings =
            [
                .. workers.InOrder(2 * cuts.Length, i => new Weighing(
                    mixture,
                    grid,
                    law,
                    sums.Cuts[cuts[i / 2]],
                    isBody: i % 2 == 1
                )),
            ];
            var shape = new EventShape();
            var integrals = new Weighed[weighings.Length];
            foreach (int e in mixture.Events)
            {
                workers.Cancellation.ThrowIfCancellationRequested();
                mixture.Describe(e, shape);
                Weigh(shape, weighings, integrals);
                Charge(e, shape.Shift, cuts, integrals, sums);
            }
        }
    }

    private void Weigh(EventShape shape, Weighing[] weighings, Weighed[] integrals)
    {
        Array.Clear(integrals);
        Span<double> perLoss = stackalloc double[Panel.NodeCount];
        for (int p = 0; p < shape.Panels.Count; p++)
        {
            Panel panel = shape.Panels[p];
            int place = mixture.PlaceOf(panel);
            Span<double> masses = shape.Masses[(p * Panel.NodeCount)..];
            for (int i = 0; i < perLoss.Length && shape.Shift > 0; i++)
            {
                perLoss[i] = masses[i] / (panel.From + (panel.Width * Panel.Nodes[i]));
            }

            for (int w = 0; w < weighings.Length; w++)
            {
                integrals[w].Whole += EventMixture.Dot(masses, weighings[w].At(place));
                integrals[w].PerLoss +=
                    shape.Shift > 0 ? EventMixture.Dot(perLoss, weighings[w].At(place)) : 0;
            }
        }

        foreach ((double loss, double mass) in shape.Points)
        {
            for (int w = 0; w < weighings.Length && loss > 0; w++)
            {
                double part = mass * weighings[w].Of(loss);
                integrals[w].Whole += part;
                integrals[w].PerLoss += part / loss;
            }
        }
    }

    private void Charge(int index, double shift, int[] cuts, Weighed[] integrals, CellSums sums)
    {
        double events = mixture.Table.Rates[index] * horizon;
        double? whole = mixture.Table.IsShared(index) ? mixture.Table.Terms(index)[0].Mean : null;
        foreach (EventRow row in mixture.Table.Rows(index))
        {
            double Part(Weighed integral) =>
                (integral.Whole * row.Mean / whole) ?? integral.Of(row, shift);

            for (int c = 0; c < cuts.Length; c++)
            {
                sums.Add(
                    row.Cell,
                    cuts[c],
                    events * Part(integrals[2 * c]),
                    events * Part(integrals[(2 * c) + 1])
                );
            }
        }
    }

    /// <summary>For an event's loss T and a weight g: E[T g(T)] and E[g(T)].</summary>
    private record struct Weighed(double Whole, double PerLoss)
    {
        public readonly double Of(EventRow row, double shift) =>
            row.IsUncertain ? Whole - (shift * PerLoss) : row.Mean * PerLoss;
    }

    /// <summary>A loss times its chance to end at one quantile, or below it.</summary>
    private sealed class Weighing
    {
        private readonly double step;
        private readonly double[] onGrid;
        private readonly double[] byNode;

        public Weighing(EventMixture mixture, Grid grid, LatticeLaw law, TailCut cut, bool isBody)
        {
            step = grid.Step;
            onGrid =
            [
                .. Enumerable
                    .Range(0, grid.Points + 2)
                    .Select(size =>
                        size * step * (isBody ? cut.Body(law, size) : cut.Near(law, size))
                    ),
            ];
            byNode = new double[mixture.Panels.Length * Panel.NodeCount];
            foreach ((int p, Panel panel) in mixture.Panels.Index())
            {
                panel.OverCells(step, grid.Points, (loss, weights) =>
                {
                    double value = Of(loss);
                    for (int n = 0; n < weights.Length; n++)
                    {
                        byNode[(p * Panel.NodeCount) + n] += value * weights[n];
                    }
                });
                Panel.ToNodes(At(p));
            }
        }

        public Span<double> At(int place) =>
            byNode.AsSpan(place * Panel.NodeCount, Panel.NodeCount);

        public double Of(double loss)
        {
            double position = Math.Min(Lattice.Snap(loss / step), onGrid.Length - 2);
            int lower = (int)position;
            return onGrid[lower] + ((position - lower) * (onGrid[lower + 1] - onGrid[lower]));
        }
    }
}

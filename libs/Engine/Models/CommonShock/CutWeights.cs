using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>One quantile of the total on one grid, with the sums that gather its shares.</summary>
internal sealed record GridCut(CellSums Sums, LatticeLaw Law, int Index);

/// <summary>
/// For each of some cuts, two functions of a loss: itself times its chance to end at the quantile,
/// and times that to end below it. Each is integrated against every panel once, and an event then
/// only weighs its own nodes.
/// </summary>
/// <remarks>
/// Up to the first point of a grid such a function is a straight line, whose mean follows from the
/// event's. Only the rest is integrated, which spares most events most of their panels.
/// </remarks>
internal sealed class CutWeights
{
    private const int Four = 4;

    private readonly EventMixture mixture;
    private readonly Curve[] curves;

    // By panel, four functions, node, and function among those four.
    private readonly double[] byNode;

    public CutWeights(EventMixture mixture, GridCut[] cuts, Workers workers)
    {
        this.mixture = mixture;
        Floor = mixture.IsDiscrete ? 0 : cuts.Min(cut => cut.Sums.Grid.Step);
        curves =
        [
            .. workers.InOrder(2 * cuts.Length, i => CurveOf(cuts[i / 2], isBody: i % 2 == 1)),
        ];
        Width = curves.Length + (-curves.Length & (Four - 1));
        byNode = new double[mixture.Panels.Length * Panel.NodeCount * Width];
        IGrouping<Grid, int>[] grids =
        [
            .. Enumerable.Range(0, curves.Length).GroupBy(i => curves[i].Grid),
        ];
        workers.ForEach(mixture.Panels.Length, place =>
        {
            foreach (IGrouping<Grid, int> functions in grids)
            {
                Integrate(place, functions.Key, [.. functions]);
            }
        });
    }

    /// <summary>No mass up to this loss need be described.</summary>
    public double Floor { get; }

    /// <summary>The number of functions, rounded up to whole vectors.</summary>
    public int Width { get; }

    /// <summary>For an event's loss T and each function T g(T): E[T g(T)] and E[g(T)].</summary>
    /// <param name="perLoss">Left at 0 unless the event has certain losses.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Weigh(EventShape shape, Span<double> whole, Span<double> perLoss)
    {
        bool isShifted = shape.Shift > 0;
        for (int f = 0; f < curves.Length; f++)
        {
            whole[f] = curves[f].Slope * shape.Mean;
            perLoss[f] = isShifted ? curves[f].Slope : 0;
        }

        foreach ((double loss, double mass) in CollectionsMarshal.AsSpan(shape.Points))
        {
            for (int f = 0; f < curves.Length && loss > Floor; f++)
            {
                double part = mass * curves[f].Of(loss);
                whole[f] += part;
                perLoss[f] += isShifted ? part / loss : 0;
            }
        }

        AddPanels(shape, whole, perLoss);
    }

    /// <summary>E[T g(T)] for each function, over a year of the mixture's events.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] WeighAll()
    {
        var whole = new double[Width];
        for (int place = 0; place < mixture.Panels.Length; place++)
        {
            Add(mixture.NodeRates[(place * Panel.NodeCount)..], 1, At(place), whole);
        }

        ReadOnlySpan<double> losses = mixture.PointLosses;
        ReadOnlySpan<double> rates = mixture.PointRates;
        for (int f = 0; f < curves.Length; f++)
        {
            CompensatedSum ofPoints = default;
            for (int i = 0; i < losses.Length; i++)
            {
                if (losses[i] > Floor)
                {
                    ofPoints.Add(rates[i] * curves[f].Of(losses[i]));
                }
            }

            whole[f] += ofPoints.Value + (curves[f].Slope * mixture.AnnualLoss);
        }

        return whole;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(
        ReadOnlySpan<double> masses,
        double scale,
        ReadOnlySpan<double> table,
        Span<double> sums
    )
    {
        Span<Vector256<double>> fours = MemoryMarshal.Cast<double, Vector256<double>>(sums);
        ReadOnlySpan<Vector256<double>> rows = MemoryMarshal.Cast<double, Vector256<double>>(table);
        masses = masses[..Panel.NodeCount];
        for (int v = 0; v < fours.Length; v++)
        {
            // In two sums, so that each addition need not wait for the last.
            ReadOnlySpan<Vector256<double>> own = rows.Slice(v * Panel.NodeCount, Panel.NodeCount);
            Vector256<double> even = Vector256<double>.Zero;
            Vector256<double> odd = Vector256<double>.Zero;
            for (int node = 1; node < Panel.NodeCount; node += 2)
            {
                even += masses[node - 1] * own[node - 1];
                odd += masses[node] * own[node];
            }

            fours[v] += scale * (even + odd);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPanels(EventShape shape, Span<double> whole, Span<double> perLoss)
    {
        Span<double> divided = stackalloc double[Panel.NodeCount];
        ReadOnlySpan<double> masses = shape.Masses;
        foreach (Panel panel in shape.Panels)
        {
            ReadOnlySpan<double> table = At(mixture.PlaceOf(panel));
            Add(masses, shape.Note.Scale, table, whole);
            if (shape.Shift > 0)
            {
                for (int i = 0; i < divided.Length; i++)
                {
                    divided[i] = masses[i] / (panel.From + (panel.Width * Panel.Nodes[i]));
                }

                Add(divided, shape.Note.Scale, table, perLoss);
            }

            masses = masses[Panel.NodeCount..];
        }
    }

    private Span<double> At(int place) =>
        byNode.AsSpan(place * Panel.NodeCount * Width, Panel.NodeCount * Width);

    private Curve CurveOf(GridCut at, bool isBody)
    {
        Grid grid = at.Sums.Grid;
        TailCut cut = at.Sums.Cuts[at.Index];
        double Chance(int size) => isBody ? cut.Body(at.Law, size) : cut.Near(at.Law, size);
        double slope = Floor > 0 ? Chance(1) : 0;
        var values = new double[grid.Points + 2];
        for (int size = 0; size < values.Length; size++)
        {
            values[size] = size * grid.Step * Chance(size);
        }

        return new Curve(grid, slope, values);
    }

    private void Integrate(int place, Grid grid, int[] functions)
    {
        Panel panel = mixture.Panels[place];
        if (panel.To <= grid.Step)
        {
            return;
        }

        var sums = new double[functions.Length * Panel.NodeCount];
        panel.OverCells(grid.Step, grid.Points, (loss, weights) =>
        {
            for (int f = 0; f < functions.Length; f++)
            {
                double value = curves[functions[f]].Of(loss);
                for (int n = 0; n < weights.Length; n++)
                {
                    sums[(f * Panel.NodeCount) + n] += value * weights[n];
                }
            }
        });
        for (int f = 0; f < functions.Length; f++)
        {
            Span<double> own = sums.AsSpan(f * Panel.NodeCount, Panel.NodeCount);
            Panel.ToNodes(own);
            (int vector, int lane) = Math.DivRem(functions[f], Four);
            for (int n = 0; n < own.Length; n++)
            {
                At(place)[(((vector * Panel.NodeCount) + n) * Four) + lane] = own[n];
            }
        }
    }

    /// <summary>A function that is linear between the points of a grid, less a line.</summary>
    private sealed record Curve(Grid Grid, double Slope, double[] Values)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Of(double loss)
        {
            double position = Math.Min(Lattice.Snap(loss / Grid.Step), Values.Length - 2);
            int lower = (int)position;
            return Values[lower]
                + ((position - lower) * (Values[lower + 1] - Values[lower]))
                - (Slope * loss);
        }
    }
}

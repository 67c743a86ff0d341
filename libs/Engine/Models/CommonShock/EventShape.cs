using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Engine.Models.CommonShock;

internal readonly record struct PointMass(double Loss, double Mass);

/// <summary>
/// The law of one event's whole loss, constants plus at most one uncertain loss, as panels and
/// point masses. Panels shrink towards the ends of a beta law, and what is left there is one point
/// with the right mass and mean.
/// </summary>
internal sealed class EventShape
{
    // A beta law whose deviation is a smaller share of the loss, or that spans fewer details,
    // becomes two points.
    private const double NarrowestBeta = 1e-5;
    private const int LeastDetails = 64;

    // The logarithms of the weight at which the panels end, in each tail.
    private const int LowCutOff = -22;
    private const int HighCutOff = -32;

    private readonly List<double> masses = [];
    private readonly List<double> logRests = [];
    private EventRow row;
    private double a;
    private double b;

    public List<Panel> Panels { get; } = [];

    /// <summary>At the nodes, panel after panel.</summary>
    public Span<double> Masses => CollectionsMarshal.AsSpan(masses);

    public List<PointMass> Points { get; } = [];

    /// <summary>The sum of the constant losses.</summary>
    public double Shift { get; private set; }

    /// <param name="resolution">The share of the loss below which detail is not followed.</param>
    public void Describe(ReadOnlySpan<EventRow> rows, double resolution)
    {
        Panels.Clear();
        Points.Clear();
        masses.Clear();
        (Shift, row) = (0, default);
        foreach (EventRow each in rows)
        {
            (Shift, row) = each.IsUncertain ? (Shift, each) : (Shift + each.Mean, row);
        }

        if (row.Deviation <= Special.Dust * row.Mean)
        {
            Points.Add(new PointMass(Shift + row.Mean, 1));
        }
        else if (!row.IsBeta)
        {
            AddTwoPoints(0, row.Exposure);
        }
        else if (
            row.Deviation < Math.Max(resolution, NarrowestBeta) * (Shift + row.Mean)
            || row.Exposure < LeastDetails * resolution * Shift
        )
        {
            // Two points within the exposure that keep the mean and the variance.
            double down = Math.Min(
                Math.Max(row.Deviation, row.Deviation * row.Deviation / (row.Exposure - row.Mean)),
                row.Mean
            );
            AddTwoPoints(row.Mean - down, row.Mean + (row.Deviation * row.Deviation / down));
        }
        else
        {
            Cover(resolution * (Shift + row.Mean), resolution * (Shift + row.Exposure));
        }
    }

    private void AddTwoPoints(double low, double high)
    {
        Points.Add(new PointMass(Shift + low, (high - row.Mean) / (high - low)));
        Points.Add(new PointMass(Shift + high, (row.Mean - low) / (high - low)));
    }

    private void Cover(double lowGap, double highGap)
    {
        (a, b) = (row.A, row.B);
        double middle = Math.Min(Math.Max(row.Mean, 4 * lowGap), row.Exposure - (4 * highGap));
        double width = Math.ScaleB(
            1,
            Math.ILogB(Math.Min(row.Deviation, Math.Min(middle, row.Exposure - middle)))
        );
        width /= width > middle / 2 ? 2 : 1;
        double start = Math.Floor((Shift + middle) / width) * width;
        double low = March(start, width, -1, lowGap, LowCutOff) - Shift;
        double high = March(start, width, 1, highGap, HighCutOff) - Shift;
        Weigh();
        double below = Term(low) * IncompleteBeta.Fraction(a, b, low / row.Exposure) / a;
        double above =
            Term(high) * IncompleteBeta.Fraction(b, a, (row.Exposure - high) / row.Exposure) / b;
        double scale = 1 / (Kernel.Sum(Masses) + below + above);
        foreach (ref double mass in Masses)
        {
            mass *= scale;
        }

        AddEnd(below, scale, -Term(low), 0, low);
        AddEnd(above, scale, Term(high), high, row.Exposure);
    }

    // Beyond y, E[Y - mean; Y > y] is the term times the exposure over a + b.
    private void AddEnd(double mass, double scale, double term, double from, double to)
    {
        if (mass > 0)
        {
            Points.Add(
                new PointMass(
                    Shift + Math.Clamp(row.Mean + (row.Exposure * term / (a + b) / mass), from, to),
                    mass * scale
                )
            );
        }
    }

    // Adds panels away from the start, each as wide as its place and the density allow, and gives
    // the last one's far edge.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double March(double edge, double width, int direction, double gap, double logNegligible)
    {
        while (
            (direction < 0 ? edge - Shift : Shift + row.Exposure - edge) > gap
            && LogTerm(edge - Shift) > logNegligible
        )
        {
            width *= 2;
            while (
                !double.IsInteger(edge / width)
                || !IsSmooth(Math.Min(edge, edge + (direction * width)) - Shift, width)
            )
            {
                width /= 2;
            }

            Panels.Add(new Panel(Math.Min(edge, edge + (direction * width)), width));
            edge += direction * width;
        }

        return edge;
    }

    // No nearer to an end than its own width, and with a logarithm that has little slope and bend.
    private bool IsSmooth(double from, double width)
    {
        if (from < width || row.Exposure - from < 2 * width)
        {
            return false;
        }

        double up = width / (from + (width / 2));
        double down = width / (row.Exposure - from - (width / 2));
        return Math.Abs(((a - 1) * up) - ((b - 1) * down)) <= 4
            && (Math.Abs(a - 1) * up * up) + (Math.Abs(b - 1) * down * down) <= 3;
    }

    // ln of t^a (1 - t)^b at t = y / exposure, over its value at the mean, where it is greatest.
    private double LogTerm(double y)
    {
        double change = (row.Mean - y) / (row.Exposure - row.Mean);
        return (a * Math.Log(y / row.Mean))
            + (
                b
                * (
                    change < -0.5
                        ? Math.Log((row.Exposure - y) / (row.Exposure - row.Mean))
                        : Special.LogOnePlus(change)
                )
            );
    }

    private double Term(double y) => Math.Exp(LogTerm(y));

    // All the nodes go through the vector kernels at once. The second shape may be huge, so what 1
    // + x rounds off is put back.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh()
    {
        CollectionsMarshal.SetCount(masses, Panels.Count * Panel.NodeCount);
        CollectionsMarshal.SetCount(logRests, masses.Count);
        Span<double> parts = Masses;
        Span<double> rests = CollectionsMarshal.AsSpan(logRests);
        double perMean = 1 / row.Mean;
        double perRest = 1 / (row.Exposure - row.Mean);
        for (int p = 0, k = 0; p < Panels.Count; p++)
        {
            for (int i = 0; i < Panel.NodeCount; i++, k++)
            {
                double y = Node(p, i);
                parts[k] = y * perMean;
                double change = (row.Mean - y) * perRest;
                rests[k] =
                    change < -0.5
                        ? (
                            row.Exposure
                            - (Panels[p].From - Shift)
                            - (Panels[p].Width * Panel.Nodes[i])
                        ) * perRest
                        : 1 + change;
            }
        }

        Kernel.Apply(new LogKernel(a - 1), parts);
        Kernel.Apply(new LogKernel(b - 1), rests);
        for (int p = 0, k = 0; p < Panels.Count; p++)
        {
            for (int i = 0; i < Panel.NodeCount; i++, k++)
            {
                double change = (row.Mean - Node(p, i)) * perRest;
                parts[k] += rests[k] + ((b - 1) * (change - (1 + change - 1)));
            }
        }

        Kernel.Apply(new ExpKernel(1, 0), parts);
        for (int p = 0, k = 0; p < Panels.Count; p++)
        {
            double scale = Panels[p].Width * row.Exposure * perMean * perRest;
            for (int i = 0; i < Panel.NodeCount; i++, k++)
            {
                parts[k] *= scale * Panel.Weights[i];
            }
        }
    }

    private double Node(int panel, int index) =>
        Panels[panel].From - Shift + (Panels[panel].Width * Panel.Nodes[index]);
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

internal readonly record struct PointMass(double Loss, double Mass);

/// <summary>What the whole of a beta law shows, and a part of it cannot.</summary>
/// <param name="Scale">Turns its masses into probabilities.</param>
/// <param name="Reach">None of them lies beyond this loss.</param>
internal readonly record struct ShapeNote(double Scale, double Reach);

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
    private const double CutOffPerBit = 1.75;

    // In roundings: an end's mass keeps at least six digits.
    private const double MostLeeway = 1e9;

    private readonly BetaDensity density = new();
    private readonly List<Panel> panels = [];
    private EventRow row;

    public ReadOnlySpan<Panel> Panels => CollectionsMarshal.AsSpan(panels);

    /// <summary>At the nodes, panel after panel, before <see cref="ShapeNote.Scale"/>.</summary>
    public ReadOnlySpan<double> Masses => density.Masses;

    public ShapeNote Note { get; private set; }

    /// <summary>Of the whole loss.</summary>
    public double Mean => Shift + row.Mean;

    public List<PointMass> Points { get; } = [];

    /// <summary>The sum of the constant losses.</summary>
    public double Shift { get; private set; }

    /// <param name="resolution">The share of the loss below which detail is not followed.</param>
    public void Describe(ReadOnlySpan<EventRow> rows, double resolution) =>
        DescribeAbove(rows, resolution, floor: 0, known: null);

    /// <summary>The same, but masses up to a floor may be left out.</summary>
    /// <param name="known">From the description of the whole.</param>
    public void DescribeAbove(
        ReadOnlySpan<EventRow> rows,
        double resolution,
        double floor,
        ShapeNote? known
    )
    {
        panels.Clear();
        Points.Clear();
        Note = known ?? default;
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
        else if (known is null || Note.Reach > floor)
        {
            Cover(resolution, floor, isKnown: known is not null);
        }
    }

    private void AddTwoPoints(double low, double high)
    {
        Points.Add(new PointMass(Shift + low, (high - row.Mean) / (high - low)));
        Points.Add(new PointMass(Shift + high, (row.Mean - low) / (high - low)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cover(double resolution, double floor, bool isKnown)
    {
        density.Take(row);
        double lowGap = resolution * (Shift + row.Mean);
        double highGap = resolution * (Shift + row.Exposure);
        double middle = Math.Min(Math.Max(row.Mean, 4 * lowGap), row.Exposure - (4 * highGap));
        double width = Math.ScaleB(
            1,
            Math.ILogB(Math.Min(row.Deviation, Math.Min(middle, row.Exposure - middle)))
        );
        width /= width > middle / 2 ? 2 : 1;
        double start = Math.Floor((Shift + middle) / width) * width;
        double low = MarchDown(start, width, lowGap, floor);
        double high = MarchUp(start, width, highGap, floor, HighCutOffFor(resolution));
        double sum = density.Weigh(Panels, Shift);
        PointMass below = low > floor ? Below(low - Shift) : default;
        PointMass above = Above(high - Shift);
        if (!isKnown)
        {
            Note = new ShapeNote(1 / (sum + below.Mass + above.Mass), Math.Max(high, above.Loss));
        }

        AddEnd(below);
        AddEnd(above);
    }

    private PointMass Below(double y)
    {
        double term = Math.Exp(density.LogTerm(y));
        double fraction = Fraction(density.A, density.B, y / row.Exposure, term);
        return new PointMass(Shift + Math.Clamp(row.Mean - Lean(fraction), 0, y), term * fraction);
    }

    private PointMass Above(double y)
    {
        double term = Math.Exp(density.LogTerm(y));
        double fraction = Fraction(density.B, density.A, (row.Exposure - y) / row.Exposure, term);
        return new PointMass(
            Shift + Math.Clamp(row.Mean + Lean(fraction), y, row.Exposure),
            term * fraction
        );
    }

    // The smaller an end's mass, the fewer of its digits count in the whole.
    private static double Fraction(double a, double b, double x, double term) =>
        IncompleteBeta.Fraction(a, b, x, Math.Clamp(1 / term, 1, MostLeeway)) / a;

    // Beyond y, E[Y - mean; Y > y] is the term times the exposure over a + b, and the mass is the
    // term times the fraction.
    private double Lean(double fraction) => row.Exposure / ((density.A + density.B) * fraction);

    private void AddEnd(PointMass end)
    {
        if (end.Mass > 0)
        {
            Points.Add(end with { Mass = end.Mass * Note.Scale });
        }
    }

    // Each march adds panels away from the start, each as wide as its place and the density allow,
    // and gives the last one's far edge.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double MarchDown(double edge, double width, double gap, double floor)
    {
        bool mayFade = edge > floor && density.LogTerm(gap) <= LowCutOff;
        while (
            edge - Shift > gap
            && edge > floor
            && !(mayFade && density.LogTerm(edge - Shift) <= LowCutOff)
        )
        {
            width = Widened(edge, width);
            while (!density.IsSmooth(edge - width - Shift, width))
            {
                width /= 2;
            }

            edge -= width;
            panels.Add(new Panel(edge, width));
        }

        return edge;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double MarchUp(double edge, double width, double gap, double floor, double cutOff)
    {
        while (Shift + row.Exposure - edge > gap && !HasFaded(edge - Shift, cutOff))
        {
            width = Widened(edge, width);
            while (!density.IsSmooth(edge - Shift, width))
            {
                width /= 2;
            }

            if (edge + width > floor)
            {
                panels.Add(new Panel(edge, width));
            }

            edge += width;
        }

        return edge;
    }

    // An event that is followed less closely is followed less far.
    private static double HighCutOffFor(double resolution) =>
        Math.Max(HighCutOff, CutOffPerBit * Math.ILogB(resolution));

    // A panel starts at a multiple of its width.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Widened(double edge, double width) =>
        double.IsInteger(edge / (2 * width)) ? 2 * width : width;

    // ln x is at least 1 - 1 / x, which spares most logarithms.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasFaded(double y, double cutOff) =>
        (y - row.Mean) * ((density.A / y) - (density.B / (row.Exposure - y))) <= cutOff
        && density.LogTerm(y) <= cutOff;
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>What the events of one mixture have in common.</summary>
/// <param name="IsDiscrete">None has a beta law.</param>
/// <param name="Pool">See <see cref="EventMixture.Pool"/>.</param>
internal readonly record struct EventKind(bool IsDiscrete, int? Pool);

/// <summary>
/// The loss of an event picked at random from a table. The events' densities are summed once, on
/// panels that belong to no grid, so a million beta laws cost a grid no more than a thousand do.
/// </summary>
internal sealed class EventMixture : IDiscretisable
{
    // An event is followed to 2^-bits of its loss. Each halving of its share of the annual loss
    // takes a bit away.
    private const int BitsOfWholeLoss = 32;
    private const int LeastBits = 12;
    private const int MostBits = 26;

    private readonly double betaLoss;
    private readonly PanelPlaces places = new();
    private readonly ShapeNote[] notes;

    // Panel after panel: the yearly rates at the nodes, and their Legendre moments.
    private readonly List<double> nodeRates = [];
    private readonly double[] moments;

    // Of the point masses.
    private readonly List<double> losses;
    private readonly List<double> rates;
    private readonly Lazy<double[]> ratesAbove;

    /// <param name="betaLoss">Yearly, of all the table's events with a beta law.</param>
    public EventMixture(
        EventSet table,
        int[] events,
        EventKind kind,
        double betaLoss,
        CancellationToken cancellation
    )
    {
        Table = table;
        Events = events;
        (IsDiscrete, Pool) = kind;
        Rate = CompensatedSum.Of(Array.ConvertAll(events, e => table.Rates[e]));
        this.betaLoss = betaLoss;
        var shape = new EventShape();
        int mostPoints = IsDiscrete ? events.Length : 2 * events.Length;
        (losses, rates) = (new(mostPoints), new(mostPoints));
        notes = new ShapeNote[IsDiscrete || Pool is not null ? 0 : events.Length];
        foreach ((int position, int e) in events.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            shape.Describe(table.Terms(e), Resolution(e));
            if (notes.Length > 0)
            {
                notes[position] = shape.Note;
            }

            Add(shape, table.Rates[e]);
        }

        Panels = [.. places.Panels];
        moments = [.. nodeRates];
        for (int p = 0; p < Panels.Length; p++)
        {
            Panel.ToMoments(MomentsOf(p));
        }

        ratesAbove = new(SortedRatesAbove);
    }

    public EventSet Table { get; }

    public int[] Events { get; }

    public bool IsDiscrete { get; }

    /// <summary>Per year.</summary>
    public double Rate { get; }

    public Panel[] Panels { get; }

    /// <summary>The cell of all the events, if they have one row each and share it.</summary>
    public int? Pool { get; }

    /// <summary>Yearly, at the nodes of one panel after another.</summary>
    public ReadOnlySpan<double> NodeRates => CollectionsMarshal.AsSpan(nodeRates);

    public ReadOnlySpan<double> PointLosses => CollectionsMarshal.AsSpan(losses);

    public ReadOnlySpan<double> PointRates => CollectionsMarshal.AsSpan(rates);

    public double AnnualLoss => field > 0 ? field : field = Table.AnnualLoss(Events);

    public int PlaceOf(Panel panel) => places.Of(panel);

    /// <param name="position">Among <see cref="Events"/>.</param>
    /// <param name="floor">Masses up to this loss may be left out.</param>
    public void Describe(int position, double floor, EventShape shape) =>
        shape.DescribeAbove(
            Table.Terms(Events[position]),
            Resolution(Events[position]),
            floor,
            IsDiscrete ? null : notes[position]
        );

    /// <summary>The yearly rate of events whose loss exceeds an amount.</summary>
    public double RateAbove(double amount)
    {
        double[] sorted = ratesAbove.Value;
        int first = sorted.AsSpan(0, losses.Count).BinarySearch(new After(amount));
        double rate = sorted[losses.Count + ~first];
        for (int p = 0; p < Panels.Length; p++)
        {
            if (Panels[p].From >= amount)
            {
                rate += moments[p * Panel.NodeCount];
            }
            else if (Panels[p].To > amount)
            {
                rate += PartAbove(p, amount);
            }
        }

        return rate;
    }

    public void Discretise(double step, Span<double> survival)
    {
        Discrete.Spread(PointLosses, PointRates, step, survival);
        int points = survival.Length;
        var cells = new double[Panels.Length == 0 ? 0 : points + 2];
        for (int p = 0; p < Panels.Length; p++)
        {
            int place = p;
            Panels[p]
                .OverCells(step, points, (loss, weights) =>
                {
                    double mass = Dot(MomentsOf(place), weights);
                    double position = Math.Min(loss / step, points);
                    int lower = (int)position;
                    cells[lower] += mass * (lower + 1 - position);
                    cells[lower + 1] += mass * (position - lower);
                });
        }

        CompensatedSum above = default;
        for (int k = points; k > 0; k--)
        {
            above.Add(Panels.Length == 0 ? 0 : cells[k]);
            survival[k - 1] = (survival[k - 1] + above.Value) / Rate;
        }
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < Panel.NodeCount; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    private Span<double> MomentsOf(int place) =>
        moments.AsSpan(place * Panel.NodeCount, Panel.NodeCount);

    private double PartAbove(int place, double amount)
    {
        double rate = 0;
        Panels[place]
            .Over(amount, Panels[place].To, (_, weights) => rate += Dot(MomentsOf(place), weights));
        return rate;
    }

    // An event is followed the more closely, the more of the annual loss it carries.
    private double Resolution(int index)
    {
        double share = IsDiscrete ? 1 : Table.Rates[index] * Table.Moment(index, 1) / betaLoss;
        int bits = BitsOfWholeLoss + Math.ILogB(Math.Max(share, Special.Tiny));
        return Math.ScaleB(1, -Math.Clamp(bits, LeastBits, MostBits));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(EventShape shape, double rate)
    {
        foreach (PointMass point in CollectionsMarshal.AsSpan(shape.Points))
        {
            losses.Add(point.Loss);
            rates.Add(point.Mass * rate);
        }

        double weight = rate * shape.Note.Scale;
        ReadOnlySpan<double> masses = shape.Masses;
        foreach (Panel panel in shape.Panels)
        {
            int place = places.Of(panel);
            if (place < 0)
            {
                place = places.Add(panel);
                nodeRates.AddRange(new double[Panel.NodeCount]);
            }

            Span<Vector128<double>> sums = MemoryMarshal.Cast<double, Vector128<double>>(
                CollectionsMarshal.AsSpan(nodeRates).Slice(place * Panel.NodeCount, Panel.NodeCount)
            );
            ReadOnlySpan<Vector128<double>> own = MemoryMarshal.Cast<double, Vector128<double>>(
                masses
            );
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += weight * own[i];
            }

            masses = masses[Panel.NodeCount..];
        }
    }

    // The point masses' rising losses, then for each the rate from it on, and a final 0.
    private double[] SortedRatesAbove()
    {
        double[] sorted = [.. losses, .. rates, 0];
        sorted.AsSpan(0, losses.Count).Sort(sorted.AsSpan(losses.Count, losses.Count));
        CompensatedSum above = default;
        for (int i = sorted.Length - 2; i >= losses.Count; i--)
        {
            above.Add(sorted[i]);
            sorted[i] = above.Value;
        }

        return sorted;
    }

    // Equal to no loss, so that a search ends at the first one that is greater.
    private readonly struct After(double amount) : IComparable<double>
    {
        public int CompareTo(double other) => amount < other ? -1 : 1;
    }
}

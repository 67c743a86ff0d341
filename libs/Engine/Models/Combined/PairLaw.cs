using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>
/// Two parts under a copula on one grid. Given its total, a part's units do not depend on the other
/// part. So each part works out its own units' contributions, from the chance that each of its
/// totals has of staying in the body or of landing at the quantile.
/// </summary>
internal sealed class PairLaw : IGridLaw
{
    // Of a lighter point, a conditional probability would be rounding noise.
    private const double LeastMass = 1e-15;
    private const int FewSteps = 8;

    private readonly PlacedPart[] parts;
    private readonly ICoupling coupling;
    private readonly int units;
    private readonly int points;
    private readonly Slices[] totals;

    public PairLaw(
        PlacedPart[] parts,
        ICoupling coupling,
        int units,
        bool hasAtomsApart,
        Workers workers
    )
    {
        this.parts = parts;
        this.coupling = coupling;
        this.units = units;
        points = (int)parts.Min(part => part.Law.Total.End - part.Law.Total.Start);
        totals = Array.ConvertAll(parts, part => Slices.Of(part.Law.Total, points));
        Total = Sum(totals, workers);
        Atoms = hasAtomsApart ? Sum(AtomSlices(), workers) : null;
    }

    public LatticeLaw Total { get; }

    public LatticeLaw? Atoms { get; }

    public double? Mean => parts.Sum(part => part.Mean);

    public Blur? Blur => PlacedPart.BlurOf(parts);

    public Lumps? SmearedLumps => PlacedPart.LumpsOf(parts);

    public IReadOnlyList<Blur> InnerBlurs => [.. parts.SelectMany(part => part.Law.InnerBlurs)];

    public IReadOnlyList<UnitIntegrals> Integrate(IReadOnlyList<TailCut> cuts, Workers workers) =>
        [.. cuts.Select(cut => Integrate(cut, workers))];

    // One cut at a time, because a part's rest differs from cut to cut.
    private UnitIntegrals Integrate(TailCut cut, Workers workers)
    {
        var noLoss = LatticeLaw.OfNoLoss(points);
        double[] body = OfEachTotal(total => cut.Body(noLoss, total));
        double[] near = OfEachTotal(total => cut.Near(noLoss, total));

        // A quantile between two points draws on the next one too.
        long point = cut.Offset > 0 ? cut.Point + 1 : cut.Point;
        long lastTotal = point - (cut.Rest?.Law.Start ?? 0);
        UnitIntegrals[] whole = [new(units)];
        for (int p = 0; p < parts.Length; p++)
        {
            long start = point - lastTotal + parts[1 - p].Law.Total.Start;
            int last = (int)(lastTotal - Total.Start);
            double[] inBody = Reflected(Given(totals, p, body, workers), last);
            double[] atQuantile = Reflected(
                Given(cut.IsAtom ? AtomSlices() : totals, p, near, workers),
                last
            );
            var own = new TailCut(point, 0, 0, cut.IsAtom)
            {
                Rest = new IndependentRest(new LatticeLaw(start, Differences(inBody), 0)),
                RestAtQuantile = new IndependentRest(new LatticeLaw(start, atQuantile, 0)),
            };
            parts[p].Integrate([own], whole, workers);
        }

        return whole[0];
    }

    // A cut only asks a rest for its chances at the cut's point less the part's total. So any
    // function of that total, read backwards, can stand as a rest, though it is no law.
    private static double[] Reflected(double[] function, int last) =>
        [.. function.Select((_, k) => function[Math.Max(last - k, 0)])];

    private static double[] Differences(double[] values) =>
        [.. values.Select((value, k) => k == 0 ? value : value - values[k - 1])];

    private Slices[] AtomSlices() =>
        [.. parts.Zip(totals, (part, total) => total.AtomsOf(part.Atoms, part.Law.Total.Start))];

    private double[] OfEachTotal(Func<long, double> chance) =>
        [.. Enumerable.Range(0, points).Select(i => chance(Total.Start + i))];

    // The mean of a function of the pair's total, given each total of one part. It is a chance for
    // a plain cut, but a price's weights may have any size.
    private double[] Given(Slices[] slices, int part, double[] function, Workers workers)
    {
        double[] masses = slices[part].Masses;
        double[] means = BySteps(slices[part], slices[1 - part], function)
            ?? coupling.Weighted(slices[part], slices[1 - part], function, workers);
        double least = Math.Min(function.Min(), 0);
        double most = Math.Max(function.Max(), 0);
        double known = function[0];
        for (int i = 0; i < means.Length; i++)
        {
            known = masses[i] > LeastMass ? Math.Clamp(means[i] / masses[i], least, most) : known;
            means[i] = known;
        }

        return means;
    }

    // A function that falls to 0 in a few steps, as that of a plain cut does, only asks for the
    // chance that a sum is at most each step. The copula gives that at once. Null for any other.
    private double[]? BySteps(Slices own, Slices other, double[] function)
    {
        double Drop(int total) => function[total] - function.ElementAtOrDefault(total + 1);
        int[] steps =
        [
            .. Enumerable.Range(0, points).Where(total => Drop(total) != 0).Take(FewSteps + 1),
        ];
        if (steps.Length > FewSteps || other.Stride > 1)
        {
            return null;
        }

        var sums = new double[points];
        foreach (int step in steps)
        {
            double drop = Drop(step);
            foreach (int i in Enumerable.Range(0, step + 1).Where(i => own.Masses[i] > LeastMass))
            {
                Chance atMost = other.To(step - i);
                double excess =
                    coupling.Excess(own.To(i), atMost) - coupling.Excess(own.From(i), atMost);
                sums[i] += drop * ((own.Masses[i] * atMost.Below) + excess);
            }
        }

        return sums;
    }

    private LatticeLaw Sum(Slices[] slices, Workers workers)
    {
        LatticeLaw first = parts[0].Law.Total;
        LatticeLaw second = parts[1].Law.Total;
        var sum = new LatticeLaw(
            first.Start + second.Start,
            coupling.Sum(slices[0], slices[1], workers),
            first.Roundoff + second.Roundoff
        )
        {
            Error = first.Error + second.Error,
            TailError = first.TailError + second.TailError,
        };
        return coupling.WithError(sum, parts[0].Grid);
    }
}

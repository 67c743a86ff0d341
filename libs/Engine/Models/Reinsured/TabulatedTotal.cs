using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Reinsured;

/// <summary>
/// A model's total as the law of one claim, so that any payout can be taken of it. Between the
/// points of its bands the survival function is linear, but for the atoms. What lies beyond them
/// keeps the total's exact moments.
/// </summary>
internal sealed class TabulatedTotal : Severity
{
    // The survival function falls from Above[i] just after Knots[i] to Before[i + 1] just before
    // the next.
    private readonly double[] knots;
    private readonly double[] above;
    private readonly double[] before;

    // From each knot on, the moments of the part of the claim above it.
    private readonly LayerMoments[] excess;
    private readonly double tailIndex;

    private TabulatedTotal(List<Knot> table, Cumulants exact, double tailIndex)
    {
        knots = [.. table.Select(knot => knot.Amount)];
        above = [.. table.Select(knot => knot.Above)];
        before = [.. table.Select(knot => knot.Above + knot.Atom)];
        AtomMasses =
        [
            .. table.Where(knot => knot.Atom > 0).Select(knot => new Atom(knot.Amount, knot.Atom)),
        ];
        Cumulants = exact;
        this.tailIndex = tailIndex;
        excess = new LayerMoments[knots.Length];
        excess[^1] = BeyondTable(LayerMoments.Of(exact));
        for (int i = knots.Length - 2; i >= 0; i--)
        {
            excess[i] =
                Within(i, knots[i], knots[i + 1]) + Lifted(excess[i + 1], knots[i + 1] - knots[i]);
        }
    }

    public override Cumulants Cumulants { get; }

    public override IReadOnlyList<Atom> AtomMasses { get; }

    public override IReadOnlyList<double> Atoms => [.. AtomMasses.Select(atom => atom.Value)];

    public override bool IsDiscrete => false;

    public override double TailIndex => tailIndex;

    // That of the exponential law which stands in beyond the table.
    private double MeanBeyond =>
        above[^1] > 0 ? Math.Max(excess[^1].First / above[^1], Special.Tiny) : 1;

    /// <summary>A law on a lattice stays discrete.</summary>
    public static Severity Of(IAnalyticModel model, LawBands law, double tailIndex) =>
        law.IsExact
            ? OnLattice(law.Bands[0], model.Cumulants.Mean)
            : new TabulatedTotal(KnotsOf(model.Support, law), model.Cumulants, tailIndex);

    public override double Survival(double x)
    {
        if (x < 0)
        {
            return 1;
        }

        int i = Place(x);
        return i == knots.Length - 1
            ? above[i] * Math.Exp((knots[i] - x) / MeanBeyond)
            : Between(i, x);
    }

    public override double Integral(double from, double to) => MomentsBetween(from, to).First;

    public override LayerMoments MomentsBetween(double from, double to)
    {
        if (double.IsInfinity(to))
        {
            return Excess(from);
        }

        // Cell by cell, since a difference of excesses would lose a thin layer.
        LayerMoments sum = default;
        double end = Math.Min(to, knots[^1]);
        for (int i = Place(from); i < knots.Length - 1 && knots[i] < end; i++)
        {
            double start = Math.Max(from, knots[i]);
            sum += Lifted(Within(i, start, Math.Min(end, knots[i + 1])), start - from);
        }

        return to > knots[^1]
            ? sum + Lifted(InStandIn(Math.Max(from, knots[^1]), to), Math.Max(knots[^1] - from, 0))
            : sum;
    }

    public override void Discretise(double step, Span<double> survival) =>
        DiscretiseByIntegrals(step, survival);

    // What is beyond the last point goes to the two points that keep the mean.
    private static Discrete OnLattice(Band band, double mean)
    {
        LatticeLaw law = band.Law.Total;
        double noise = law.Roundoff * Special.Epsilon;
        long[] points =
        [
            .. Enumerable
                .Range(0, (int)band.LastPoint + 1)
                .Select(point => (long)point)
                .Where(point => law.At(point) > noise),
        ];
        double rest = Math.Max(1 - CompensatedSum.Of([.. points.Select(law.At)]), 0);
        double restMean =
            (mean / band.Grid.Step)
            - CompensatedSum.Of([.. points.Select(point => point * law.At(point))]);
        bool isKept = rest > Support.NegligibleMass && double.IsFinite(restMean);
        double position = Math.Max(isKept ? restMean / rest : 0, band.LastPoint + 1);
        long lower = (long)position;
        return new Discrete(
            [
                .. points
                    .Append(lower)
                    .Append(lower + 1)
                    .Select(point => Lattice.Multiple(point, band.Grid.Step)),
            ],
            [.. points.Select(law.At), rest * (lower + 1 - position), rest * (position - lower)]
        );
    }

    // A point's mass lies evenly on both sides of it, but for its atom.
    private static List<Knot> KnotsOf(Support support, LawBands law)
    {
        List<Knot> table = [new Knot(0, 1 - support.ZeroProbability, support.ZeroProbability)];
        foreach ((Grid grid, IGridLaw placed, long first, long last) in law.Bands)
        {
            for (
                long point = Math.Max(Math.Max(first, 1), placed.Total.Start - 1);
                point <= last;
                point++
            )
            {
                double atom = placed.Atoms?.At(point) is > Support.NegligibleMass and var mass
                    ? mass
                    : 0;
                double survival =
                    1 - placed.Total.AtMost(point) + ((placed.Total.At(point) - atom) / 2);
                survival = Math.Clamp(survival, 0, Math.Max(table[^1].Above - atom, 0));
                table.Add(new Knot(Lattice.Multiple(point, grid.Step), survival, atom));
            }
        }

        return table;
    }

    // The moments of a layer's loss with a lower one of this width beneath it, less those of the
    // lower one.
    private static LayerMoments Lifted(LayerMoments layer, double width) =>
        width == 0 ? layer : layer.Lifted(width, 1);

    private int Place(double x) =>
        Array.BinarySearch(knots, x) is var found && found >= 0 ? found : ~found - 1;

    private double Between(int i, double x) =>
        above[i] + ((before[i + 1] - above[i]) * (x - knots[i]) / (knots[i + 1] - knots[i]));

    // k times the integral of y^(k - 1) S(from + y), for a linear S.
    private LayerMoments Within(int i, double from, double to)
    {
        double width = to - from;
        double start = Between(i, from);
        double end = Between(i, to);
        return new LayerMoments(
            width * (start + end) / 2,
            width * width * (start + (2 * end)) / 3,
            width * width * width * (start + (3 * end)) / 4
        );
    }

    private LayerMoments InStandIn(double from, double to)
    {
        double mean = Survival(from) * MeanBeyond * -Special.ExpMinusOne((from - to) / MeanBeyond);
        double size = Math.Min(to - from, MeanBeyond);
        return new LayerMoments(mean, mean * size, mean * size * size);
    }

    private LayerMoments Excess(double from)
    {
        int i = Place(from);
        return i == knots.Length - 1
            ? excess[i].Times(Math.Exp((knots[i] - from) / MeanBeyond))
            : Within(i, from, knots[i + 1]) + Lifted(excess[i + 1], knots[i + 1] - from);
    }

    // Where next to nothing is left, the difference would only be the table's own error.
    private LayerMoments BeyondTable(LayerMoments whole)
    {
        const double LeastShare = 1e-6;
        LayerMoments body = default;
        for (int i = 0; i < knots.Length - 1; i++)
        {
            body += Lifted(Within(i, knots[i], knots[i + 1]), knots[i]);
        }

        double top = knots[^1];
        double first = Left(whole.First, whole.First - body.First);
        double second = Left(whole.Second, whole.Second - body.Second - (2 * top * first));
        return new LayerMoments(
            first,
            second,
            Left(whole.Third, whole.Third - body.Third - (3 * top * (second + (top * first))))
        );

        static double Left(double all, double rest) =>
            rest switch
            {
                _ when double.IsInfinity(all) => all,
                _ when rest > LeastShare * all => rest,
                _ => 0,
            };
    }

    /// <param name="Above">P(total > amount).</param>
    private readonly record struct Knot(double Amount, double Above, double Atom);
}

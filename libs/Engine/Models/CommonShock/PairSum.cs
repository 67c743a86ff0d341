using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>
/// The sum of two losses under a copula. Its law is tabulated once, by quadrature, so that any grid
/// then costs time in proportion to its points and not to their square.
/// </summary>
internal sealed class PairSum : IDiscretisable
{
    private const double Tolerance = 2e-10;

    // A loss that is exceeded with this probability sets the scale. Nothing is followed beyond the
    // second.
    private const double LargeLossChance = 1e-3;

    private const double LeastChance = 1e-25;
    private const double NegligibleChance = 1e-15;

    // The range of an integral over the first loss's rank, and the width of its upper panels.
    private const int LowerLogit = -32;
    private const int UpperLogit = 28;
    private const int PanelWidth = 16;

    // Shares of the middle and of a large loss, below which the tables need no digits.
    private const double MiddlePrecision = 2e-3;
    private const double SmallShare = 1e-3;

    // Beside a density each atom is a kink in the tables. So many pairs of atoms cost as much as
    // one kink.
    private const int MostAtoms = 64;
    private const int PairsPerAtom = 4000;

    private readonly Copula copula;
    private readonly LossSize first;
    private readonly LossSize second;
    private readonly CancellationToken cancellation;
    private readonly Lazy<AtomPairs> atoms;
    private readonly Lazy<Primitive> survival;
    private readonly Lazy<Primitive> firstBelow;
    private readonly Lazy<double> trough;

    /// <param name="first">The one that <see cref="Leads"/>.</param>
    public PairSum(Copula copula, LossSize first, LossSize second, CancellationToken cancellation)
    {
        this.copula = copula;
        this.first = first;
        this.second = second;
        this.cancellation = cancellation;
        atoms = new(Enumerate);
        survival = new(() => Tabulate(Survival, 1));
        firstBelow = new(() => Tabulate(FirstBelow, Loss(first, Chance.OfAbove(LargeLossChance))));
        trough = new(FindTrough);
    }

    public bool IsDiscrete => second.IsDiscrete;

    public double ChanceOfLoss =>
        IsDiscrete
            ? 1
                - copula.Distribution(
                    Chance.OfAbove(first.Survival(0)),
                    Chance.OfAbove(second.Survival(0))
                )
            : 1;

    private double Middle => Loss(first, Chance.Of(0.5)) + Loss(second, Chance.Of(0.5));

    /// <summary>
    /// The outer variable is the discrete loss, or else the smaller, whose share is then found
    /// directly and not as a remainder.
    /// </summary>
    public static bool Leads(LossSize a, LossSize b) =>
        a.IsDiscrete == b.IsDiscrete ? a.Mean <= b.Mean : a.IsDiscrete;

    /// <summary>
    /// Whether two losses have few enough atoms between them, and neither has a density as well.
    /// </summary>
    public static bool IsFeasible(LossSize a, LossSize b)
    {
        long first = a.Law.Atoms.Count;
        long second = b.Law.Atoms.Count;
        bool areFew =
            a.IsDiscrete && b.IsDiscrete
                ? first * second / PairsPerAtom <= MostAtoms
                : first + second <= MostAtoms;
        return areFew && !a.IsMixed && !b.IsMixed;
    }

    public void Discretise(double step, Span<double> survival)
    {
        if (IsDiscrete)
        {
            Discrete.Spread(atoms.Value.Sums, atoms.Value.Masses, step, survival);
        }
        else
        {
            this.survival.Value.Averages(step, survival);
        }
    }

    /// <summary>
    /// Writes E[first loss; sum &lt;= k step], for the sum as <see cref="Discretise"/> rounds it.
    /// </summary>
    public void DiscretiseFirst(double step, Span<double> below)
    {
        if (!IsDiscrete)
        {
            firstBelow.Value.Averages(step, below);
            return;
        }

        Discrete.Spread(atoms.Value.Sums, atoms.Value.FirstParts, step, below);
        foreach (ref double part in below)
        {
            part = first.Mean - part;
        }
    }

    private static double Loss(LossSize size, Chance point) =>
        size.Scale * size.Quantiles.At(point);

    private static Chance Point(LossSize size, double loss) => Chance.OfAbove(size.Survival(loss));

    private AtomPairs Enumerate()
    {
        (Quantiles x, Quantiles y) = (first.Quantiles, second.Quantiles);
        int count = x.Values.Length * y.Values.Length;
        var pairs = new AtomPairs(new double[count], new double[count], new double[count]);
        for (int k = 0; k < count; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            (int i, int j) = Math.DivRem(k, y.Values.Length);
            pairs.Sums[k] = (first.Scale * x.Values[i]) + (second.Scale * y.Values[j]);
            pairs.Masses[k] = copula.Rectangle(
                x.Steps[i],
                x.Steps[i + 1],
                y.Steps[j],
                y.Steps[j + 1]
            );
            pairs.FirstParts[k] = first.Scale * x.Values[i] * pairs.Masses[k];
        }

        return pairs;
    }

    private double Survival(double sum) =>
        first.IsDiscrete
            ? OverAtoms(sum, isBelow: false)
            : first.Survival(sum)
                + copula.Parts.Sum(part =>
                    part.Weight * OverFirst(part.Copula, sum, isBelow: false)
                );

    // E[first loss; sum of both <= sum].
    private double FirstBelow(double sum) =>
        first.IsDiscrete
            ? OverAtoms(sum, isBelow: true)
            : copula.Parts.Sum(part => part.Weight * OverFirst(part.Copula, sum, isBelow: true));

    private double OverAtoms(double sum, bool isBelow)
    {
        Chance[] steps = first.Quantiles.Steps;
        double total = 0;
        foreach ((int i, double value) in first.Quantiles.Values.Index())
        {
            Chance rest = Point(second, sum - (first.Scale * value));
            total += isBelow
                ? first.Scale * value * copula.Rectangle(steps[i], steps[i + 1], Chance.Zero, rest)
                : copula.Rectangle(steps[i], steps[i + 1], rest, Chance.One);
        }

        return total;
    }

    // The first loss runs from 0 to the sum by the logit of its share of that range's probability,
    // which opens up both ends.
    private double OverFirst(Copula part, double sum, bool isBelow)
    {
        Chance end = Point(first, sum);
        if (end.Below < NegligibleChance)
        {
            return isBelow ? 0 : end.Below;
        }

        double floor = Math.Max(Math.Max(end.Above, second.Survival(sum)), LeastChance);
        double precision = MiddlePrecision * Middle / sum;
        double lastLogit =
            UpperLogit - Math.Log(isBelow ? 1 : Math.Clamp(precision, Math.Min(floor, 1), 1));
        double[] breaks =
        [
            LowerLogit,
            -12,
            -4,
            0,
            4,
            .. Chebyshev.Breaks(10, lastLogit, PanelWidth),
        ];
        if (Chance.OfLogit(trough.Value) is var least && least.To(end) > 0)
        {
            breaks =
            [
                .. breaks
                    .Append(
                        Math.Clamp(
                            Math.Log(least.Below / least.To(end)),
                            LowerLogit + 1,
                            breaks[^1] - 1
                        )
                    )
                    .Order(),
            ];
        }

        // No closer than the table of the function's integral can use.
        double absolute =
            Tolerance
            * (
                isBelow
                    ? SmallShare * Math.Min(sum, LargeLoss(first))
                    : Math.Min(Math.Max(floor, precision), 1)
            );
        return Chebyshev.Integrate(Term, breaks, Tolerance, absolute).Value;

        double Term(double logit)
        {
            var share = Chance.OfLogit(logit);
            Chance point = Chance.Zero.Towards(end, share).Inside;
            double loss = Loss(first, point);
            Chance rest = Point(second, sum - loss);
            Chance rank = rest.IsEnd ? rest : part.After(point).At(rest.Inside);
            return end.Below
                * share.Below
                * share.Above
                * (isBelow ? loss * rank.Below : rank.Above);
        }
    }

    // Where opposed losses have their least sum. The integrand can be a narrow bump there, which a
    // node must see.
    private double FindTrough()
    {
        double best = 0;
        const double Resolution = 1e-6;
        const int Zoom = 8;
        const int Reach = 3 * Zoom;
        for (double step = 1; step > Resolution; step /= Zoom)
        {
            best = Enumerable
                .Range(-Reach, (2 * Reach) + 1)
                .Select(i => best + (i * step))
                .MinBy(logit =>
                    Loss(first, Chance.OfLogit(logit)) + Loss(second, Chance.OfLogit(-logit))
                );
        }

        return best;
    }

    private Primitive Tabulate(Func<double, double> function, double height)
    {
        const double LeastOfMiddle = 1e-12;
        const double LeastMiddle = 1e-20;
        const double LeastSum = 1e-250;
        const double Headroom = 1.001;
        const double PanelLeeway = 5;
        const double SizeLeeway = 0.01;
        double typical = LargeLoss(first) + LargeLoss(second);
        double least = Math.Max(LeastOfMiddle * Math.Max(Middle, LeastMiddle * typical), LeastSum);
        double most =
            Headroom
            * (
                Loss(first, Chance.OfAbove(LeastChance)) + Loss(second, Chance.OfAbove(LeastChance))
            );
        IEnumerable<double> kinks = first
            .Atoms.Where(atom => atom > least)
            .Select(atom => Math.Log(atom));
        double[] breaks =
        [
            .. Chebyshev
                .Breaks(Math.Log(least), Math.Log(most), 3)
                .Concat(kinks)
                .Distinct()
                .Order(),
        ];
        double size = Math.Max(Middle, SmallShare * typical) * height;
        var table = ChebyshevTable.Of(Stretched, breaks, panel =>
            panel.Error * Math.Min(panel.Width, 1)
            <= Tolerance * ((PanelLeeway * panel.Size) + (SizeLeeway * size))
        );
        return new Primitive(
            table.Antiderivative(least * function(least)),
            least,
            most,
            function(least),
            function(most)
        );

        double Stretched(double log)
        {
            cancellation.ThrowIfCancellationRequested();
            return Math.Exp(log) * function(Math.Exp(log));
        }
    }

    private static double LargeLoss(LossSize size) => Loss(size, Chance.OfAbove(LargeLossChance));

    private sealed record AtomPairs(double[] Sums, double[] Masses, double[] FirstParts);

    /// <summary>The integral from 0 of a function that is level outside a range.</summary>
    private sealed record Primitive(
        ChebyshevTable ByLogarithm,
        double Least,
        double Most,
        double AtLeast,
        double AtMost
    )
    {
        public void Averages(double step, Span<double> averages)
        {
            double before = 0;
            for (int k = 0; k < averages.Length; k++)
            {
                double end = (k + 1) * step;
                double upTo = end <= Least ? end * AtLeast : ByLogarithm.At(Math.Log(end));
                averages[k] =
                    k * step >= Most
                        ? AtMost
                        : (upTo - before + (Math.Max(end - Most, 0) * AtMost)) / step;
                before = upTo;
            }
        }
    }
}

using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>
/// A year's sum of claims as a law of its own, so that annual terms apply to it as occurrence terms do to a claim.
/// Its survival function is linear within each cell of a run of grids, each four times coarser than the one before.
/// Beyond the last, only the exact moments are known.
/// </summary>
internal sealed class AnnualSum : Severity
{
    /// <summary>A sum on a lattice is kept exact if its terms end within this many points.</summary>
    public const int MostExactPoints = 1_000_000;

    private const int Coarsening = 4;
    private const double GaussNode = 0.28867513459481287;

    private readonly List<Cell> cells = [];
    private readonly List<Scale> scales = [];
    private readonly Frequency frequency;
    private readonly Severity claim;
    private readonly double positive;
    private readonly bool isExhausted;

    /// <param name="step">Of the first grid.</param>
    /// <param name="reach">Where the first grid may end.</param>
    /// <param name="end">Where the last may.</param>
    /// <param name="findsAtoms">Whether <see cref="AtomMasses"/> is wanted.</param>
    public AnnualSum(Line line, double step, double reach, double end, bool findsAtoms, Summation summation)
    {
        frequency = line.Frequency;
        claim = line.Claim;
        positive = -Special.ExpMinusOne(frequency.LogGenerating(-claim.Survival(0)).Real);
        double spacing = Lattice.Spacing(line.ClaimAtoms);
        int points = Coarsening * (int)Math.Ceiling(((reach / step) + 4) / Coarsening);
        var first = Grid.Inner(step, points, isExact: line.IsDiscrete && step == spacing);
        double last = Append(summation.On(first), 0, isSmooth: !(line.IsDiscrete && first.Holds(spacing)));
        for (double coarse = Coarsening * step; End <= end + scales[^1].Step && last > Error + 1e-14; coarse *= Coarsening)
        {
            var grid = Grid.Inner(coarse, (int)Math.Min(points, Math.Max((end / coarse) + 4, (points / Coarsening) + 4)), isExact: false);
            last = Append(summation.On(grid), points / Coarsening, isSmooth: true);
        }

        isExhausted = End <= end;
        AtomMasses = [new Atom(0, 1 - positive)];
        if (findsAtoms && spacing > 0 && double.IsFinite(spacing) && first.Holds(spacing))
        {
            LatticeLaw atoms = summation.On(first).Sum([new Compound(frequency, line.Atomic())], start: null).Law;
            int stride = (int)Math.Round(spacing / step);
            AtomMasses = [.. Enumerable.Range(0, ((points - 1) / stride) + 1).Select(k => new Atom(k * spacing, atoms.At((long)k * stride)))];
        }
    }

    /// <summary>Of its survival function, from rounding.</summary>
    public double Error { get; private set; }

    public override Cumulants Cumulants => Cumulants.Compound(frequency.Cumulants, claim.Cumulants);

    public override IReadOnlyList<double> Atoms => [.. AtomMasses.Select(atom => atom.Value)];

    public override IReadOnlyList<Atom> AtomMasses { get; }

    public override bool IsDiscrete => false;

    private double End => cells[^1].To;

    public override double Survival(double x) => x == 0 ? positive : x >= End ? 0 : Math.Clamp(cells[IndexOf(x)].At(x), 0, 1);

    public override double Integral(double from, double to)
    {
        if (double.IsInfinity(to) && claim.Integral(0, to) is var mean and > 0 && (!isExhausted || double.IsInfinity(frequency.Cumulants.Mean * mean)))
        {
            return Math.Max((frequency.Cumulants.Mean * mean) - Integral(0, from), 0);
        }

        CompensatedSum sum = default;
        for (int i = IndexOf(from); i < cells.Count && cells[i].From < to; i++)
        {
            double start = Math.Max(from, cells[i].From);
            double stop = Math.Min(to, cells[i].To);
            sum.Add(Math.Max(stop - start, 0) * cells[i].At((start + stop) / 2));
        }

        return sum.Value;
    }

    public override LayerMoments MomentsBetween(double from, double to)
    {
        LayerMoments around = double.IsFinite(to) ? default : LayerMoments.Of(Cumulants with { Mean = Cumulants.Mean - from });
        if (double.IsFinite(to) || isExhausted)
        {
            LayerMoments within = Moments(from, to, (x, survival) => Powers(x - from, survival));
            return new LayerMoments(Unless(around.First, within.First), Unless(around.Second, within.Second), Unless(around.Third, within.Third));
        }

        // The moments about the attachment, less those of the side below it.
        LayerMoments below = Moments(0, from, (x, survival) => Powers(from - x, 1 - survival));
        return new LayerMoments(around.First + below.First, around.Second - below.Second, around.Third + below.Third);

        static double Unless(double exact, double summed) => double.IsInfinity(exact) ? exact : summed;

        static LayerMoments Powers(double y, double chance) => new(chance, 2 * y * chance, 3 * y * y * chance);
    }

    public override void Discretise(double step, Span<double> survival) => DiscretiseByIntegrals(step, survival);

    // Each cell's slope is the gentler of those to its neighbours, which keeps an atom's jump sharp.
    private double Append(Summation summation, int skipped, bool isSmooth)
    {
        Grid grid = summation.Grid;
        LatticeLaw law = summation.Sum([new Compound(frequency, claim)], start: null).Law;
        scales.Add(new Scale(skipped * grid.Step, grid.Step, cells.Count - skipped));
        for (int k = skipped; k < grid.Points; k++)
        {
            double drop = isSmooth ? Math.Max(Math.Min(law.At(Math.Max(k, 1)), law.At(Math.Min(k + 1, grid.Points - 1))), 0) : 0;
            cells.Add(new Cell(k * grid.Step, (k + 1) * grid.Step, 1 - law.AtMost(k), -drop / grid.Step));
        }

        Error = Math.Max(Error, law.Noise(grid, grid.Points - 1, 1));
        return cells[^1].Height;
    }

    private int IndexOf(double x)
    {
        int i = scales.Count - 1;
        while (scales[i].From > x)
        {
            i--;
        }

        return (int)Math.Min(scales[i].Offset + Math.Floor(Lattice.Snap(x / scales[i].Step)), cells.Count - 1);
    }

    // Two Gauss nodes a cell are exact for a square times a line.
    private LayerMoments Moments(double from, double to, Func<double, double, LayerMoments> integrand)
    {
        LayerMoments sum = default;
        for (int i = IndexOf(from); i < cells.Count && cells[i].From < to; i++)
        {
            double start = Math.Max(from, cells[i].From);
            double width = Math.Max(Math.Min(to, cells[i].To) - start, 0);
            double left = start + ((0.5 - GaussNode) * width);
            double right = start + ((0.5 + GaussNode) * width);
            sum += (integrand(left, cells[i].At(left)) + integrand(right, cells[i].At(right))).Times(width / 2);
        }

        return sum;
    }

    private readonly record struct Cell(double From, double To, double Height, double Slope)
    {
        public double At(double x) => Height + (Slope * (x - ((From + To) / 2)));
    }

    // Offset is the index that a cell at 0 would have.
    private readonly record struct Scale(double From, double Step, int Offset);
}

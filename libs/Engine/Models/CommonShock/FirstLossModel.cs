using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>A common shock model whose members lose at most once: the credit loss L of Lindskog and McNeil's section 5.1.</summary>
internal sealed class FirstLossModel : IShockModel
{
    private const double MostVisits = 500_000;

    // Visits times frequencies: under a minute. Units times frequencies: 500 MB.
    private const double MostWork = 1.5e9;
    private const double MostHeld = 3e7;

    private readonly FirstLossTree? tree;
    private readonly Lazy<Cumulants> cumulants;
    private readonly Lazy<Support> support;
    private readonly Lazy<FirstLossDraws> draws;
    private readonly Lazy<string?> obstacle;
    private readonly double[] expectedLosses;

    public FirstLossModel(ShockBook book)
    {
        Book = book;
        tree = FirstLossTree.Of(book);
        double visits = tree?.Visits(MostVisits) ?? 0;
        tree = visits > MostVisits ? null : tree;
        cumulants = new(FindCumulants);
        support = new(FindSupport);
        draws = new(() => new FirstLossDraws(book));
        obstacle = new(() => Obstacle(visits));
        double[] intensities = book.Intensities();
        expectedLosses = [.. book.Units.Select((unit, j) => -unit.Count * Special.ExpMinusOne(-intensities[j] * book.Horizon))];
        UnitMeans = new double[book.CellCount];
        TypicalLosses = new double[book.CellCount];
        foreach (HitStream stream in book.Active)
        {
            // Competing causes of constant intensity come first in proportion to it.
            foreach (Hit hit in stream.Hits)
            {
                UnitMeans[hit.Cell] += expectedLosses[hit.Unit] * book.MemberRate(stream, hit) / intensities[hit.Unit] * hit.Size.Mean;
                TypicalLosses[hit.Cell] = hit.Size.Mean;
            }
        }
    }

    public ShockBook Book { get; }

    public string? WhyNotAnalytic => obstacle.Value;

    /// <summary>Null if the sum over the shocks' counts is past its limit.</summary>
    public FirstLossTree? Tree => tree;

    /// <summary>Where the total can only be simulated, one that is finite but too costly to find is NaN.</summary>
    public Cumulants Cumulants => cumulants.Value;

    public double[] UnitMeans { get; }

    public double TailIndex => Book.TailIndex;

    public double[] TypicalLosses { get; }

    public Support Support => support.Value;

    public double DrawsPerTrial => FirstLossDraws.Cost(Book);

    public int MostPoints => (int)Math.Clamp(MostHeld / 2 / Book.Units.Length, 1 << 15, Limits.MostGridPoints);

    private bool IsCoupled => Book.Active.Any(stream => Book.CoupledLosses(stream) > 1);

    private IEnumerable<LossSize> Sizes => Book.Units.Where((_, j) => expectedLosses[j] > 0).Select(unit => unit.Size);

    public IGridLaw LawOn(Grid grid, Workers workers) => new FirstLossLaw(this, tree ?? throw new InvalidOperationException(WhyNotAnalytic), grid, workers);

    public EventSampler Events(ulong seed) => new FirstLossSampler(draws.Value, seed);

    /// <summary>Of two units' totals, or the variance of one, from the Marshall-Olkin law of two members' times.</summary>
    public static Estimate Covariance(ShockBook book, int unit, int other, CancellationToken cancellation)
    {
        book = book.Only(unit, other);
        double[] hazards = Array.ConvertAll(book.Intensities(), rate => rate * book.Horizon);
        double shared = book.Horizon * book.Streams.Sum(stream => stream.Rate * stream.Hits switch
        {
            [var a, var b] => stream.ChanceOfAll(a, b),
            [{ Count: > 1 } pool] when unit == other => stream.ChanceOfAll(pool, pool),
            _ => 0,
        });
        (ShockUnit first, ShockUnit second) = (book.Units[unit], book.Units[other]);
        double pairs = first.Count * (second.Count - (unit == other ? 1.0 : 0));
        double either = hazards[unit] + hazards[other] - shared;
        double own = unit == other ? first.Count * Cumulants.Compound(new Binomial(1, -Special.ExpMinusOne(-hazards[unit])).Cumulants, first.Size.Cumulants).Variance : 0;
        if (shared == 0 || double.IsInfinity(own))
        {
            return Estimate.FromFormula(own);
        }

        // The sizes are coupled only when the same event is the first for both members.
        double means = first.Size.Mean * second.Size.Mean;
        double together = -shared / either * Special.ExpMinusOne(-either);
        Estimate product = new ShockMoments(book, cancellation).Product(new Hit(0, unit, 1, 1, first.Size), new Hit(0, other, 1, 1, second.Size));
        double value = own + (pairs * ((-means * Math.Exp(-either) * Special.ExpMinusOne(-shared)) + (together * (product.Value - means))));
        return new Estimate(value, Estimate.FromFormula(value).Error + (pairs * together * product.Error));
    }

    /// <summary>The laws of total variance and of total cumulance.</summary>
    public static Cumulants Mix(IEnumerable<(double Probability, Cumulants Value)> outcomes)
    {
        (double Probability, Cumulants Value)[] all = [.. outcomes];
        double mean = all.Sum(outcome => outcome.Probability * outcome.Value.Mean) / Math.Max(all.Sum(outcome => outcome.Probability), 1e-300);
        Cumulants mixed = new(mean, 0, 0);
        foreach ((double probability, Cumulants given) in all)
        {
            double gap = given.Mean - mean;
            mixed += new Cumulants(0, probability * (given.Variance + (gap * gap)), probability * (given.Third + (gap * ((3 * given.Variance) + (gap * gap)))));
        }

        return mixed;
    }

    private string? Obstacle(double visits)
    {
        if (IsCoupled)
        {
            return "With firstLossOnly, the analytic method cannot couple the sizes of losses.";
        }

        return tree is null || visits * Frequencies() > MostWork || Book.Units.Length * Frequencies() > MostHeld
            ? "With firstLossOnly, the analytic method sums over the shocks' counts of events for each kind of member, and here that sum is too long."
            : null;
    }

    // About those of the last grid: up to ten deviations on the lattice, if there is one that fits.
    private double Frequencies()
    {
        double reach = Math.Min(Cumulants.Mean + (10 * Cumulants.StandardDeviation), Book.Units.Sum(unit => unit.Count * unit.Size.Atoms.DefaultIfEmpty().Max()));
        double points = Support is { IsDiscrete: true, HasLattice: true } ? reach / Support.Spacing : double.PositiveInfinity;
        return points > Limits.MostGridPoints ? 1 << 15 : Math.Max(Math.Clamp(8 * points, 1024, 1 << 16), 2 * points);
    }

    private Cumulants FindCumulants()
    {
        Cumulants found = tree is null || IsCoupled ? new Cumulants(0, double.NaN, double.NaN) : tree.Fold(OfUnits, (a, b) => a + b, Mix);
        Cumulants sizes = Sizes.Aggregate(default(Cumulants), (sum, size) => sum + size.Cumulants);
        return new Cumulants(
            CompensatedSum.Of(UnitMeans),
            double.IsInfinity(sizes.Variance) ? sizes.Variance : found.Variance,
            double.IsInfinity(sizes.Third) ? sizes.Third : found.Third);

        Cumulants OfUnits(int[] units, int[] counts) => units.Aggregate(
            default(Cumulants),
            (sum, j) => sum + Cumulants.Compound(new Binomial(Book.Units[j].Count, tree.ChanceOfLoss(j, counts)).Cumulants, Book.Units[j].Size.Cumulants));
    }

    private Support FindSupport() => new(
        Lattice.Spacing(Sizes.SelectMany(size => size.Atoms)),
        AtomMass: ChanceOfNone(size => 1 - size.AtomMass),
        ZeroProbability: ChanceOfNone(size => size.Survival(0)),
        IsDiscrete: Sizes.All(size => size.IsDiscrete),
        Book.Units.Select((unit, j) => unit.Size.Lumps(expectedLosses[j])).Aggregate(default(Lumps), (sum, part) => sum + part));

    // The probability of no loss that counts. With no tree it is 0, which only the analytic engine would read.
    private double ChanceOfNone(Func<LossSize, double> counting) => tree?.Fold(
        (units, counts) => Math.Exp(units.Sum(j => Book.Units[j].Count * Special.LogOnePlus(-tree.ChanceOfLoss(j, counts) * Math.Min(counting(Book.Units[j].Size), 1)))),
        (a, b) => a * b,
        outcomes => outcomes.Sum(outcome => outcome.Probability * outcome.Value)) ?? 0;
}

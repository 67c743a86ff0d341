using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.RiskFactors;

/// <summary>The loss of a multiple risk factor portfolio at a horizon: each unit that has defaulted loses its severity.</summary>
internal sealed class DefaultLossModel : ILossModel
{
    private const int MostRandomUnits = 10;
    private const double MostWork = 5e9;

    private readonly FactorBook book;
    private readonly LossSize[] sizes;
    private readonly double horizon;
    private readonly double[] chances;
    private readonly Lazy<DefaultSets> sets;
    private readonly Lazy<Cumulants> cumulants;
    private readonly Lazy<Support> support;
    private readonly Lazy<DefaultDraws> draws;

    public DefaultLossModel(FactorBook book, LossSize[] sizes, double horizon, CancellationToken cancellation = default)
    {
        this.book = book;
        this.horizon = horizon;
        chances = [.. sizes.Select((_, unit) => book.DefaultProbability(unit, horizon))];
        this.sizes = [.. sizes.Select((size, unit) => chances[unit] > 0 ? size : LossSize.Constant(0))];
        TypicalLosses = Array.ConvertAll(this.sizes, size => size.Mean);
        UnitMeans = [.. TypicalLosses.Zip(chances, (mean, chance) => mean * chance)];
        WhyNotAnalytic = book.Count > (AreConstant ? DefaultSets.MostUnits : MostRandomUnits)
            ? $"The exact law takes every subset of the units, and its limit is {DefaultSets.MostUnits} units with constant losses, or {MostRandomUnits} with others."
            : DefaultSets.Work(Merged) > MostWork ? "The exact law takes every subset of the units for each staggered factor, and there are too many of those." : null;
        sets = new(() => new DefaultSets(Merged, horizon, cancellation));
        cumulants = new(FindCumulants);
        support = new(() => SpectralLaw.SupportOf(sets.Value, this.sizes, chances));
        draws = new(() => new DefaultDraws(book, horizon));
    }

    public string? WhyNotAnalytic { get; }

    /// <summary>Where the total can only be simulated, one that is finite but not computed is NaN.</summary>
    public Cumulants Cumulants => cumulants.Value;

    public double[] UnitMeans { get; }

    public double TailIndex => sizes.Min(size => size.TailIndex);

    public double[] TypicalLosses { get; }

    public Support Support => support.Value;

    public int MostPoints => AreConstant ? Limits.MostGridPoints : Math.Min(1 << (27 - book.Count), 1 << 20);

    public double DrawsPerTrial => (30.0 * (1 + book.Factors.Length)) + sizes.Select((size, unit) => chances[unit] * (5 + size.Law.DrawsFor(1))).Sum();

    private bool AreConstant => sizes.All(size => size.IsConstant);

    private FactorBook Merged => book.Only([.. Enumerable.Range(0, book.Count)]);

    public IGridLaw LawOn(Grid grid, Workers workers)
        => AreConstant ? new SetLaw(sets.Value.Probabilities, TypicalLosses, grid) : new SpectralLaw(this, sets.Value, sizes, grid, workers);

    public ITrialSampler Sampler(ulong seed) => new DefaultSampler(draws.Value, sizes, seed);

    /// <summary>Of one unit's loss.</summary>
    public Cumulants CumulantsOf(int unit) => Cumulants.Compound(new Binomial(1, chances[unit]).Cumulants, sizes[unit].Cumulants);

    /// <summary>Of two units' losses, or the variance of one.</summary>
    public double Covariance(int unit, int other)
    {
        if (unit == other)
        {
            return CumulantsOf(unit).Variance;
        }

        double dependence = book.Only(unit, other).LogDependence(horizon * book.Speeds[unit], horizon * book.Speeds[other]);
        return -sizes[unit].Mean * sizes[other].Mean * book.Only(unit, other).Survival([horizon, horizon]) * Special.ExpMinusOne(-dependence);
    }

    /// <summary>P(each of a few units has its loss).</summary>
    public double JointProbability(int[] units, double[] losses, CancellationToken cancellation)
    {
        double[] ifDefaulted = [.. units.Zip(losses, (unit, loss) => new CoupledCounts.ClaimsToTotal(sizes[unit], loss).Probabilities(1, 1, cancellation)[0])];
        return new DefaultSets(book.Only(units), horizon, cancellation).Probabilities
            .Select((probability, set) => losses.Select((loss, i) => ((set >> i) & 1) == 1 ? ifDefaulted[i] : loss == 0 ? 1 : 0).Aggregate(probability, (a, b) => a * b))
            .Sum();
    }

    private Cumulants FindCumulants()
    {
        Cumulants all = sizes.Aggregate(default(Cumulants), (sum, size) => sum + size.Cumulants);
        Cumulants found = WhyNotAnalytic is not null
            ? new Cumulants(0, double.NaN, double.NaN)
            : FirstLossModel.Mix(sets.Value.Probabilities.Select((probability, set) => (probability, OfSet(set))));
        return new Cumulants(CompensatedSum.Of(UnitMeans), double.IsFinite(all.Variance) ? found.Variance : all.Variance, double.IsFinite(all.Third) ? found.Third : all.Third);

        Cumulants OfSet(int set) => sizes.Where((_, unit) => ((set >> unit) & 1) == 1).Aggregate(default(Cumulants), (sum, size) => sum + size.Cumulants);
    }

    /// <summary>With constant losses each set is one atom, so no transform is needed.</summary>
    private sealed class SetLaw : IGridLaw
    {
        private readonly double[] probabilities;
        private readonly double[] losses;
        private readonly double[] totals;
        private readonly Grid grid;

        public SetLaw(double[] probabilities, double[] losses, Grid grid)
        {
            this.probabilities = probabilities;
            this.losses = losses;
            this.grid = grid;
            totals = new double[probabilities.Length];
            for (int set = 1; set < totals.Length; set++)
            {
                totals[set] = totals[set & (set - 1)] + losses[int.TrailingZeroCount(set)];
            }

            Total = new LatticeLaw(0, ClaimMasses.OfAtoms(totals, probabilities, grid.Step, grid.Points).Values, 0) { Error = 64 * Special.Epsilon };
        }

        public LatticeLaw Total { get; }

        public LatticeLaw? Atoms => null;

        public IReadOnlyList<UnitIntegrals> Integrate(IReadOnlyList<TailCut> cuts, Workers workers) => [.. workers.InOrder(cuts.Count, c => Integrate(cuts[c]))];

        private UnitIntegrals Integrate(TailCut cut)
        {
            var integrals = new UnitIntegrals(losses.Length);
            for (int set = 1; set < totals.Length; set++)
            {
                double position = Lattice.Snap(totals[set] / grid.Step);
                double lower = Math.Floor(position);
                Add(set, lower, lower + 1 - position);
                Add(set, lower + 1, position - lower);
            }

            return integrals;

            void Add(int set, double point, double share)
            {
                double weight = totals[set] > 0 ? probabilities[set] * share * point * grid.Step / totals[set] : 0;
                double near = Math.Max(1 - Math.Abs(point - cut.Point - cut.Offset), 0);
                double inTail = point > cut.Point ? 1 : point == cut.Point ? cut.TailShare : 0;
                for (int rest = weight > 0 ? set : 0; rest > 0; rest &= rest - 1)
                {
                    int unit = int.TrailingZeroCount(rest);
                    integrals.AtQuantile[unit] += weight * near * losses[unit];
                    integrals.InTail[unit] += weight * inTail * losses[unit];
                }
            }
        }
    }
}

using System.Numerics;
using ShockPlatform.Engine.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>The loss of members that lose at most once, on one grid: a mixture, over the shocks' counts, of compound binomial laws.</summary>
internal sealed class FirstLossLaw : IGridLaw
{
    // Complex numbers held for the cells of one pass: 256 MB.
    private const int MostHeld = 1 << 24;

    // A factor whose logarithm is lower counts as 0.
    private const double LogNegligible = -60;

    private readonly FirstLossModel model;
    private readonly FirstLossTree tree;
    private readonly Grid grid;

    public FirstLossLaw(FirstLossModel model, FirstLossTree tree, Grid grid, Workers workers)
    {
        this.model = model;
        this.tree = tree;
        this.grid = grid;
        Total = new Pass(this, isOnAtoms: false, workers).Law();
        Support support = model.Support;
        Atoms = !support.IsDiscrete && support.HasAtoms && grid.Holds(support.Spacing) ? new Pass(this, isOnAtoms: true, workers).Law() : null;
    }

    public LatticeLaw Total { get; }

    public LatticeLaw? Atoms { get; }

    public IReadOnlyList<UnitIntegrals> Integrate(IReadOnlyList<TailCut> cuts, Workers workers)
    {
        CellSums sums = new Pass(this, isOnAtoms: false, workers).Integrate(cuts);
        if (Atoms is not null && cuts.Any(cut => cut.IsAtom))
        {
            sums.TakeAtoms(new Pass(this, isOnAtoms: true, workers).Integrate(cuts));
        }

        return sums.Finish(model.UnitMeans);
    }

    private static Complex[] Multiply(Complex[] product, Complex[] factor)
    {
        for (int i = 0; i < product.Length; i++)
        {
            product[i] *= factor[i];
        }

        return product;
    }

    // |1 + q d|^2 - 1, which bounds the logarithm of that square.
    private static double Shrink(double chance, Complex drift)
        => chance * ((2 * drift.Real) + (chance * ((drift.Real * drift.Real) + (drift.Imaginary * drift.Imaginary))));

    private static Complex Power(double chance, Complex drift, long count) => count switch
    {
        0 => Complex.One,
        1 => 1 + (chance * drift),
        _ => count * Shrink(chance, drift) / 2 < LogNegligible ? Complex.Zero : EventTransform.Exp(count * Special.LogOnePlus(chance * drift)),
    };

    /// <summary>The generating function and its derivatives, over all outcomes or over those with no loss that has a density.</summary>
    private sealed class Pass
    {
        private readonly FirstLossLaw law;
        private readonly FirstLossTree tree;
        private readonly ShockUnit[] units;
        private readonly Workers workers;
        private readonly EventTransform transform;
        private readonly bool isOnAtoms;
        private readonly Dictionary<int, Complex[]> onAtoms = [];
        private readonly int band;
        private readonly Dictionary<int, Complex[]> palm = [];

        public Pass(FirstLossLaw law, bool isOnAtoms, Workers workers)
        {
            this.law = law;
            this.workers = workers;
            tree = law.tree;
            units = law.model.Book.Units;
            transform = new EventTransform(law.grid, workers);
            this.isOnAtoms = isOnAtoms;
            band = Bandwidth();
        }

        public LatticeLaw Law() => Invert(Value(tree.Root, tree.NewCounts(), 1));

        public CellSums Integrate(IReadOnlyList<TailCut> cuts)
        {
            var sums = new CellSums(law.grid, cuts, law.model.UnitMeans.Length);
            IEnumerable<Hit> cells = law.model.Book.Active.SelectMany(stream => stream.Hits).DistinctBy(hit => hit.Cell);
            foreach (Hit[] batch in cells.Where(hit => !isOnAtoms || hit.AtomMass > 0).Chunk(Math.Max(MostHeld / band, 1)))
            {
                palm.Clear();
                Array.ForEach(batch, hit => palm[hit.Cell] = new Complex[band]);
                Descend(tree.Root, tree.NewCounts(), 1, Ones());
                Array.ForEach(batch, hit => sums.Add(isOnAtoms ? hit.OnAtoms() : hit, isOnAtoms ? hit.AtomMass : 1, Invert(palm[hit.Cell])));
            }

            return sums;
        }

        private LatticeLaw Invert(Complex[] spectrum) => new(0, transform.Fourier.Invert(spectrum, 0), 16 * Special.Epsilon);

        private Complex[] Ones()
        {
            var ones = new Complex[band];
            Array.Fill(ones, Complex.One);
            return ones;
        }

        private Complex[] Drift(int unit)
        {
            LossSize size = units[unit].Size;
            if (!isOnAtoms || size.IsDiscrete)
            {
                return transform.Drift(size);
            }

            if (!onAtoms.TryGetValue(unit, out Complex[]? drift))
            {
                double mass = size.AtomMass;
                onAtoms[unit] = drift = Array.ConvertAll(transform.Drift(size.OnAtoms()), own => (mass * (1 + own)) - 1);
            }

            return drift;
        }

        // The frequencies that some count of the shocks leaves alive, with any one member taken out.
        private int Bandwidth()
        {
            (int[] least, int[] most) = (tree.ExtremeCounts(isGreatest: false), tree.ExtremeCounts(isGreatest: true));
            var bound = new double[transform.Fourier.Frequencies];
            foreach (int unit in Enumerable.Range(0, units.Length).Where(unit => units[unit].Count > 1))
            {
                (double low, double high) = (tree.ChanceOfLoss(unit, least), tree.ChanceOfLoss(unit, most));
                Complex[] drift = Drift(unit);
                for (int i = 0; i < bound.Length; i++)
                {
                    bound[i] += (units[unit].Count - 1) * Math.Max(Shrink(low, drift[i]), Shrink(high, drift[i])) / 2;
                }
            }

            return 1 + Math.Max(Array.FindLastIndex(bound, log => log > LogNegligible), 0);
        }

        private Complex[] Value(FirstLossTree.Node node, int[] counts, double path) => tree.Fold(node, counts, path, OfUnits, Multiply, Mix);

        private Complex[] OfUnits(int[] independent, int[] counts)
        {
            Complex[] product = Ones();
            foreach (int unit in independent)
            {
                workers.Cancellation.ThrowIfCancellationRequested();
                double chance = tree.ChanceOfLoss(unit, counts);
                Complex[] drift = Drift(unit);
                for (int i = 0; i < band; i++)
                {
                    product[i] = product[i] == Complex.Zero ? Complex.Zero : product[i] * Power(chance, drift[i], units[unit].Count);
                }
            }

            return product;
        }

        private Complex[] Mix(IEnumerable<(double Probability, Complex[] Value)> outcomes)
        {
            var sum = new Complex[band];
            foreach ((double probability, Complex[] value) in outcomes)
            {
                EventTransform.AddTo(sum, probability, value);
            }

            return sum;
        }

        // Hands each part the generating function of everything outside it, by halving, which needs no division.
        private void Descend(FirstLossTree.Node node, int[] counts, double path, Complex[] outside)
        {
            int parts = node.Units.Length + node.Branches.Length;
            if (parts > 1)
            {
                int units = Math.Min(parts / 2, node.Units.Length);
                int branches = (parts / 2) - units;
                var first = new FirstLossTree.Node(node.Units[..units], node.Branches[..branches]);
                var second = new FirstLossTree.Node(node.Units[units..], node.Branches[branches..]);
                Descend(first, counts, path, Multiply(Value(second, counts, path), outside));
                Descend(second, counts, path, Multiply(Value(first, counts, path), outside));
            }
            else if (node.Units is [int unit])
            {
                Charge(unit, counts, path, outside);
            }
            else if (node.Branches is [var branch])
            {
                foreach ((int count, double probability) in tree.OutcomesOf(branch, path))
                {
                    counts[branch.Stream] = count;
                    Descend(branch.Given, counts, path * probability, outside);
                }
            }
        }

        private void Charge(int unit, int[] counts, double path, Complex[] outside)
        {
            double chance = tree.ChanceOfLoss(unit, counts);
            Complex[] drift = Drift(unit);
            var others = new Complex[band];
            for (int i = 0; i < band; i++)
            {
                others[i] = outside[i] == Complex.Zero ? Complex.Zero : outside[i] * Power(chance, drift[i], units[unit].Count - 1);
            }

            foreach ((int cell, double probability) in tree.FirstCauses(unit, counts).Where(cause => palm.ContainsKey(cause.Cell)))
            {
                EventTransform.AddTo(palm[cell], path * units[unit].Count * probability, others);
            }
        }
    }
}

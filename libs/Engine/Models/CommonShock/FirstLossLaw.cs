using System.Numerics;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>
/// The loss of members that lose at most once, on one grid: a mixture, over the shocks' counts, of
/// compound binomial laws.
/// </summary>
internal sealed class FirstLossLaw : IGridLaw
{
    // Complex numbers held for the cells of one pass: 256 MB.
    private const int MostHeld = 1 << 24;

    // A frequency whose logarithm is lower counts as 0.
    private const double LogNegligible = -45;

    // Frequencies taken together: few enough to stay in the cache.
    private const int RunLength = 1024;

    private readonly FirstLossAnalysis model;
    private readonly FirstLossTree tree;
    private readonly Grid grid;

    public FirstLossLaw(FirstLossAnalysis model, FirstLossTree tree, Grid grid, Workers workers)
    {
        this.model = model;
        this.tree = tree;
        this.grid = grid;
        Total = new Pass(this, isOnAtoms: false, workers).Law();
        Support support = model.Support;
        Atoms = support.HasAtomsApartOn(grid)
            ? new Pass(this, isOnAtoms: true, workers).Law()
            : null;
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

    /// <summary>
    /// The generating function and its derivatives, over all outcomes or over those with no loss
    /// off the atoms.
    /// </summary>
    private sealed class Pass
    {
        private readonly FirstLossLaw law;
        private readonly bool isOnAtoms;
        private readonly Workers workers;
        private readonly EventTransform transform;
        private readonly Complex[][] drifts;
        private readonly int band;

        public Pass(FirstLossLaw law, bool isOnAtoms, Workers workers)
        {
            this.law = law;
            this.isOnAtoms = isOnAtoms;
            this.workers = workers;
            transform = new EventTransform(law.grid, workers);
            drifts =
            [
                .. workers.InOrder(Units.Length, unit =>
                    transform.Drift(Units[unit].Size, isOnAtoms)
                ),
            ];
            band = Bandwidth();
        }

        private ShockUnit[] Units => law.model.Book.Units;

        public LatticeLaw Law()
        {
            var spectrum = new Complex[band];
            ForEachRun((first, run) => run.Value(law.tree.Root, 1).CopyTo(spectrum.AsSpan(first)));
            return Invert(spectrum);
        }

        public CellSums Integrate(IReadOnlyList<TailCut> cuts)
        {
            var sums = new CellSums(law.grid, cuts, law.model.UnitMeans.Length);
            IEnumerable<Hit> cells = law
                .model.Book.Active.SelectMany(stream => stream.Hits)
                .DistinctBy(hit => hit.Cell);
            foreach (
                Hit[] batch in cells
                    .Where(hit => !isOnAtoms || hit.AtomMass > 0)
                    .Chunk(Math.Max(MostHeld / band, 1))
            )
            {
                var palm = batch.ToDictionary(hit => hit.Cell, _ => new Complex[band]);
                ForEachRun(
                    (first, run) =>
                    {
                        foreach ((int cell, SplitSpectrum others) in run.Others(palm.Keys))
                        {
                            others.CopyTo(palm[cell].AsSpan(first));
                        }
                    }
                );
                Array.ForEach(batch, hit =>
                    sums.Add(
                        isOnAtoms ? hit.OnAtoms() : hit,
                        isOnAtoms ? hit.AtomMass : 1,
                        Invert(palm[hit.Cell])
                    )
                );
            }

            return sums;
        }

        // |1 + q d|^2 - 1, which bounds the logarithm of that square.
        private static double Shrink(double chance, Complex drift) =>
            chance
            * (
                (2 * drift.Real)
                + (chance * ((drift.Real * drift.Real) + (drift.Imaginary * drift.Imaginary)))
            );

        private void ForEachRun(Action<int, Run> work) =>
            workers.ForEach(((band - 1) / RunLength) + 1, index =>
            {
                int first = index * RunLength;
                SplitSpectrum[] own = Array.ConvertAll(drifts, drift => new SplitSpectrum(
                    drift.AsSpan(first, Math.Min(RunLength, band - first))
                ));
                work(first, new Run(law.tree, Units, own, workers.Cancellation));
            });

        private LatticeLaw Invert(Complex[] spectrum) =>
            new(0, transform.Fourier.Invert(spectrum, 0), Special.FewRoundings);

        // The frequencies that some count of the shocks leaves alive, with any one member taken
        // out.
        private int Bandwidth()
        {
            (int[] least, int[] most) = (
                law.tree.ExtremeCounts(isGreatest: false),
                law.tree.ExtremeCounts(isGreatest: true)
            );
            var bound = new double[transform.Fourier.Frequencies];
            foreach (
                int unit in Enumerable.Range(0, Units.Length).Where(unit => Units[unit].Count > 1)
            )
            {
                (double low, double high) = (
                    law.tree.ChanceOfLoss(unit, least),
                    law.tree.ChanceOfLoss(unit, most)
                );
                for (int i = 0; i < bound.Length; i++)
                {
                    bound[i] +=
                        (Units[unit].Count - 1)
                        * Math.Max(Shrink(low, drifts[unit][i]), Shrink(high, drifts[unit][i]))
                        / 2;
                }
            }

            return 1 + Math.Max(Array.FindLastIndex(bound, log => log > LogNegligible), 0);
        }
    }

    /// <summary>The walk through the tree for one run of frequencies.</summary>
    private sealed class Run(
        FirstLossTree tree,
        ShockUnit[] units,
        SplitSpectrum[] drifts,
        CancellationToken cancellation
    )
    {
        private readonly int[] counts = tree.NewCounts();
        private Dictionary<int, SplitSpectrum> others = [];

        private int Length => drifts[0].Length;

        public SplitSpectrum Value(FirstLossTree.Node node, double path) =>
            tree.Fold(
                node,
                counts,
                path,
                OfUnits,
                (product, factor) => product.Multiply(factor),
                outcomes =>
                    outcomes.Aggregate(new SplitSpectrum(Length), (sum, outcome) =>
                        sum.Add(outcome.Probability, outcome.Value)
                    )
            );

        /// <summary>
        /// For each cell, its expected number of losses times the generating function of all that
        /// one of them sees beside it.
        /// </summary>
        public Dictionary<int, SplitSpectrum> Others(IEnumerable<int> cells)
        {
            others = cells.ToDictionary(cell => cell, _ => new SplitSpectrum(Length));
            Descend(tree.Root, 1, new SplitSpectrum(Length, 1));
            return others;
        }

        private SplitSpectrum OfUnits(int[] independent, int[] given)
        {
            cancellation.ThrowIfCancellationRequested();
            return independent.Aggregate(new SplitSpectrum(Length, 1), (product, j) =>
                product.MultiplyByPool(drifts[j], tree.ChanceOfLoss(j, given), units[j].Count)
            );
        }

        // Hands each part the generating function of everything outside it, by halving, which needs
        // no division.
        private void Descend(FirstLossTree.Node node, double path, SplitSpectrum outside)
        {
            int parts = node.Units.Length + node.Branches.Length;
            if (parts > 1)
            {
                int taken = Math.Min(parts / 2, node.Units.Length);
                int branches = (parts / 2) - taken;
                var first = new FirstLossTree.Node(node.Units[..taken], node.Branches[..branches]);
                var second = new FirstLossTree.Node(node.Units[taken..], node.Branches[branches..]);
                Descend(first, path, Value(second, path).Multiply(outside));
                Descend(second, path, Value(first, path).Multiply(outside));
            }
            else if (node.Units is [int unit])
            {
                SplitSpectrum beside = outside
                    .Copy()
                    .MultiplyByPool(
                        drifts[unit],
                        tree.ChanceOfLoss(unit, counts),
                        units[unit].Count - 1
                    );
                foreach ((int cell, double probability) in tree.FirstCauses(unit, counts))
                {
                    others
                        .GetValueOrDefault(cell)
                        ?.Add(path * units[unit].Count * probability, beside);
                }
            }
            else if (node.Branches is [var branch])
            {
                foreach ((int count, double probability) in tree.OutcomesOf(branch, path))
                {
                    counts[branch.Stream] = count;
                    Descend(branch.Given, path * probability, outside);
                }
            }
        }
    }
}

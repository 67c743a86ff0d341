using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>
/// Lines under a contagion with no closed form: a mixture over the multiplier's values. The
/// trapezoid rule in its normal score converges faster than any power, and halving the spacing
/// keeps every node, so the last change shows the error.
/// </summary>
internal sealed class MixedBlock(Contagion contagion, Line[] lines) : Block
{
    private const double FirstSpacing = 1;
    private const double LowestScore = -8.2;

    // Beyond any normal score that the rule reaches.
    private const double LeastDensity = 1e-80;

    private const double LoosestTarget = 1e-4;

    // What the budget expects a nested quadrature and this one to take.
    private const int InnerNodes = 60;
    private const int UsualNodes = 250;

    // Whatever the budget, the nodes stay between the least and the greater of the other two.
    private const int LeastNodes = 70;
    private const int NodesPerPoint = 8;
    private const int AlwaysAllowedNodes = 2100;

    // On an exact grid the quadrature is the only error.
    private const double ExactTarget = 1e-15;

    public override int Depth => 1 + Given(0).Max(block => block.Depth);

    private int Lines => lines.Length;

    private double Reach => contagion.Reach;

    public override Summary Summarise(Precision precision)
    {
        double extent = Extent(precision.Target);
        var scores = new List<double>();
        var parts = new List<Summary>();
        Summary? rough = null;
        for (double spacing = FirstSpacing; ; spacing /= 2)
        {
            double[] added = Scores(spacing, extent, extent + (3 * contagion.Reach));
            scores.AddRange(added);
            parts.AddRange(
                added.Select(score =>
                    Summary.Sum([.. Given(score).Select(block => block.Summarise(precision))])
                )
            );
            double total = scores.Sum(Density);
            var fine = Summary.Mix(parts, [.. scores.Select(score => Density(score) / total)]);
            if (
                rough is not null
                && (
                    Math.Max(fine.ChangeFrom(rough), Math.Abs(fine.Zero - rough.Zero))
                        <= precision.Target
                    || 2 * scores.Count > precision.MostNodes
                )
            )
            {
                return fine.Against(rough);
            }

            rough = fine;
        }
    }

    public override BlockLaw On(Summation summation) => new MixedLaw(this, summation);

    private double Density(double score) => contagion.Rule.Density(score);

    // Beyond this score lies less than a tenth of the error allowed.
    private static double Extent(double target) =>
        Math.Min(Math.Sqrt(-2 * Math.Log(Math.Min(target, LoosestTarget))), -LowestScore);

    // Those that twice the spacing does not have.
    private double[] Scores(double spacing, double below, double above)
    {
        int first = -(int)(below / spacing);
        return
        [
            .. Enumerable
                .Range(first, (int)(above / spacing) - first + 1)
                .Where(i => spacing == FirstSpacing || i % 2 != 0)
                .Select(i => i * spacing)
                .Where(score => Density(score) > LeastDensity),
        ];
    }

    private Block[] Given(double score) =>
        Split([.. lines.Select(line => line.Given(contagion, contagion.Rule.Value(score)))]);

    private sealed class MixedLaw : BlockLaw
    {
        private readonly MixedBlock block;
        private readonly Summation outer;
        private readonly Summation inner;
        private readonly List<double> scores = [];

        public MixedLaw(MixedBlock block, Summation summation)
        {
            this.block = block;
            outer = summation;
            Grid grid = summation.Grid;
            int mostNodes = MostNodes(block, summation);
            inner = summation with
            {
                Workers = summation.Workers with { Threads = 1 },
                Budget = summation.Budget / Math.Min(mostNodes, UsualNodes),
            };

            // The quadrature keeps pace with the grid, whose own error falls as the square of its
            // step.
            double target = summation.IsExact
                ? ExactTarget
                : 4 / ((double)grid.Points * grid.Points);
            double tail = summation.IsExact ? 1 : grid.Tail;
            double extent = Extent(target * tail);
            var sums = new Sums(grid.Points);
            double change = double.PositiveInfinity;
            for (
                double spacing = FirstSpacing;
                change > target + sums.TailError + (sums.Noise(grid) / tail)
                    && 2 * scores.Count <= mostNodes;
                spacing /= 2
            )
            {
                double[] added = block.Scores(spacing, extent, extent + block.Reach);
                Sums before = sums.Copy();
                foreach (
                    (int i, BlockSum node) in outer
                        .Workers.InOrder(added.Length, i => new BlockSum(
                            block.Given(added[i]),
                            inner
                        ))
                        .Index()
                )
                {
                    sums.Add(block.Density(added[i]), node);
                }

                change = scores.Count == 0 ? change : sums.ChangeFrom(before, grid, tail);
                scores.AddRange(added);
            }

            Compound = new Compound(
                FinishedLaw.Once,
                new FinishedLaw(Series.Scale(sums.Masses, 1 / sums.Weight))
            );
            Mean = sums.Mean / sums.Weight;
            Error =
                (summation.IsExact ? change : 0)
                + (sums.Error / sums.Weight)
                + (2 * Special.NormalSurvival(extent));
            TailError = (summation.IsExact ? 0 : change) + sums.TailError;
            Roundoff = sums.Roundoff / sums.Weight;
        }

        private static int MostNodes(MixedBlock block, Summation summation)
        {
            int points = summation.Grid.Points;
            double work = (double)points * block.Lines * (block.Depth > 1 ? InnerNodes : 1);
            return (int)
                Math.Clamp(
                    summation.Budget / work,
                    LeastNodes,
                    Math.Max(NodesPerPoint * points, AlwaysAllowedNodes)
                );
        }

        public override Compound Compound { get; }

        public override double Mean { get; }

        public override double Error { get; }

        public override double TailError { get; }

        public override double Roundoff { get; }

        // At each node, the rest of the model joins the lines as one more claim, counted from its
        // first point.
        public override IEnumerable<UnitIntegral> Integrate(
            Func<double[], LatticeLaw> palmLaw,
            IReadOnlyList<TailCut> cuts
        )
        {
            var survival = new double[outer.Grid.Points];
            Compound.Claim.Discretise(outer.Grid.Step, survival);
            LatticeLaw others = palmLaw(survival);
            FinishedLaw? rest =
                others.Start == 0 && others.At(0) == 1
                    ? null
                    : FinishedLaw.Of(others, others.Start, survival.Length);
            TailCut[] moved =
            [
                .. cuts.Select(cut => cut with { Point = cut.Point - others.Start }),
            ];
            double total = scores.Sum(block.Density);
            var sums = new Dictionary<UnitAtCut, UnitIntegral>();
            foreach (
                (int i, List<UnitIntegral> node) in outer
                    .Workers.InOrder(scores.Count, i =>
                        new BlockSum(block.Given(scores[i]), inner, rest).Integrate(moved)
                    )
                    .Index()
            )
            {
                double weight = block.Density(scores[i]) / total;
                foreach (UnitIntegral term in node)
                {
                    var key = new UnitAtCut(term.Unit, term.Cut);
                    sums[key] = sums.GetValueOrDefault(key).Plus(term, weight);
                }
            }

            return sums.Values;
        }

        private readonly record struct UnitAtCut(int Unit, int Cut);
    }

    // The nodes so far, each times its density.
    private sealed record Sums(int Points)
    {
        public double[] Masses { get; private init; } = new double[Points];

        public double Weight { get; private set; }

        public double Mean { get; private set; }

        public double Error { get; private set; }

        public double TailError { get; private set; }

        public double Roundoff { get; private set; }

        public Sums Copy() => this with { Masses = [.. Masses] };

        public double Noise(Grid grid) =>
            Weight == 0
                ? 0
                : ((Roundoff * Math.Exp(grid.Tilt * Points / grid.Size)) + Error) / Weight;

        public void Add(double density, BlockSum node)
        {
            Weight += density;
            Mean += density * node.Mean;
            Error += density * node.Law.Error;
            TailError = Math.Max(TailError, node.Law.TailError);
            Roundoff += density * node.Law.Roundoff;
            for (long k = node.Law.Start; k < Points; k++)
            {
                Masses[k] += density * node.Law.At(k);
            }
        }

        // Of the probability beyond any point as a share of itself, and of the mean as a share of
        // itself or of what the tail holds.
        public double ChangeFrom(Sums before, Grid grid, double tail)
        {
            double most = double.IsFinite(Mean)
                ? Math.Abs((Mean / Weight) - (before.Mean / before.Weight))
                    / Math.Max(tail * Points * grid.Step, Mean / Weight)
                : 0;
            double gap = 0;
            double beyond = 1;
            for (int k = 0; k < Points; k++)
            {
                gap += (Masses[k] / Weight) - (before.Masses[k] / before.Weight);
                beyond -= Masses[k] / Weight;
                most = Math.Max(most, Math.Abs(gap) / Math.Max(beyond, tail));
            }

            return most;
        }
    }
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>
/// A mixture of laws that are each found on the grid. It is slower than mixing their spectra, but
/// serves the recursion, and holds nothing for each unit.
/// </summary>
internal sealed class MixedLaw : BlockLaw
{
    private readonly MixedBlock block;
    private readonly Summation outer;
    private readonly Summation inner;
    private readonly List<double> scores = [];

    public MixedLaw(MixedBlock block, Summation summation)
    {
        this.block = block;
        outer = summation;
        var plan = new MixingPlan(block, summation, leeway: 1);
        inner = plan.Inner;
        var masses = new double[summation.Grid.Points];
        foreach (double[] added in plan.Levels())
        {
            foreach (
                (int i, BlockSum node) in outer
                    .Workers.InOrder(added.Length, i => new BlockSum(block.Given(added[i]), inner))
                    .Index()
            )
            {
                double density = block.Density(added[i]);
                plan.Add(density, node.Mean, node.Law.Error, node.Law.TailError, node.Law.Roundoff);
                for (long k = node.Law.Start; k < masses.Length; k++)
                {
                    masses[k] += density * node.Law.At(k);
                }
            }

            plan.Review(masses);
            scores.AddRange(added);
        }

        Compound = new Compound(
            FinishedLaw.Once,
            new FinishedLaw(Series.Scale(masses, 1 / plan.Weight))
        );
        (Mean, Error, TailError, Roundoff) = (plan.Mean, plan.Error, plan.TailError, plan.Roundoff);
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
        TailCut[] moved = [.. cuts.Select(cut => cut with { Point = cut.Point - others.Start })];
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

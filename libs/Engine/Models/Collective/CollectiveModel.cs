using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>Units that each pay parts of a random number of claims, and are independent but for contagion (Li and Ferrara).</summary>
internal sealed class CollectiveModel : ILossModel
{
    private const int MostDepth = 2;

    private readonly Line[]? lines;
    private readonly Block[] blocks = [];
    private readonly int engineUnits;
    private readonly Lazy<Summary> summary;

    public CollectiveModel(IReadOnlyList<CollectiveUnit> units, bool recurses = false)
    {
        Recurses = recurses;
        var numbered = new List<CollectiveUnit>();
        foreach (CollectiveUnit unit in units)
        {
            numbered.Add(unit with { Covers = [.. unit.Covers.Select((cover, i) => cover with { Unit = engineUnits + (unit.SplitsCovers ? i : 0) })] });
            engineUnits += unit.EngineUnits;
        }

        Units = numbered;
        Line?[] found = [.. Units.Select(Line.Of)];
        TangledUnit = Array.IndexOf(found, null) is >= 0 and var tangled ? tangled : null;
        if (TangledUnit is null)
        {
            lines = [.. found.OfType<Line>().Where(CanLose)];
            blocks = Block.Split(lines);
            Depth = blocks.Select(block => block.Depth).DefaultIfEmpty().Max();
        }

        summary = new(() => IsAnalytic ? Summarise(blocks, lines!, Depth) : SumOfCovers());
    }

    private CollectiveModel(CollectiveModel model, Line[] rounded)
    {
        Recurses = model.Recurses;
        Units = model.Units;
        Depth = model.Depth;
        engineUnits = model.engineUnits;
        lines = rounded;
        blocks = Block.Split(lines);
        summary = new(() => Summarise(blocks, lines, Depth));
    }

    /// <summary>With their covers' engine units filled in.</summary>
    public IReadOnlyList<CollectiveUnit> Units { get; }

    /// <summary>A unit whose covers put annual terms on different sums of the same claims, which no grid of one dimension holds.</summary>
    public int? TangledUnit { get; }

    /// <summary>How many quadratures its law nests.</summary>
    public int Depth { get; }

    public bool IsAnalytic => TangledUnit is null && Depth <= MostDepth;

    public bool Recurses { get; }

    public Cumulants Cumulants => IsAnalytic ? summary.Value.Cumulants : summary.Value.Cumulants.MeanAlone();

    /// <summary>That of independent covers. Every cover rises with the claims, so their dependence only adds to it.</summary>
    public double LeastVariance => summary.Value.Cumulants.Variance;

    public double MomentError => Estimate.FormulaError + summary.Value.Error;

    public double[] UnitMeans => field ??= [.. Enumerable.Range(0, engineUnits).Select(unit => summary.Value.Means.GetValueOrDefault(unit))];

    public double TailIndex => Units.Min(unit => unit.TailIndex);

    public double[] TypicalLosses => field ??= FindTypicalLosses();

    public Support Support => field ??= FindSupport();

    public double DrawsPerTrial => Units.Sum(CollectiveSampler.Draws);

    public int MostPoints
    {
        get
        {
            bool isLinear = lines is [{ Frequency: Poisson or NegativeBinomial, IsDiscrete: true } line] && blocks is [PoolBlock] && line.Claim.Largest < 1e4 * Support.Spacing;
            int most = Recurses && !isLinear ? CompoundRecursion.MostPoints : Limits.MostGridPoints;
            return Math.Min(most, Depth == 0 ? most : Depth == 1 ? (Recurses ? 30_000 : 200_000) : 12_000);
        }
    }

    private LineBlurs Blurs => field ??= new LineBlurs(lines!, Cumulants.Variance);

    public ILossModel? Discretised(double step, RoundingRule rule) => IsAnalytic && Units.All(unit => unit.SeverityContagion is null)
        ? new CollectiveModel(this, [.. lines!.Select(line => line with { Claim = new RoundedSeverity(line.Claim, step, rule) })])
        : null;

    public IGridLaw LawOn(Grid grid, Workers workers) => IsAnalytic
        ? new CollectiveLaw(blocks, Blurs, engineUnits, Support, new Summation(grid, Recurses, workers))
        : throw new InvalidOperationException("This model can only be simulated.");

    public ITrialSampler Sampler(ulong seed) => new CollectiveSampler(Units, seed);

    private static bool CanLose(Line line) => line.Frequency.Cumulants.Mean > 0 && line.Splits.Count > 0 && line.Claim.Largest > 0;

    // Annual terms have no formula, so their grids are halved until the figures settle or the effort is spent.
    private static Summary Summarise(Block[] blocks, Line[] lines, int depth)
    {
        int annual = lines.Count(line => line.Annual is not null);
        double target = annual == 0 ? (depth < 2 ? 1e-13 : 1e-11) : depth == 0 ? 1e-9 : depth == 1 ? 1e-7 : 1e-5;
        int mostPoints = Math.Max((depth == 0 ? 1 << 18 : depth == 1 ? 1 << 13 : 1 << 9) / Math.Max(annual / 2, 1), 256);
        int exactPoints = depth == 0 ? AnnualSum.MostExactPoints : 4 * mostPoints;
        Summary At(int points) => Summary.Sum([.. blocks.Select(block => block.Summarise(new Precision(points, exactPoints, target, depth < 2 ? 2500 : annual == 0 ? 300 : 100)))]);

        Summary fine = At(128);
        for (int points = 256; annual > 0; points *= 2)
        {
            Summary rough = fine;
            fine = At(points);

            // Two grids can agree by chance, so the target is added to their difference.
            bool isSpent = points >= (fine.ChangeFrom(rough) > 5e-5 && depth == 0 ? 8 : 1) * mostPoints;
            if (isSpent || (points >= 1024 && fine.ChangeFrom(rough) <= target && Math.Abs(fine.Zero - rough.Zero) <= 100 * target))
            {
                // While claims are smaller than the step, the changes still to come add up to several times the last.
                Summary last = fine.Against(rough, isSpent ? 3 : 1);
                return last with { Error = last.Error + target, ZeroError = last.ZeroError + (fine.Zero == rough.Zero ? 0 : target) };
            }
        }

        return fine;
    }

    private Summary SumOfCovers() => Summary.Sum(
        [.. Units.SelectMany(unit => unit.Covers.Select(cover => Line.Of(unit with { Covers = [cover] })!)).Where(CanLose).Select(line =>
        {
            Block[] alone = Block.Split([line]);
            return Summarise(alone, [line], alone[0].Depth);
        })]);

    private double[] FindTypicalLosses()
    {
        var losses = new double[engineUnits];
        foreach (CollectiveUnit unit in Units)
        {
            foreach (Cover cover in unit.Covers.Where(cover => UnitMeans[cover.Unit] > 0 && !cover.PaysNothing))
            {
                double chance = cover.Occurrence.IsProportional ? 1 : Math.Max(unit.Severity.Survival(cover.Occurrence.AmountPaying(0)), 1e-300);
                double claim = cover.Annual.SteepestSlope * cover.Occurrence.MeanOf(unit.Severity) / chance;
                losses[cover.Unit] = Math.Max(losses[cover.Unit], Math.Min(claim, cover.Annual.Of(double.PositiveInfinity)));
            }
        }

        return losses;
    }

    private Support FindSupport()
    {
        if (!IsAnalytic)
        {
            return new Support(0, 1, 0, IsDiscrete: false, default);
        }

        double[] generators = [.. lines!.SelectMany(line => line.AtomGenerators())];
        return new Support(
            generators.Any(double.IsNaN) ? 0 : Lattice.Spacing(generators),
            summary.Value.AtomMass,
            summary.Value.Zero,
            IsDiscrete: lines!.All(line => line.IsDiscrete),
            lines!.Aggregate(default(Lumps), (sum, line) => sum + line.Lumps))
        {
            ZeroError = summary.Value.ZeroError,
        };
    }
}

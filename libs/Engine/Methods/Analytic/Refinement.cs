using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Analytic;

/// <summary>One level's figures and contributions, with the grid that gave them.</summary>
/// <param name="Shares">The units', then those of each partition.</param>
internal sealed record LevelSolution(
    LevelFigures Figures,
    IReadOnlyList<LevelShares> Shares,
    GridReading? Reading
)
{
    /// <summary>A finer grid was past the budget.</summary>
    public bool IsCutShort { get; init; }
}

/// <summary>
/// Solves the highest of some levels on grids made for it, and with it those lower ones that the
/// same grids settle.
/// </summary>
internal sealed class Refinement(
    IAnalyticModel model,
    double[] levels,
    double tolerance,
    IReadOnlyList<Partition> partitions,
    Workers workers
)
{
    // Exact atoms are worth this many points even where the tolerance would be met with fewer.
    private const int PointsForAtoms = 400_000;

    // Points times units: about a minute of work, after which a result with a warning serves
    // better.
    private const double MostWork = 1e9;

    // Units beyond this number share their transforms, and so add little work.
    private const int ManyUnits = 1000;

    // A grid point takes about as long as the contributions of this many units.
    private const int UnitsPerPoint = 10;

    // A quadrature whose error does not fall to this share on a finer grid has spent its budget.
    private const double LeastProgress = 0.7;

    // Once the total is settled, the contributions to VaR are worth this many more small grids.
    private const int GridsForValueAtRiskShares = 3;

    // Those to expected shortfall are worth this many, and more as long as the grids are small.
    private const int GridsForShortfallShares = 5;

    // A ladder that starts on the atoms' grid takes this many times its points.
    private const int GridsFromAtoms = 1 + 2 + 4;

    // An exact grid's transform is about so many times as long for its points.
    private const int RoomOfExact = 2;

    // A budget may end the refinement at this relative error, which simulation would not reach.
    private const double BetterThanSimulation = 2e-3;

    private readonly GridBudget budget = new(workers.Meter, model.UnitMeans.Length > 1);
    private readonly GridSearch search = new(model, levels[^1], workers);
    private readonly GridAllocation allocation = new(model, partitions, workers);

    private double Top => levels[^1];

    private int AtomPoints => Math.Min(PointsForAtoms, model.MostPoints);

    public IReadOnlyList<LevelSolution> Solve()
    {
        GridReading pilot = search.Pilot();
        Support support = model.Support;
        if (
            support is { IsDiscrete: true, HasLattice: true }
            && search.At(support.Spacing, pilot, MostExactPoints(pilot)) is { } exact
        )
        {
            return Read(exact);
        }

        bool smearsAtoms =
            support is { IsDiscrete: false, HasAtoms: true, HasLattice: true }
            && pilot.Grid.Step > support.Spacing;
        GridReading? onAtoms = smearsAtoms
            ? search.At(
                support.Spacing,
                pilot,
                Math.Min(AtomPoints, budget.PointsAllowed(pilot) / GridsFromAtoms)
            )
            : null;
        return Refine(onAtoms ?? pilot);
    }

    /// <summary>
    /// Every level on one grid of this step, with the errors that the grid alone can show.
    /// </summary>
    public IReadOnlyList<LevelSolution> SolveAt(double step)
    {
        GridReading reading = search.At(step, search.Pilot(), Limits.MostGridPoints)
            ?? throw new InvalidOperationException(
                $"A grid of step {step} takes more than {Limits.MostGridPoints:N0} points."
            );
        return Read(reading);
    }

    private int MostExactPoints(GridReading pilot)
    {
        if (model.Support.IsRounded)
        {
            return Limits.MostGridPoints;
        }

        int most = model.UnitMeans.Length <= ManyUnits ? model.MostPoints : AtomPoints;
        return Math.Min(most, budget.PointsAllowed(pilot) / RoomOfExact);
    }

    private LevelSolution[] Read(GridReading reading)
    {
        LevelReading[] readings = [.. levels.Select(reading.At)];
        LevelShares[] shares = budget.Finish(() => allocation.Of(reading, readings));
        return
        [
            .. readings.Select(
                (level, i) =>
                    new LevelSolution(level.Figures, allocation.WithGroups(shares[i]), reading)
            ),
        ];
    }

    private LevelSolution[] Refine(GridReading start)
    {
        GridReading second = Halved(start);
        if (second.IsExact)
        {
            return Read(second);
        }

        int mostPoints = (int)
            Math.Clamp(
                MostWork / Math.Min(model.UnitMeans.Length, ManyUnits),
                AtomPoints,
                model.MostPoints
            );
        var ladder = new Ladder(start, second, Halved(second));
        Ladder? before = null;
        int settledGrids = 0;
        while (!ladder.Fine.IsExact)
        {
            if (budget.EndsAt(ladder.Fine))
            {
                return CutShort(ladder);
            }

            LevelSolution[]? solutions = IsWorthComparing(ladder) ? Compare(ladder) : null;
            if (solutions is not null && budget.EndsAt(ladder.Fine))
            {
                return solutions.Length == levels.Length ? Marked(solutions) : CutShort(ladder);
            }

            if (solutions is not null && AreEnough(solutions[^1], ++settledGrids))
            {
                return solutions;
            }

            if (QuadratureIsSpent(ladder))
            {
                bool wasBetter =
                    before?.Figures(Top).RelativeError < ladder.Figures(Top).RelativeError;
                ladder = wasBetter ? before! : ladder;
                return budget.IsLimited ? CutShort(ladder) : Compare(ladder);
            }

            if (search.Halve(ladder.Fine, mostPoints) is not { } finer)
            {
                return solutions ?? Compare(ladder);
            }

            before = ladder;
            ladder = ladder.Then(finer);
        }

        return Read(ladder.Fine);
    }

    // The contributions of many units cost more than a small grid, so they wait until it serves all
    // the levels at once.
    private bool IsWorthComparing(Ladder ladder) =>
        ladder.Settles(Top, tolerance)
        && (
            model.UnitMeans.Length <= ManyUnits
            || ladder.Fine.Grid.Points
                > Math.Min(model.UnitMeans.Length / UnitsPerPoint, AtomPoints / 4)
            || levels.All(level => ladder.Settles(level, tolerance))
        );

    // The lower levels are read from the same grids, since no work is left for their own.
    private LevelSolution[] CutShort(Ladder ladder) =>
        levels.All(level => ladder.Settles(level, Math.Max(tolerance, BetterThanSimulation)))
            ? Marked(SolutionsAt(levels, ladder))
            : throw new BudgetSpentException();

    private static LevelSolution[] Marked(LevelSolution[] solutions) =>
        Array.ConvertAll(solutions, solution => solution with { IsCutShort = true });

    private GridReading Halved(GridReading reading) =>
        search.Halve(reading, Limits.MostGridPoints)
        ?? throw new InvalidOperationException(
            $"The quantile at level {Top} is too small to represent."
        );

    // It then gets no better on a finer grid, and may get worse.
    private bool QuadratureIsSpent(Ladder ladder) =>
        ladder.Fine.Law.Total.TailError
        > Math.Max(tolerance / 2, LeastProgress * ladder.Middle.Law.Total.TailError);

    /// <param name="settledGrids">How many have settled the total, this one included.</param>
    private bool AreEnough(LevelSolution solution, int settledGrids)
    {
        int points = solution.Reading!.Grid.Points;
        bool isPatient = settledGrids <= GridsForValueAtRiskShares && 2 * points <= PointsForAtoms;
        return SharesAreSettled(solution, isPatient)
            || (settledGrids > GridsForShortfallShares && points > AtomPoints);
    }

    // Contributions to VaR can jump between neighbouring losses. Among smeared atoms no grid short
    // of the exact one settles them.
    private bool SharesAreSettled(LevelSolution solution, bool isPatient)
    {
        var accuracy = new ShareAccuracy(solution);
        return accuracy.ShortfallMeets(tolerance)
            && (
                !isPatient || solution.Reading!.SmearsAtoms || accuracy.ValueAtRiskMeets(tolerance)
            );
    }

    private LevelSolution[] Compare(Ladder ladder) =>
        Array.FindAll(
            SolutionsAt(
                levels.Where(level => level == Top || ladder.Settles(level, tolerance)),
                ladder
            ),
            solution => solution.Figures.Level == Top || SharesAreSettled(solution, isPatient: true)
        );

    private LevelSolution[] SolutionsAt(IEnumerable<double> some, Ladder ladder)
    {
        LevelFigures[] totals = [.. some.Select(ladder.Figures)];
        LevelShares[][] shares = budget.Finish(() => allocation.Compared(ladder, totals));
        return
        [
            .. totals.Zip(shares, (figures, own) => new LevelSolution(figures, own, ladder.Fine)),
        ];
    }
}

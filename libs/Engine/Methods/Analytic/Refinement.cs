using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Analytic;

/// <summary>One level's figures and contributions, with the grid that gave them.</summary>
/// <param name="Shares">The units', then those of each partition.</param>
internal sealed record LevelSolution(
    LevelFigures Figures,
    IReadOnlyList<LevelShares> Shares,
    GridReading? Reading
);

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

    // A quadrature whose error does not fall to this share on a finer grid has spent its budget.
    private const double LeastProgress = 0.7;

    // Once the total is settled, the contributions to VaR are worth this many more grids.
    private const int GridsForValueAtRiskShares = 3;

    // Those to expected shortfall are worth this many, and more as long as the grids are small.
    private const int GridsForShortfallShares = 5;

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
            && search.At(support.Spacing, pilot, MostExactPoints()) is { } exact
        )
        {
            return Read(exact);
        }

        bool smearsAtoms =
            support is { IsDiscrete: false, HasAtoms: true, HasLattice: true }
            && pilot.Grid.Step > support.Spacing;
        GridReading? onAtoms = smearsAtoms ? search.At(support.Spacing, pilot, AtomPoints) : null;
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

    private int MostExactPoints()
    {
        if (model.Support.IsRounded)
        {
            return Limits.MostGridPoints;
        }

        return model.UnitMeans.Length <= ManyUnits ? model.MostPoints : AtomPoints;
    }

    private LevelSolution[] Read(GridReading reading)
    {
        LevelReading[] readings = [.. levels.Select(reading.At)];
        LevelShares[] shares = allocation.Of(reading, readings);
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
            LevelSolution[]? solutions = ladder.Settles(Top, tolerance) ? Compare(ladder) : null;
            if (
                solutions is not null
                && SharesAreSettled(
                    solutions[^1],
                    isPatient: ++settledGrids <= GridsForValueAtRiskShares
                )
            )
            {
                return solutions;
            }

            if (
                solutions is not null
                && settledGrids > GridsForShortfallShares
                && ladder.Fine.Grid.Points > AtomPoints
            )
            {
                return solutions;
            }

            if (QuadratureIsSpent(ladder))
            {
                bool wasBetter =
                    before?.Figures(Top).RelativeError < ladder.Figures(Top).RelativeError;
                return Compare(wasBetter ? before! : ladder);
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

    private GridReading Halved(GridReading reading) =>
        search.Halve(reading, Limits.MostGridPoints)
        ?? throw new InvalidOperationException(
            $"The quantile at level {Top} is too small to represent."
        );

    // It then gets no better on a finer grid, and may get worse.
    private bool QuadratureIsSpent(Ladder ladder) =>
        ladder.Fine.Law.Total.TailError
        > Math.Max(tolerance / 2, LeastProgress * ladder.Middle.Law.Total.TailError);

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

    private LevelSolution[] Compare(Ladder ladder)
    {
        double[] settled =
        [
            .. levels.Where(level => level == Top || ladder.Settles(level, tolerance)),
        ];
        LevelShares[] coarse = allocation.Of(ladder.Middle, [.. settled.Select(ladder.Middle.At)]);
        LevelShares[] fine = allocation.Of(ladder.Fine, [.. settled.Select(ladder.Fine.At)]);
        return
        [
            .. settled
                .Select(Solution)
                .Where(solution =>
                    solution.Figures.Level == Top || SharesAreSettled(solution, isPatient: true)
                ),
        ];

        LevelSolution Solution(double level, int i)
        {
            LevelFigures figures = ladder.Figures(level);
            return new LevelSolution(
                figures,
                allocation.Compared(fine[i], coarse[i], ladder.Middle, figures),
                ladder.Fine
            );
        }
    }
}

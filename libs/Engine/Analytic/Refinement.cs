using ShockPlatform.Engine.Allocation;
using ShockPlatform.Engine.Models;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Analytic;

/// <summary>One level's figures and contributions, with the grid that gave them.</summary>
internal sealed record LevelSolution(LevelFigures Figures, LevelShares Shares, GridReading? Reading);

/// <summary>Solves the highest of some levels on grids made for it, and with it those lower ones that the same grids settle.</summary>
internal sealed class Refinement(ILossModel model, double[] levels, double tolerance, Workers workers)
{
    // Exact atoms are worth this many points even where the tolerance would be met with fewer.
    private const int PointsForAtoms = 400_000;

    // A quantile nearer than this to the grid's zero is not resolved, whatever two grids say.
    private const int LeastPointsToQuantile = 16;

    // Points times units: about a minute of work, after which a result with a warning serves better.
    private const double MostWork = 1e9;

    private readonly GridSearch search = new(model, levels[^1], workers);

    private double Top => levels[^1];

    private int AtomPoints => Math.Min(PointsForAtoms, model.MostPoints);

    public IReadOnlyList<LevelSolution> Solve()
    {
        GridReading pilot = search.Pilot();
        Support support = model.Support;
        if (support is { IsDiscrete: true, HasLattice: true })
        {
            int mostPoints = support.IsRounded ? Limits.MostGridPoints : model.UnitMeans.Length <= 1000 ? model.MostPoints : AtomPoints;
            if (search.At(support.Spacing, pilot, mostPoints) is { } exact)
            {
                return Read(exact);
            }
        }

        bool smearsAtoms = support is { IsDiscrete: false, HasAtoms: true, HasLattice: true } && pilot.Grid.Step > support.Spacing;
        return Refine((smearsAtoms ? search.At(support.Spacing, pilot, AtomPoints) : null) ?? pilot);
    }

    /// <summary>Every level on one grid of this step, with the errors that the grid alone can show.</summary>
    public IReadOnlyList<LevelSolution> SolveAt(double step)
    {
        GridReading reading = search.At(step, search.Pilot(), Limits.MostGridPoints)
            ?? throw new InvalidOperationException($"A grid of step {step} takes more than {Limits.MostGridPoints:N0} points.");
        return Read(reading);
    }

    private LevelSolution[] Read(GridReading reading)
    {
        LevelReading[] readings = [.. levels.Select(reading.At)];
        LevelShares[] shares = GridAllocation.Of(model, reading, readings, workers);
        return [.. readings.Select((level, i) => new LevelSolution(level.Figures, shares[i], reading))];
    }

    private LevelSolution[] Refine(GridReading start)
    {
        int mostPoints = (int)Math.Clamp(MostWork / Math.Min(model.UnitMeans.Length, 1000), AtomPoints, model.MostPoints);
        List<GridReading> ladder = [start];
        while (search.Halve(ladder[^1], ladder.Count < 3 ? Limits.MostGridPoints : mostPoints) is { } finer)
        {
            if (finer.IsExact)
            {
                return Read(finer);
            }

            List<GridReading> before = ladder;
            ladder = [.. ladder.TakeLast(2), finer];
            if (ladder.Count == 3 && IsSettled(ladder, Top))
            {
                LevelSolution[] solutions = Compare(ladder);
                if (SharesAreSettled(solutions[^1]))
                {
                    return solutions;
                }
            }

            // A quadrature that has spent its budget gets no better on a finer grid, and may get worse.
            if (ladder.Count == 3 && finer.Law.Total.TailError > Math.Max(tolerance / 2, 0.7 * ladder[1].Law.Total.TailError))
            {
                ladder = before.Count == 3 && Extrapolate(before, Top).RelativeError < Extrapolate(ladder, Top).RelativeError ? before : ladder;
                break;
            }
        }

        return ladder.Count == 3 ? Compare(ladder) : throw new InvalidOperationException($"The quantile at level {Top} is too small to represent.");
    }

    private bool IsSettled(List<GridReading> ladder, double level)
    {
        TailCut cut = ladder[^1].At(level).Cut;
        return (cut.IsAtom || cut.Point >= LeastPointsToQuantile) && Extrapolate(ladder, level).RelativeError <= tolerance;
    }

    // Contributions to VaR are left out: among smeared atoms no grid short of the exact one settles them.
    private bool SharesAreSettled(LevelSolution solution)
        => solution.Shares.ExpectedShortfall.Errors.Max() <= tolerance * solution.Figures.ExpectedShortfall.Value;

    private LevelSolution[] Compare(List<GridReading> ladder)
    {
        double[] settled = [.. levels.Where(level => level == Top || IsSettled(ladder, level))];
        LevelShares[] coarse = GridAllocation.Of(model, ladder[1], [.. settled.Select(ladder[1].At)], workers);
        LevelShares[] fine = GridAllocation.Of(model, ladder[2], [.. settled.Select(ladder[2].At)], workers);
        return [.. settled.Select(Solution).Where(solution => solution.Figures.Level == Top || SharesAreSettled(solution))];

        LevelSolution Solution(double level, int i)
        {
            LevelFigures figures = Extrapolate(ladder, level);
            LevelShares shares = model.UnitMeans.Length == 1
                ? LevelShares.Whole(figures)
                : GridAllocation.Compared(model, fine[i], coarse[i], ladder[1], figures);
            return new LevelSolution(figures, shares, ladder[2]);
        }
    }

    private static LevelFigures Extrapolate(List<GridReading> ladder, double level)
    {
        LevelFigures[] figures = [.. ladder.Select(reading => reading.At(level).Figures)];
        return new LevelFigures(
            level,
            WithError(figures[0].ValueAtRisk, figures[1].ValueAtRisk, figures[2].ValueAtRisk),
            WithError(figures[0].ExpectedShortfall, figures[1].ExpectedShortfall, figures[2].ExpectedShortfall));
    }

    // The changes still to come are taken as a geometric series. They fall fourfold for a smooth law, where the
    // last change is three times the error, but only by sqrt(2) while claims are far smaller than the step.
    // The change before guards against two grids that agree by chance.
    public static Estimate WithError(Estimate coarse, Estimate middle, Estimate fine)
    {
        if (double.IsInfinity(fine.Value))
        {
            return fine;
        }

        double before = Math.Abs(middle.Value - coarse.Value);
        double last = Math.Abs(fine.Value - middle.Value);
        double toCome = last == 0 ? 0 : 1.5 * last / (Math.Clamp(before / last, 1.25, 2.5) - 1);
        return fine with { Error = fine.Error + Math.Max(toCome, before / 4) };
    }
}

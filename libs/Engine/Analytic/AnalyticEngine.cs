using ShockPlatform.Engine.Allocation;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Analytic;

/// <param name="Step">Null lets the engine refine the grid until it meets the tolerance.</param>
internal sealed record AnalyticOptions(double Tolerance = AnalyticOptions.DefaultTolerance, double? Step = null)
{
    public const double DefaultTolerance = 1e-4;

    /// <summary>How claims are put on a grid of the given step.</summary>
    public RoundingRule Rule { get; init; }
}

/// <param name="Grid">That of the highest level, or null if none was needed.</param>
internal sealed record Analysis(RiskFigures Figures, Grid? Grid, bool IsExact);

/// <summary>Risk measures and contributions by Fourier inversion, each with an estimate of its error.</summary>
internal static class AnalyticEngine
{
    /// <param name="levels">Rising.</param>
    public static Analysis Run(ILossModel model, double[] levels, AnalyticOptions options, IReadOnlyList<Partition> partitions, Workers workers)
    {
        double[] positive = [.. levels.Where(level => !IsAtZero(model, level))];
        List<LevelSolution> solutions =
        [
            .. levels.Except(positive).Select(level => AtZero(model, level)),
            .. options.Step is { } step ? OnFixedGrid(model, positive, step, options, workers) : Refined(model, positive, options.Tolerance, workers),
        ];
        GridReading? top = solutions[^1].Reading;
        var units = new Shares(model.UnitMeans, [.. solutions.Select(solution => solution.Shares)]);
        var figures = new RiskFigures(
            MomentsOf(model),
            [.. solutions.Select(solution => solution.Figures)],
            [units, .. partitions.Select(partition => partition.Sum(units))],
            top?.Table(levels[^1]) ?? BeyondZero(model, workers),
            [.. MomentWarnings.Of(model.Cumulants), .. MomentErrors(model, options), .. solutions.SelectMany(solution => Warnings(solution, options))]);
        return new Analysis(figures, top?.Grid, top?.IsExact ?? true);
    }

    /// <summary>About how many points a grid of this step needs. Cheap, so that a job past the limit is refused at once.</summary>
    public static double PointsNeeded(ILossModel model, double level, double step, Workers workers)
    {
        // Cantelli's inequality bounds the quantile, which settles most jobs with no transform at all.
        double bound = 1.2 * (model.Cumulants.Mean + (model.Cumulants.StandardDeviation * Math.Sqrt(level / (1 - level)))) / step;
        if (IsAtZero(model, level) || bound <= model.MostPoints / 2)
        {
            return IsAtZero(model, level) ? 0 : bound;
        }

        var search = new GridSearch(model, level, workers);
        return search.PointsAt(step, search.Sharpen(search.Pilot(), step, Limits.MostGridPoints));
    }

    private static bool IsAtZero(ILossModel model, double level) => model.Support.ZeroProbability >= level - LevelFigures.Slack;

    private static Estimate OfMoments(ILossModel model, double value, double size = 0)
        => new(value, double.IsFinite(value) ? model.MomentError * Math.Max(Math.Abs(value), size) : 0);

    private static Moments MomentsOf(ILossModel model)
    {
        Cumulants exact = model.Cumulants;
        Estimate skewness = model.MomentError > Estimate.FormulaError ? OfMoments(model, exact.Skewness, 3 * (1 + Math.Abs(exact.Skewness))) : Estimate.FromFormula(exact.Skewness);
        return new Moments(OfMoments(model, exact.Mean), OfMoments(model, exact.StandardDeviation), skewness);
    }

    private static IEnumerable<string> MomentErrors(ILossModel model, AnalyticOptions options) => model.MomentError > options.Tolerance
        ? [$"The moments and the units' means have no formula in this model, and miss the tolerance: their relative error is up to {model.MomentError:G2}."]
        : [];

    private static LevelSolution AtZero(ILossModel model, double level)
    {
        LevelShares shares = GridAllocation.AtZero(model.UnitMeans, level);
        for (int j = 0; j < model.UnitMeans.Length; j++)
        {
            shares.ExpectedShortfall[j] = OfMoments(model, shares.ExpectedShortfall.Values[j]);
        }

        return new LevelSolution(new LevelFigures(level, default, OfMoments(model, model.Cumulants.Mean / (1 - level))), shares, null);
    }

    // No level needed a grid, but the distribution should still show what happens when there is a loss.
    private static DistributionTable BeyondZero(ILossModel model, Workers workers)
    {
        double level = 1 - (0.01 * (1 - model.Support.ZeroProbability));
        return level > Limits.MostLevel
            ? new DistributionTable([0], [model.Support.ZeroProbability])
            : new GridSearch(model, level, workers).Pilot().Table(level);
    }

    private static List<LevelSolution> Refined(ILossModel model, double[] levels, double tolerance, Workers workers)
    {
        var solutions = new List<LevelSolution>();
        while (levels.Length > 0)
        {
            solutions.AddRange(new Refinement(model, levels, tolerance, workers).Solve());
            levels = [.. levels.Except(solutions.Select(solution => solution.Figures.Level))];
        }

        return [.. solutions.OrderBy(solution => solution.Figures.Level)];
    }

    // Grids near a badly chosen one say little about its error, so the error is measured against refined figures.
    private static IEnumerable<LevelSolution> OnFixedGrid(ILossModel model, double[] levels, double step, AnalyticOptions options, Workers workers)
    {
        double tolerance = options.Tolerance;
        ILossModel placed = options.Rule == RoundingRule.Stochastic ? model : model.Discretised(step, options.Rule)!;
        double[] positive = [.. levels.Where(level => !IsAtZero(placed, level))];
        IReadOnlyList<LevelSolution> asked =
        [
            .. levels.Except(positive).Select(level => AtZero(placed, level)),
            .. positive.Length == 0 ? [] : new Refinement(placed, positive, tolerance, workers).SolveAt(step),
        ];
        if (placed == model && asked.All(solution => solution.Reading is { IsExact: true }))
        {
            return asked;
        }

        return asked.Zip(Refined(model, levels, Math.Max(tolerance / 4, Limits.LeastTolerance), workers), (rough, refined) => rough with
        {
            Figures = new LevelFigures(
                rough.Figures.Level,
                Against(rough.Figures.ValueAtRisk, refined.Figures.ValueAtRisk),
                Against(rough.Figures.ExpectedShortfall, refined.Figures.ExpectedShortfall)),
            Shares = new LevelShares(
                Against(rough.Shares.ValueAtRisk, refined.Shares.ValueAtRisk),
                Against(rough.Shares.ExpectedShortfall, refined.Shares.ExpectedShortfall)),
        });
    }

    private static Estimate Against(Estimate rough, Estimate refined)
        => double.IsInfinity(rough.Value) ? rough : rough with { Error = Math.Abs(rough.Value - refined.Value) + refined.Error };

    private static EstimateColumn Against(EstimateColumn rough, EstimateColumn refined)
        => rough with { Errors = [.. rough.Values.Select((_, j) => Against(rough[j], refined[j]).Error)] };

    private static IEnumerable<string> Warnings(LevelSolution solution, AnalyticOptions options)
    {
        LevelFigures figures = solution.Figures;
        double shareError = solution.Shares.ValueAtRisk.Errors.Max();
        if (!(figures.RelativeError <= options.Tolerance) && (solution.Reading is not null || options.Step is not null))
        {
            string cause = options.Step is null
                ? "No grid within the limits does better."
                : "Leave out analytic.step to let the engine choose the grid.";
            yield return $"At level {figures.Level} the tolerance {options.Tolerance} is not met: the relative error is about "
                + $"{figures.ValueAtRisk.RelativeError:G2} in VaR and {figures.ExpectedShortfall.RelativeError:G2} in expected shortfall. {cause}";
        }
        else if (shareError > 10 * options.Tolerance * figures.ValueAtRisk.Value)
        {
            yield return $"At level {figures.Level} the contributions to VaR are uncertain, by up to {shareError / figures.ValueAtRisk.Value:G2} of VaR, "
                + "because they change sharply between neighbouring losses. The contributions to expected shortfall are stable.";
        }
    }
}

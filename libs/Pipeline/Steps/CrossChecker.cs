using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Artifacts;

namespace ShockPlatform.Pipeline.Steps;

/// <summary>Checks the analytic figures against the simulated ones.</summary>
internal static class CrossChecker
{
    // A normal estimate strays further once in 150,000 comparisons.
    private const double StandardErrors = 4.5;
    private const int UnitsCompared = 10;

    /// <summary>
    /// The analytic result, with the comparison and a warning if the engines disagree.
    /// </summary>
    public static Result Check(Result analytic, Result simulated, double tolerance)
    {
        Result result = analytic.Clone();
        result.Method = Method.Both;
        result.Simulation = simulated.Simulation;
        result.ResultDigest = ResultDigest.Of(analytic.ResultDigest, simulated.ResultDigest);
        result.SetWarnings([
            .. analytic.AllWarnings(),
            .. simulated.AllWarnings().Except(analytic.AllWarnings()).Select(OfTheCheck),
        ]);
        result.CrossCheck = new CrossCheck { Comparisons = { Comparisons(analytic, simulated) } };
        foreach (Comparison comparison in result.CrossCheck.Comparisons)
        {
            comparison.Agrees = Agree(comparison.Analytic, comparison.Simulated, tolerance);
        }

        Comparison[] apart =
        [
            .. result.CrossCheck.Comparisons.Where(comparison => !comparison.Agrees),
        ];
        result.CrossCheck.Agrees = apart.Length == 0;
        if (apart is [var first, ..])
        {
            result.Warn(
                WarningCode.EnginesDisagree,
                $"The engines disagree on {apart.Length} of "
                    + $"{result.CrossCheck.Comparisons.Count} figures. "
                    + $"{first.Figure} is {first.Analytic.Value:G7} analytically, but "
                    + $"{first.Simulated.Value:G7} by simulation, with the standard error "
                    + $"{first.Simulated.Error:G2}. Do not rely on these figures until the cause "
                    + "is known."
            );
        }

        return result;
    }

    private static WarningDetail OfTheCheck(WarningDetail warning) =>
        new(warning) { Text = $"In the simulation that checks these figures: {warning.Text}" };

    private static bool HasTooFewTrials(Result simulated, double level) =>
        simulated.WarningDetails.Any(warning =>
            warning.Code == WarningCode.TooFewTrials.PublicName() && warning.Level == level
        );

    // An analytic error beyond the tolerance is no excuse for a difference: it is what the check is
    // there to show.
    private static bool Agree(Figure analytic, Figure simulated, double tolerance)
    {
        double size = Math.Abs(analytic.Value);
        double allowed =
            (StandardErrors * simulated.Error)
            + Math.Min(analytic.Error, tolerance * size)
            + (Estimate.FormulaError * size);
        return analytic.Value == simulated.Value
            || (double.IsFinite(size) && Math.Abs(analytic.Value - simulated.Value) <= allowed);
    }

    // A figure whose standard error means nothing is left out: an average with an infinite
    // variance, or one with too few trials beyond its level. The simulation's own warnings say so.
    private static IEnumerable<Comparison> Comparisons(Result analytic, Result simulated)
    {
        bool hasVariance = double.IsFinite(analytic.Total.StandardDeviation.Value);
        if (hasVariance)
        {
            yield return Compare("total.mean", analytic.Total.Mean, simulated.Total.Mean);
        }

        foreach (
            (int i, RiskMeasures level) in analytic
                .Total.Levels.Index()
                .Where(level => !HasTooFewTrials(simulated, level.Item.Level))
        )
        {
            yield return Compare(
                $"total.valueAtRisk@{level.Level}",
                level.ValueAtRisk,
                simulated.Total.Levels[i].ValueAtRisk
            );
            if (!hasVariance)
            {
                continue;
            }

            yield return Compare(
                $"total.expectedShortfall@{level.Level}",
                level.ExpectedShortfall,
                simulated.Total.Levels[i].ExpectedShortfall
            );

            // With no third moment, one unseen loss can outweigh all that a small unit's sample
            // shows of its error.
            bool comparesUnits =
                analytic.UnitCount > 1 && double.IsFinite(analytic.Total.Skewness.Value);
            foreach (Contribution unit in analytic.Units.Take(comparesUnits ? UnitsCompared : 0))
            {
                Figure? other = simulated
                    .Units.FirstOrDefault(candidate => candidate.Name == unit.Name)
                    ?.Levels[i]
                    .ExpectedShortfallContribution;
                if (other is not null && other.Error <= FewLosses.MostError * other.Value)
                {
                    yield return Compare(
                        $"units.{unit.Name}.expectedShortfallContribution@{level.Level}",
                        unit.Levels[i].ExpectedShortfallContribution,
                        other
                    );
                }
            }
        }
    }

    private static Comparison Compare(string figure, Figure analytic, Figure simulated) =>
        new()
        {
            Figure = figure,
            Analytic = analytic,
            Simulated = simulated,
        };
}

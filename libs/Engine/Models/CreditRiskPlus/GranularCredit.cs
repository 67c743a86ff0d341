using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Measures;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditRiskPlus;

/// <summary>
/// A CreditRisk+ book whose loans are split without end. Its loss is each cause's expected loss
/// times its factor. Books of many equal loans approach that as one over their number, so two of
/// them give the limit.
/// </summary>
/// <param name="expectedLosses">By cause.</param>
internal sealed class GranularCredit(Causes causes, double[] expectedLosses)
{
    private const int Defaults = 10_000;

    public LevelFigures Figures(double level, Workers workers) =>
        Plus(Limit(expectedLosses[1..], level, workers), Fixed(level));

    /// <summary>
    /// With factors that rise and fall as one, VaR and expected shortfall add up.
    /// </summary>
    public LevelFigures OnOneFactor(double level, Workers workers)
    {
        double[] byFactor = expectedLosses[1..];
        return byFactor
            .Select(
                (loss, k) =>
                    Limit([.. byFactor.Select((_, other) => other == k ? loss : 0)], level, workers)
            )
            .Aggregate(Fixed(level), Plus);
    }

    private static LevelFigures Plus(LevelFigures a, LevelFigures b) =>
        new(
            a.Level,
            CapitalMeasure.Sum([a.ValueAtRisk, b.ValueAtRisk]),
            CapitalMeasure.Sum([a.ExpectedShortfall, b.ExpectedShortfall])
        );

    private static Estimate Extrapolated(Estimate coarse, Estimate fine, double step) =>
        new(
            (2 * fine.Value) - coarse.Value,
            Math.Abs(fine.Value - coarse.Value) + fine.Error + coarse.Error + step
        );

    // The causes with no variance lose their mean.
    private LevelFigures Fixed(double level)
    {
        var mean = Estimate.FromFormula(
            expectedLosses.Where((_, cause) => cause == 0 || !Varies(cause - 1)).Sum()
        );
        return new LevelFigures(level, mean, mean);
    }

    private bool Varies(int factor) => causes.Factors[factor].Variance + causes.Covariance > 0;

    private LevelFigures Limit(double[] byFactor, double level, Workers workers)
    {
        double[] varying = [.. byFactor.Select((loss, k) => Varies(k) ? loss : 0)];
        double step = varying.Sum() / Defaults;
        if (!(step > 0))
        {
            return new LevelFigures(level, default, default);
        }

        LevelFigures coarse = WithLoansOf(step);
        LevelFigures fine = WithLoansOf(step / 2);
        return new LevelFigures(
            level,
            Extrapolated(coarse.ValueAtRisk, fine.ValueAtRisk, step),
            Extrapolated(coarse.ExpectedShortfall, fine.ExpectedShortfall, 0)
        );

        LevelFigures WithLoansOf(double loss)
        {
            var book = new CreditBook(
                [.. varying.Select(_ => loss)],
                [.. varying.Select(expected => expected / loss)],
                [
                    .. causes.Factors.Select(
                        (factor, k) => new CreditFactor(factor.Variance, [k], [1])
                    ),
                ]
            );
            var model = new CreditRiskPlusModel(book, causes: causes);
            return AnalyticEngine
                .Run(model.Analytic.Required, [level], new AnalyticOptions(), [], workers)
                .Figures.Levels[0];
        }
    }
}

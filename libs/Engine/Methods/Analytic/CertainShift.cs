using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Analytic;

/// <summary>
/// Adds a model's certain losses to the figures of the rest. They move the law, and leave its shape
/// alone.
/// </summary>
internal static class CertainShift
{
    public static double SumOf(IAnalyticModel model) =>
        CompensatedSum.Of(model.CertainLosses ?? []);

    public static RiskFigures Apply(
        RiskFigures figures,
        double[] byUnit,
        IReadOnlyList<Partition> partitions
    )
    {
        double sum = CompensatedSum.Of(byUnit);
        double[][] tables = [byUnit, .. partitions.Select(partition => partition.Sum(byUnit))];
        return figures with
        {
            Moments = figures.Moments with { Mean = Plus(figures.Moments.Mean, sum) },
            Levels = [.. figures.Levels.Select(level => Plus(level, sum))],
            Shares = [.. figures.Shares.Zip(tables, Plus)],
            Distribution = figures.Distribution with
            {
                Losses = Array.ConvertAll(figures.Distribution.Losses, loss => loss + sum),
            },
        };
    }

    public static LevelFigures Plus(LevelFigures level, double amount) =>
        new(level.Level, Plus(level.ValueAtRisk, amount), Plus(level.ExpectedShortfall, amount));

    private static Estimate Plus(Estimate figure, double amount) =>
        (figure with { Value = figure.Value + amount }).WithErrorAtLeast(
            Special.FewRoundings * Math.Abs(amount)
        );

    private static Shares Plus(Shares shares, double[] amounts)
    {
        return new Shares(
            Added(shares.Means),
            [
                .. shares.Levels.Select(level => new LevelShares(
                    Moved(level.ValueAtRisk),
                    Moved(level.ExpectedShortfall)
                )),
            ]
        );

        EstimateColumn Moved(EstimateColumn column) =>
            column with
            {
                Values = Added(column.Values),
            };

        double[] Added(double[] values) =>
            [.. values.Zip(amounts, (value, amount) => value + amount)];
    }
}

namespace ShockPlatform.Engine.Core;

internal sealed record Moments(Estimate Mean, Estimate StandardDeviation, Estimate Skewness)
{
    public static Moments FromFormula(Cumulants exact) =>
        new(
            Estimate.FromFormula(exact.Mean),
            Estimate.FromFormula(exact.StandardDeviation),
            Estimate.FromFormula(exact.Skewness)
        );
}

internal sealed record LevelFigures(double Level, Estimate ValueAtRisk, Estimate ExpectedShortfall)
{
    /// <summary>A cumulative probability this close to a level reaches it.</summary>
    public const double Slack = 1e-12;

    public double RelativeError =>
        Math.Max(ValueAtRisk.RelativeError, ExpectedShortfall.RelativeError);
}

/// <summary>P(total &lt;= loss) at rising losses.</summary>
internal sealed record DistributionTable(double[] Losses, double[] Cumulative);

/// <summary>All that an engine says of a model.</summary>
/// <param name="Levels">By rising level.</param>
/// <param name="Shares">The units', then those of each partition that was asked for.</param>
internal sealed record RiskFigures(
    Moments Moments,
    IReadOnlyList<LevelFigures> Levels,
    IReadOnlyList<Shares> Shares,
    DistributionTable Distribution,
    IReadOnlyList<Warning> Warnings
);

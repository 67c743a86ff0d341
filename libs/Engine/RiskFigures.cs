namespace ShockPlatform.Engine;

/// <summary>A figure with its standard error, or its estimated absolute numerical error.</summary>
internal readonly record struct Estimate(double Value, double Error)
{
    /// <summary>The relative error stated for what comes from a formula.</summary>
    public const double FormulaError = 1e-12;

    public static Estimate Infinite { get; } = new(double.PositiveInfinity, 0);

    public double RelativeError => Error == 0 ? 0 : Error / Math.Abs(Value);

    /// <summary>An infinite figure keeps the error 0.</summary>
    public Estimate WithErrorAtLeast(double error) => double.IsInfinity(Value) ? this : this with { Error = Math.Max(Error, error) };

    public static Estimate FromFormula(double value) => new(value, double.IsFinite(value) ? FormulaError * Math.Abs(value) : 0);
}

internal sealed record Moments(Estimate Mean, Estimate StandardDeviation, Estimate Skewness)
{
    public static Moments FromFormula(Cumulants exact) => new(
        Estimate.FromFormula(exact.Mean),
        Estimate.FromFormula(exact.StandardDeviation),
        Estimate.FromFormula(exact.Skewness));
}

internal sealed record LevelFigures(double Level, Estimate ValueAtRisk, Estimate ExpectedShortfall)
{
    /// <summary>A cumulative probability this close to a level reaches it.</summary>
    public const double Slack = 1e-12;

    public double RelativeError => Math.Max(ValueAtRisk.RelativeError, ExpectedShortfall.RelativeError);
}

/// <summary>P(total &lt;= loss) at rising losses.</summary>
internal sealed record DistributionTable(double[] Losses, double[] Cumulative);

/// <summary>All that an engine says of a model.</summary>
/// <param name="Levels">By rising level.</param>
/// <param name="Shares">The units', then those of each partition that was asked for.</param>
internal sealed record RiskFigures(
    Moments Moments,
    IReadOnlyList<LevelFigures> Levels,
    IReadOnlyList<Allocation.Shares> Shares,
    DistributionTable Distribution,
    IReadOnlyList<string> Warnings);

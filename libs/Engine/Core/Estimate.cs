namespace ShockPlatform.Engine.Core;

/// <summary>A figure with its standard error, or its estimated absolute numerical error.</summary>
internal readonly record struct Estimate(double Value, double Error)
{
    /// <summary>The relative error stated for what comes from a formula.</summary>
    public const double FormulaError = 1e-12;

    public static Estimate Infinite { get; } = new(double.PositiveInfinity, 0);

    public double RelativeError => Error == 0 ? 0 : Error / Math.Abs(Value);

    /// <summary>An infinite figure keeps the error 0.</summary>
    public Estimate WithErrorAtLeast(double error) =>
        double.IsInfinity(Value) ? this : this with { Error = Math.Max(Error, error) };

    public static Estimate FromFormula(double value) =>
        new(value, double.IsFinite(value) ? FormulaError * Math.Abs(value) : 0);
}

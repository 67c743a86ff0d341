using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Calibration;

/// <summary>
/// The mean of the data, with its standard error, beside that of the law fitted to them.
/// </summary>
internal readonly record struct MeanComparison(Estimate Observed, double Fitted)
{
    // A smaller gap moves no decision, however sure it is.
    private const double LeastGap = 0.1;
    private const double StandardErrors = 2;

    // A gap of this share matters even where the data are too few to be sure of it.
    private const double WideGap = 0.3;

    /// <summary>An infinite mean has a warning of its own.</summary>
    public bool IsFarApart
    {
        get
        {
            double allowed = Math.Clamp(
                StandardErrors * Observed.Error,
                LeastGap * Observed.Value,
                WideGap * Observed.Value
            );
            return double.IsFinite(Fitted) && Math.Abs(Fitted - Observed.Value) > allowed;
        }
    }

    public static MeanComparison OfYears(IReadOnlyList<double> totals, double fitted)
    {
        double error =
            totals.Count > 1 ? Math.Sqrt(LineFigures.Variance(totals) / totals.Count) : 0;
        return new MeanComparison(new Estimate(totals.Average(), error), fitted);
    }
}

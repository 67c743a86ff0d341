using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Calibration;

/// <summary>One line's claims in one year.</summary>
/// <param name="Squares">The sum of their squared distances from that year's mean.</param>
internal sealed record YearSummary(double Count, double Mean, double Squares)
{
    public double Total => Count * Mean;

    /// <summary>The claims of several summaries together.</summary>
    public static YearSummary Of(IReadOnlyList<YearSummary> parts)
    {
        double count = parts.Sum(part => part.Count);
        double mean = count > 0 ? parts.Sum(part => part.Total) / count : 0;
        return new YearSummary(
            count,
            mean,
            parts.Sum(part => part.Squares + (part.Count * (part.Mean - mean) * (part.Mean - mean)))
        );
    }
}

/// <summary>The observed moments of one line.</summary>
internal sealed record LineFigures(
    double Count,
    double CountVariance,
    double Size,
    double SizeVariance,
    double LossVariance
)
{
    public double Loss => Count * Size;

    public static LineFigures Of(IReadOnlyList<YearSummary> years)
    {
        (double claims, double size, double squares) = YearSummary.Of(years);
        return new LineFigures(
            claims / years.Count,
            Variance(years.Select(year => year.Count)),
            size,
            squares / (claims - 1),
            Variance(years.Select(year => year.Total))
        );
    }

    public static double Variance(IEnumerable<double> values) =>
        MathNet.Numerics.Statistics.Statistics.Variance(values);
}

/// <summary>
/// Li and Ferrara's calibration by moments, (5.1) to (5.4), with one pair of parameters for all the
/// lines.
/// </summary>
/// <param name="RawFrequency">c as the moments give it, which may be negative.</param>
/// <param name="RawSeverity">The same for b.</param>
internal sealed record ContagionFit(
    IReadOnlyList<LineFigures> Lines,
    double RawFrequency,
    double RawSeverity
)
{
    public double Frequency => Math.Max(RawFrequency, 0);

    public double Severity => Math.Max(RawSeverity, 0);

    /// <summary>
    /// The squared coefficient of variation that the count of all lines would have with no
    /// contagion.
    /// </summary>
    public double CountNoise => 1 / Lines.Sum(line => line.Count);

    /// <summary>The same for a year's mean claim.</summary>
    public double LossNoise =>
        Lines.Sum(line => line.Count * line.SizeVariance)
        / Math.Pow(Lines.Sum(line => line.Loss), 2);

    /// <summary>
    /// From the sum of each line's own equations, since moments say nothing of covariances.
    /// </summary>
    /// <param name="dispersion">The paper's gamma.</param>
    public static ContagionFit OfMoments(IReadOnlyList<LineFigures> lines, double dispersion) =>
        Solve(
            lines,
            dispersion,
            new Pooled(
                lines.Sum(line => line.CountVariance),
                lines.Sum(line => line.Count * line.Count)
            ),
            new Pooled(
                lines.Sum(line => line.LossVariance),
                lines.Sum(line => line.Loss * line.Loss)
            )
        );

    /// <summary>
    /// From the variances of the count and the loss of all lines together, which the model then has
    /// too.
    /// </summary>
    /// <param name="years">By line, the same years for each.</param>
    public static ContagionFit OfYears(IReadOnlyList<YearSummary[]> years, double dispersion)
    {
        LineFigures[] lines = [.. years.Select(LineFigures.Of)];
        double Variance(Func<YearSummary, double> figure) =>
            LineFigures.Variance(years[0].Select((_, t) => years.Sum(line => figure(line[t]))));
        return Solve(
            lines,
            dispersion,
            new Pooled(Variance(year => year.Count), Math.Pow(lines.Sum(line => line.Count), 2)),
            new Pooled(Variance(year => year.Total), Math.Pow(lines.Sum(line => line.Loss), 2))
        );
    }

    /// <summary>(5.4).</summary>
    public double UnderlyingVariance(int line) =>
        (Lines[line].SizeVariance - (Severity * Lines[line].Size * Lines[line].Size))
        / (1 + Severity);

    private static ContagionFit Solve(
        IReadOnlyList<LineFigures> lines,
        double dispersion,
        Pooled count,
        Pooled loss
    )
    {
        double ownCount = dispersion * lines.Sum(line => line.Count * line.Count);
        double c =
            (count.Variance - lines.Sum(line => line.Count) - ownCount)
            / (count.SquaredMean + ownCount);
        double independent = lines.Sum(line =>
            line.Count * (line.SizeVariance + (line.Size * line.Size))
        );
        double scaled =
            (1 + Math.Max(c, 0))
            * (loss.SquaredMean + (dispersion * lines.Sum(line => line.Loss * line.Loss)));
        return new ContagionFit(
            lines,
            c,
            (loss.Variance - independent - (scaled - loss.SquaredMean)) / scaled
        );
    }

    private sealed record Pooled(double Variance, double SquaredMean);
}

internal static class Jackknife
{
    private const int MostGroups = 100;

    /// <summary>
    /// The sample without each of its years in turn, or without each of a hundred groups of them.
    /// </summary>
    public static IEnumerable<Func<int, bool>> Keepers(int years) =>
        Enumerable
            .Range(0, Math.Min(years, MostGroups))
            .Select(left => (Func<int, bool>)(year => year % MostGroups != left));

    /// <summary>The error is infinite if some year cannot be done without.</summary>
    public static Estimate Of<T>(T whole, IReadOnlyList<T> partial, Func<T, double> figure)
    {
        double[] values = [.. partial.Select(figure)];
        double error =
            values.Length == 0
                ? 0
                : Math.Sqrt(LineFigures.Variance(values) / values.Length) * (values.Length - 1);
        return new Estimate(figure(whole), double.IsNaN(error) ? double.PositiveInfinity : error);
    }
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>
/// A model's quantile function as a line through points. It is pieced together from a grid for each
/// stretch of the tail, since one grid cannot resolve both the body and the far end of a heavy one.
/// </summary>
internal sealed class QuantileCurve
{
    // Further out a transform's rounding shows. Each stretch matters less, so it is solved to this
    // many times the tolerance of the one before.
    private const double LeastTail = 1e-8;
    private const double Loosening = 3;
    private const double Loosest = 0.01;

    private readonly List<double> losses;
    private readonly List<double> cumulative;

    private QuantileCurve(IAnalyticModel model)
    {
        double least = CertainShift.SumOf(model);
        losses = [least, least];
        cumulative = [0, model.Support.ZeroProbability];
    }

    /// <summary>Rising. A loss is repeated where it is an atom.</summary>
    public IReadOnlyList<double> Losses => losses;

    /// <summary>At each of the losses. What the last leaves of 1 lies beyond it.</summary>
    public IReadOnlyList<double> Cumulative => cumulative;

    /// <summary>That of the quantile at the end of the first stretch.</summary>
    public double Error { get; private set; }

    public static QuantileCurve Of(IAnalyticModel model, Stretches stretches, Workers workers)
    {
        var whole = new Undivided(model) { PointsAllowed = stretches.MostPoints };
        var curve = new QuantileCurve(model);
        double tolerance = stretches.Tolerance;
        double tail = Math.Min(stretches.FirstTail, 1 - model.Support.ZeroProbability);
        double lastTail = Math.Max(stretches.LastTail, LeastTail);
        for (bool isFirst = true; tail > (isFirst ? LeastTail : lastTail); isFirst = false)
        {
            tail = Math.Max(tail / stretches.Ratio, LeastTail);
            Analysis analysis = AnalyticEngine.Run(
                whole,
                [1 - tail],
                new AnalyticOptions(tolerance),
                [],
                workers
            );
            curve.Extend(analysis, 1 - tail);
            curve.Error = isFirst ? analysis.Figures.Levels[0].ValueAtRisk.Error : curve.Error;
            tolerance = Math.Max(Math.Min(Loosening * tolerance, Loosest), tolerance);
        }

        return curve;
    }

    /// <summary>The lower quantile, or the last loss beyond the curve's end.</summary>
    public double At(double level)
    {
        int low = 0;
        int high = cumulative.Count - 1;
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            if (cumulative[middle] >= level)
            {
                high = middle;
            }
            else
            {
                low = middle;
            }
        }

        double rise = cumulative[high] - cumulative[low];
        return rise > 0
            ? double.Lerp(losses[low], losses[high], Math.Min((level - cumulative[low]) / rise, 1))
            : losses[high];
    }

    private void Extend(Analysis analysis, double level)
    {
        DistributionTable table = analysis.Figures.Distribution;
        for (int row = 0; row < table.Losses.Length && cumulative[^1] < level; row++)
        {
            if (table.Cumulative[row] <= cumulative[^1])
            {
                continue;
            }

            // An atom is level, and any other row rises from the row before.
            double from = table.Losses[analysis.IsExact ? row : Math.Max(row - 1, 0)];
            if (from > losses[^1])
            {
                Add(from, cumulative[^1]);
            }

            Add(Math.Max(table.Losses[row], losses[^1]), table.Cumulative[row]);
        }
    }

    private void Add(double loss, double probability)
    {
        losses.Add(loss);
        cumulative.Add(probability);
    }
}

/// <summary>The stretches of the tail that a curve covers, and the effort for each.</summary>
/// <param name="FirstTail">The curve is only rough where more than this lies beyond.</param>
/// <param name="Ratio">Of the tails at a stretch's two ends.</param>
internal sealed record Stretches(
    double FirstTail,
    double LastTail,
    double Ratio,
    double Tolerance,
    int MostPoints
);

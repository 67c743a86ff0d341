using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Uncertainty;

/// <summary>
/// The loss mixed over the draws of the parameters, each of which is as likely as any other.
/// </summary>
internal sealed class PredictiveLaw
{
    private readonly IReadOnlyList<double[]> draws;
    private readonly double[] masses;

    // The losses of all draws, rising, and the probability of each one and all below it.
    private readonly double[] losses;
    private readonly double[] cumulative;

    /// <param name="draws">Each one's losses in the cells.</param>
    public PredictiveLaw(QuantileCells cells, IReadOnlyList<double[]> draws)
    {
        this.draws = draws;
        masses = cells.Masses;
        losses = [.. draws.SelectMany(draw => draw)];
        cumulative = [.. draws.SelectMany(_ => masses)];
        Array.Sort(losses, cumulative);
        CompensatedSum sum = default;
        for (int i = 0; i < cumulative.Length; i++)
        {
            sum.Add(cumulative[i] / draws.Count);
            cumulative[i] = sum.Value;
        }
    }

    /// <summary>
    /// The errors come from how much the draws differ beyond the quantile, and from what the cells
    /// miss of their own shortfalls.
    /// </summary>
    /// <param name="shortfalls">
    /// Each draw's expected shortfall at this level, as it was solved.
    /// </param>
    public LevelFigures At(double level, IReadOnlyList<double> shortfalls)
    {
        double tail = 1 - level;
        double quantile = Quantile(level);
        double chanceError = OverDraws(loss => loss > quantile ? 1 : 0).Error;
        var valueAtRisk = new Estimate(
            quantile,
            (Quantile(level + chanceError) - Quantile(level - chanceError)) / 2
        );
        if (shortfalls.Any(double.IsInfinity))
        {
            return new LevelFigures(level, valueAtRisk, Estimate.Infinite);
        }

        Estimate excess = OverDraws(loss => Math.Max(loss - quantile, 0));
        double missed = Math.Abs(
            draws.Zip(shortfalls, (draw, solved) => Shortfall(draw, tail) - solved).Average()
        );
        return new LevelFigures(
            level,
            valueAtRisk.WithErrorAtLeast(missed),
            new Estimate(quantile + (excess.Value / tail), (excess.Error / tail) + missed)
        );
    }

    private double Quantile(double level)
    {
        int found = Array.BinarySearch(cumulative, level - LevelFigures.Slack);
        return losses[Math.Min(found >= 0 ? found : ~found, losses.Length - 1)];
    }

    private Estimate OverDraws(Func<double, double> figure)
    {
        Estimate MeanOf(double[] draw) =>
            new(draw.Zip(masses, (loss, mass) => mass * figure(loss)).Sum(), 0);
        return new DrawnFigure([.. draws.Select(MeanOf)], failed: 0).Mean;
    }

    private double Shortfall(double[] draw, double tail)
    {
        double sum = 0;
        double left = tail;
        for (int cell = draw.Length - 1; cell >= 0 && left > 0; cell--)
        {
            sum += Math.Min(masses[cell], left) * draw[cell];
            left -= masses[cell];
        }

        return sum / tail;
    }
}

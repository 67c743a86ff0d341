using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.RiskFactors;

/// <summary>
/// The time of the last default, for a book with too many units for its exact law.
/// </summary>
internal sealed class SimulatedLastDefault(FactorBook book, ulong seed, Workers workers)
{
    private readonly QueryTrials trials = QueryTrials.For(ParetoSampler.Draws(book), workers);

    public long Trials => trials.Count;

    /// <summary>The moments of this order and above are infinite.</summary>
    public double TailIndex => book.Shapes.Min();

    /// <summary>Some unit never defaults.</summary>
    public bool IsNever => book.Speeds.Contains(0);

    /// <param name="level">At 0, the shortfall is the mean.</param>
    public LevelFigures At(double level)
    {
        var sampler = new ParetoSampler(book, seed);
        double[] last = trials.Each(trial =>
            sampler.Draw(trial, new double[2 * book.Count]).ToArray().Max()
        );
        if (level == 0)
        {
            return new LevelFigures(level, default, QueryTrials.Mean(last));
        }

        return new TailRanks(last.Length, level).Figures(
            TailTrial.WorstFirst(last),
            oneLoss: 0,
            hasMean: TailIndex > 1
        );
    }
}

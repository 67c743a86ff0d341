using MathNet.Numerics.Distributions;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Events;
using ShockPlatform.Numerics.Random;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Engine.Methods.Allocation;

/// <summary>
/// Two independent normal units, whose figures and Euler shares have closed forms on both sides of
/// 0.
/// </summary>
public class NegativeTotalTests
{
    [Theory]
    [InlineData(-30)]
    [InlineData(-9)]
    [InlineData(0)]
    public void Gains_are_measured_and_allocated_like_losses(double mean)
    {
        double[] levels = [0.6, 0.99];
        RiskFigures figures = Engines.Simulate(
            new NormalUnits([mean - 2, 2], [3, 4]),
            levels,
            200_000,
            seed: 5,
            shardBlocks: 8
        );

        Engines.AssertAddsUp(figures, relative: 1e-7);
        Check.Covers(mean, figures.Moments.Mean, "the mean", errors: 4);
        foreach ((int i, double level) in levels.Index())
        {
            double quantile = Normal.InvCDF(0, 1, level);
            double shortfall = Normal.PDF(0, 1, quantile) / (1 - level);
            Check.Covers(mean + (5 * quantile), figures.Levels[i].ValueAtRisk, "VaR", errors: 4);
            Check.Covers(
                mean + (5 * shortfall),
                figures.Levels[i].ExpectedShortfall,
                "ES",
                errors: 4
            );
            Check.Covers(
                mean - 2 + (9.0 / 5 * quantile),
                figures.Shares[0].Levels[i].ValueAtRisk[0],
                "the share of VaR",
                errors: 4
            );
            Check.Covers(
                mean - 2 + (9.0 / 5 * shortfall),
                figures.Shares[0].Levels[i].ExpectedShortfall[0],
                "the share of ES",
                errors: 4
            );
        }

        Assert.All(figures.Distribution.Losses.Zip(figures.Distribution.Cumulative), point =>
            Assert.Equal(Normal.CDF(mean, 5, point.First), point.Second, 0.005)
        );
    }

    private sealed class NormalUnits(double[] means, double[] deviations, ulong seed = 0)
        : ILossModel,
            ITrialSampler
    {
        public double[] UnitMeans => means;

        public double[] TypicalLosses => deviations;

        public ExactMoments Moments =>
            new(
                means.Sum(),
                deviations.Sum(deviation => deviation * deviation),
                0,
                double.PositiveInfinity
            );

        public double DrawsPerTrial => means.Length;

        public bool CanGain => true;

        public Ability<IAnalyticModel> Analytic => new("It has no grid.");

        public Ability<IEventModel> Events => new("It has no events.");

        public ITrialSampler Sampler(ulong seed) => new NormalUnits(means, deviations, seed);

        public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation)
        {
            for (int i = 0; i < totals.Length; i++)
            {
                totals[i] = Draw(firstTrial + i).Sum(loss => loss.Loss);
            }
        }

        public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation) =>
            losses.AddRange(Draw(trial));

        private UnitLoss[] Draw(long trial)
        {
            RandomStream stream = EventTimes.Stream(seed, trial);
            return
            [
                .. means.Select(
                    (mean, unit) =>
                        new UnitLoss(
                            unit,
                            Normal.InvCDF(mean, deviations[unit], stream.NextUniform())
                        )
                ),
            ];
        }
    }
}

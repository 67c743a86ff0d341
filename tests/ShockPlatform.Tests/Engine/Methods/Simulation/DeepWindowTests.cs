using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Allocation;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Engine.Methods.Simulation;

public sealed class DeepWindowTests
{
    private const int Trials = 1_100_000;

    // A continuous law, heavy atoms, and a quantile of 0.
    [Theory]
    [InlineData(0, 0.0)]
    [InlineData(4, 0.0)]
    [InlineData(3, 0.97)]
    public void A_low_level_that_is_drawn_again_has_the_figures_of_one_that_is_kept(
        int faces,
        double noLoss
    )
    {
        var model = new TwoLosses(faces, noLoss);
        RiskFigures kept = Run(model, mayRevisit: false, out int keptTrials);
        RiskFigures revisited = Run(model, mayRevisit: true, out int fewTrials);

        Assert.InRange(fewTrials, 1, keptTrials / 50);
        for (int i = 0; i < kept.Levels.Count; i++)
        {
            Assert.Equal(kept.Levels[i].ValueAtRisk, revisited.Levels[i].ValueAtRisk);
            Same(kept.Levels[i].ExpectedShortfall, revisited.Levels[i].ExpectedShortfall);
            Same(
                kept.Shares[0].Levels[i].ValueAtRisk[0],
                revisited.Shares[0].Levels[i].ValueAtRisk[0]
            );
            Same(
                kept.Shares[0].Levels[i].ExpectedShortfall[1],
                revisited.Shares[0].Levels[i].ExpectedShortfall[1]
            );
        }

        static void Same(Estimate expected, Estimate actual)
        {
            Check.Close(expected.Value, actual.Value, 1e-10, "value");
            Check.Close(expected.Error, actual.Error, 1e-8, "error");
        }
    }

    private static RiskFigures Run(ILossModel model, bool mayRevisit, out int keptTrials)
    {
        var engine = new SimulationEngine(model, [0.9, 0.999], seed: 5)
        {
            MayRevisit = mayRevisit,
            MostKept = 50_000,
        };
        TrialSample sample = engine.Merge([
            engine.Shard(new TrialRange(0, Trials), Trials, CancellationToken.None),
        ]);
        keptTrials = sample.Tail.Length;
        return new TailReplay(engine, sample, []).Allocate(new Workers(2, CancellationToken.None));
    }

    /// <param name="faces">Of each unit's die; 0 for a uniform loss.</param>
    private sealed class TwoLosses(int faces, double noLoss) : ILossModel, ITrialSampler
    {
        private readonly StreamFamily streams = new(5, 0);

        public double[] UnitMeans => [1, 1];

        public double[] TypicalLosses => [1, 1];

        public ExactMoments Moments => new(2, null, null, double.PositiveInfinity);

        public double DrawsPerTrial => 3;

        public Ability<IAnalyticModel> Analytic => new("It is only drawn.");

        public Ability<IEventModel> Events => new("It has no events.");

        public ITrialSampler Sampler(ulong seed) => this;

        public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation)
        {
            for (int i = 0; i < totals.Length; i++)
            {
                totals[i] = Loss(firstTrial + i, 0) + Loss(firstTrial + i, 1);
            }
        }

        public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation)
        {
            losses.Add(new UnitLoss(0, Loss(trial, 0)));
            losses.Add(new UnitLoss(1, Loss(trial, 1)));
        }

        private double Loss(long trial, int unit)
        {
            double uniform = streams.Of((2 * trial) + unit).NextUniform();
            double size = faces == 0 ? uniform : Math.Ceiling(faces * uniform);
            return uniform < noLoss ? 0 : size;
        }
    }
}

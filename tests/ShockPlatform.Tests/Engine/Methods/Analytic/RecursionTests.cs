using MathNet.Numerics;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Models.Collective;
using ShockPlatform.Numerics;
using ShockPlatform.Tests.References;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Support.Engines;

namespace ShockPlatform.Tests.Engine.Methods.Analytic;

public class RecursionTests
{
    [Theory]
    [InlineData(1000, 1082)]
    [InlineData(1e6, 1_002_577)]
    public void It_starts_when_the_first_probability_underflows(double mean, double quantile)
    {
        CollectiveModel model = Recursive(new Poisson(mean), Discrete.Constant(1));
        Assert.Equal(quantile, Analyse(model, 0.995).Levels[0].ValueAtRisk.Value);
        foreach (
            double point in (double[])
                [mean - (16 * Math.Sqrt(mean)), mean, mean + (16 * Math.Sqrt(mean))]
        )
        {
            double n = Math.Round(point);
            double deviance = (n * Special.LogOnePlus((n - mean) / mean)) - (n - mean);
            Check.Close(
                Math.Exp(-deviance - Special.StirlingRemainder(n)) / Math.Sqrt(2 * Math.PI * n),
                Total(model).At(n).Value,
                1e-9
            );
        }
    }

    // Schmock, "Example for Numerical Instability", where Panjer's own recursion cancels.
    [Fact]
    public void The_unstable_example_keeps_its_digits()
    {
        Estimate answer = Total(
                Recursive(
                    ExtendedCount.NegativeBinomial(-0.9999, 1, 0.1),
                    new Discrete([1, 5], [0.5, 0.5])
                )
            )
            .At(6);
        double[] counts = CountReference.ExtendedNegativeBinomial(-0.9999, 1, 0.1, 500);
        Assert.Equal(0.0000225, answer.Value, 5e-8);
        Check.Close((counts[2] / 2) + (counts[6] / 64), answer.Value, 1e-12);
    }

    [Theory]
    [InlineData(30, 0.95, 90)]
    [InlineData(1_000_000_000, 1e-8, 150)]
    [InlineData(2000, 1, 4100)]
    public void A_binomial_count_is_stable_at_both_ends(int trials, double probability, int point)
    {
        double[] counts = LatticeReference.Tabulate(Math.Min(trials, point) + 1, n =>
            probability == 1
                ? (n == trials ? 1 : 0)
                : Math.Exp(
                    Enumerable.Range(0, n).Sum(i => Math.Log((trials - i) * probability / (i + 1)))
                        + ((trials - n) * Special.LogOnePlus(-probability))
                )
        );
        double truth = LatticeReference.Compound(counts, [0, 0.6, 0.3, 0.1], point + 1)[point];
        Assert.InRange(truth, 1e-300, 1e-25);
        Check.Close(
            truth,
            Total(
                    Recursive(
                        new Binomial(trials, probability),
                        new Discrete([1, 2, 3], [0.6, 0.3, 0.1])
                    )
                )
                .At(point)
                .Value,
            1e-10
        );
    }

    [Fact]
    public void A_far_tail_is_summed_and_a_rare_claim_is_not_lost()
    {
        Estimate tail = Total(Recursive(new Poisson(3), Discrete.Constant(1))).Above(60);
        Check.Close(SpecialFunctions.GammaLowerRegularized(61, 3), tail.Value, 1e-10);
        Assert.InRange(tail.RelativeError, 0, 1e-10);

        TotalProbability rare = Total(
            Recursive(new Poisson(3), new Discrete([1, 2, 1e6], [1e-30, 1, 1e-30]))
        );
        Check.Close(3e-30 * Math.Exp(-3), rare.At(1).Value, 1e-12);
        Check.Covers(3e-30, rare.Above(200));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Counts_with_no_mean_give_one_quantile_in_all_three_ways(int which)
    {
        Frequency heavy = which switch
        {
            0 => ExtendedCount.Logarithmic(2, 1),
            1 => ExtendedCount.NegativeBinomial(-0.8, 1, 0),
            2 => new ZeroModified(new PoissonTemperedStable(2, 0.7, 1, 0), 0.5),
            _ => new PoissonTemperedStable(0.1, 0.5, 1, 0),
        };
        CollectiveUnit[] units =
        [
            new(
                heavy,
                which == 3 ? new Lognormal(0, 0.5) : new Discrete([0, 1, 3], [0.2, 0.5, 0.3])
            ),
            new(new Poisson(4), Discrete.Constant(2)),
        ];
        RiskFigures transform = Analyse(new CollectiveModel(units), 0.9),
            recursion = Analyse(new CollectiveModel(units, recurses: true), 0.9);
        Check.Covers(
            recursion.Levels[0].ValueAtRisk.Value,
            transform.Levels[0].ValueAtRisk,
            errors: 2
        );
        Check.Close(
            recursion.Shares[0].Levels[0].ValueAtRisk.Values[1],
            transform.Shares[0].Levels[0].ValueAtRisk.Values[1],
            which == 3 ? 1e-3 : 1e-8
        );
        Check.Close(
            transform.Shares[0].Levels[0].ExpectedShortfall.Values[1],
            recursion.Shares[0].Levels[0].ExpectedShortfall.Values[1],
            which == 3 ? 1e-4 : 1e-9
        );
        RiskFigures simulated = Simulate(new CollectiveModel(units), [0.9], 50_000, 1);
        Check.WithinChance(transform.Levels[0].ValueAtRisk.Value, simulated.Levels[0].ValueAtRisk);
        Check.WithinChance(
            transform.Shares[0].Levels[0].ValueAtRisk.Values[1],
            simulated.Shares[0].Levels[0].ValueAtRisk[1]
        );
        Assert.Equal(double.PositiveInfinity, transform.Levels[0].ExpectedShortfall.Value);
    }

    private static CollectiveModel Recursive(Frequency frequency, Severity severity) =>
        new([new CollectiveUnit(frequency, severity)], recurses: true);

    private static TotalProbability Total(CollectiveModel model) =>
        new(model.Analytic.Required, 1e-4, Workers.One);
}

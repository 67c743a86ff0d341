using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics.Random;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Engine.Distributions;

/// <summary>What is computed in runs is what would be computed one by one.</summary>
public class RunTests
{
    [Theory]
    [MemberData(nameof(Check.Seeds), 30, MemberType = typeof(Check))]
    public void Gamma_draws_in_a_run_have_the_bits_of_single_ones(int seed)
    {
        var random = new Random(seed);
        double shape = random.Pick(1, random.LogUniform(0.01, 1), random.LogUniform(1, 100));
        RandomStream together = new StreamFamily(1, 0).Of(seed);
        RandomStream apart = together;
        var run = new double[random.Pick(3, 6, 7, 40, Severity.RunLength)];

        GammaRuns.Fill(ref together, shape, run);

        Assert.Equal(run.Select(_ => Variates.Gamma(ref apart, shape)), run);
        Assert.Equal(apart.NextBits(), together.NextBits());
    }

    [Fact]
    public void Payouts_of_many_trials_at_once_have_the_bits_of_each_alone()
    {
        var law = new Lognormal(3, 1.5);
        long[] counts = [0, 1, 37, 600, 5, 2100, 16];
        double[] factors = [1, 2, 0.5, 1.1, 3, 0.9, 1];
        Payout[] layers = [Payout.Layer(50, 500), Payout.Layer(0, 10, 0.3)];
        var family = new StreamFamily(7, 1);
        var sums = new double[layers.Length * counts.Length];

        law.SampleRuns(
            counts,
            counts.Select((_, trial) => family.Of(trial)).ToArray(),
            new RunSums(sums, layers, factors),
            default
        );

        Assert.Equal(layers.SelectMany(layer => counts.Select((_, i) => Alone(layer, i))), sums);

        double Alone(Payout layer, int trial)
        {
            RandomStream stream = family.Of(trial);
            return new double[counts[trial]]
                .Chunk(Severity.RunLength)
                .Sum(claims =>
                {
                    law.SampleClaims(ref stream, claims);
                    return layer.SumOf(claims, factors[trial]);
                });
        }
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(2.5)]
    public void A_layer_of_an_exponential_law_has_its_cells_far_into_the_tail(double scale)
    {
        Severity layer = new Gamma(1, 1).Scaled(scale).Paid(Payout.Layer(0.2, 50));
        var cells = new double[400];

        layer.Discretise(0.125, cells);

        foreach ((int k, double cell) in cells.Index())
        {
            double start = Math.Exp(-(0.2 + (k * 0.125)) / scale);
            Check.Close(start * (1 - Math.Exp(-0.125 / scale)) * scale / 0.125, cell, 1e-10);
        }
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(2)]
    public void A_lognormal_grid_has_the_integrals_of_its_cells(double sigma)
    {
        const double Step = 0.004;
        var law = new Lognormal(-1, sigma);
        var cells = new double[5000];

        law.Discretise(Step, cells);

        foreach ((int k, double cell) in cells.Index())
        {
            Check.Close(law.Integral(k * Step, (k + 1) * Step) / Step, cell, 1e-9, $"{k}", 1e-38);
        }
    }
}

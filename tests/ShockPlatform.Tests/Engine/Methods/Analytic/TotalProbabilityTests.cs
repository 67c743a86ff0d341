using MathNet.Numerics;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;
using ShockPlatform.Tests.References;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Support.Engines;

namespace ShockPlatform.Tests.Engine.Methods.Analytic;

public class TotalProbabilityTests
{
    [Theory]
    [MemberData(nameof(Check.Seeds), 10, MemberType = typeof(Check))]
    public void On_a_lattice_they_match_direct_convolution(int seed)
    {
        var random = new Random(seed);
        double mean = random.LogUniform(0.05, 60);
        double[] law = LatticeReference.Compound(
            LatticeReference.Poisson(mean, 250),
            [0.1, 0.5, 0, 0.4],
            750
        );
        var total = new TotalProbability(
            CollectiveOf(
                (new Poisson(mean), new Discrete([0, 0.1, 0.3], [0.1, 0.5, 0.4]))
            ).Analytic.Required,
            1e-4,
            Workers.One
        );
        foreach (
            int point in (int[])[0, 1, random.Next(10), (int)(1.7 * mean), (int)(3 * mean), 700]
        )
        {
            Check.Close(law[point], total.At(point * 0.1).Value, 1e-11, $"at {point}", 2e-14);
            Check.Covers(law.Skip(point + 1).Sum(), total.Above(point * 0.1), $"above {point}");
            Check.Close(
                law.Skip(point + 1).Sum(),
                total.Above((point + 0.5) * 0.1).Value,
                1e-11,
                $"between {point}",
                1e-13
            );
        }

        Assert.Equal(default, total.At(0.15));
        Assert.Equal(1, total.Above(-1).Value);
        Assert.InRange(total.Above(1e30).Value, 0, 1e-13);
    }

    [Theory]
    [MemberData(nameof(Check.Seeds), 12, MemberType = typeof(Check))]
    public void With_a_density_and_atoms_they_meet_the_tolerance(int seed)
    {
        var random = new Random(seed);
        (double mean, double shape, double lumps) = (
            random.LogUniform(0.1, 100),
            random.LogUniform(0.5, 5),
            random.Pick(0, 1.5)
        );
        double amount = (mean + 1) * shape * random.LogUniform(0.3, 1.6);
        double[] counts = LatticeReference.Poisson(mean, 400),
            twos = LatticeReference.Poisson(lumps, 30);
        double Above(double x) =>
            x < 0
                ? 1
                : counts
                    .Select(
                        (p, n) =>
                            n == 0 ? 0 : p * SpecialFunctions.GammaUpperRegularized(n * shape, x)
                    )
                    .Sum();
        var total = new TotalProbability(
            CollectiveOf(
                (new Poisson(mean), new Gamma(shape, 1)),
                (new Poisson(lumps), Discrete.Constant(2))
            ).Analytic.Required,
            1e-4,
            Workers.One
        );
        Estimate answer = total.Above(amount);
        Check.Covers(twos.Select((p, k) => p * Above(amount - (2 * k))).Sum(), answer);
        Assert.InRange(answer.Error, 0, (1e-4 * answer.Value) + 1e-11);
        Check.Covers(counts[0] * twos[2], total.At(4));
    }

    [Fact]
    public void A_count_of_a_billion_needs_only_its_spread()
    {
        var total = new TotalProbability(
            CollectiveOf((new Poisson(1e9), Discrete.Constant(1))).Analytic.Required,
            1e-4,
            Workers.One
        );
        Check.Close(1 / Math.Sqrt(2e9 * Math.PI), total.At(1e9).Value, 1e-6);
    }
}

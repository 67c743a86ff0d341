using MathNet.Numerics;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;
using ShockPlatform.Numerics.Random;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Numerics;

public class KernelTests
{
    private readonly Random random = new(1);

    [Fact]
    public void Exp_matches_the_runtime() =>
        Compare(
            new ExpKernel(1, 0),
            () => random.Pick(1, 700) * ((2 * random.NextDouble()) - 1),
            Math.Exp,
            2 * Special.Epsilon
        );

    [Fact]
    public void Exp_minus_one_keeps_small_arguments() =>
        Compare(
            new ExpMinusOneKernel(1, 0),
            () => random.Pick(-1, 1) * random.LogUniform(1e-200, 30),
            x => 2 * Math.Exp(x / 2) * Math.Sinh(x / 2),
            6 * Special.Epsilon
        );

    [Fact]
    public void The_normal_tail_keeps_its_digits_far_out()
    {
        // Rounding the square of a score costs as much as rounding the score.
        Compare(new NormalTailKernel(1), () => (8 * random.NextDouble()) - 4, Tail, 2e-14);
        Compare(new NormalTailKernel(1), () => 38 * random.NextDouble(), Tail, 5e-13);

        static double Tail(double x) => Special.NormalSurvival(x - 1);
    }

    [Fact]
    public void Log_matches_the_runtime() =>
        Compare(
            new LogKernel(1),
            () =>
                random.Pick(
                    random.LogUniform(1e-150, 1e150),
                    1 + random.LogUniform(1e-15, 1),
                    random.NextDouble()
                ),
            Math.Log,
            3 * Special.Epsilon
        );

    [Fact]
    public void Inverse_normal_matches_the_inverse_error_function()
    {
        static double Reference(double u) =>
            u < 0.5
                ? Math.Sqrt(2) * SpecialFunctions.ErfcInv(2 * u)
                : -Math.Sqrt(2) * SpecialFunctions.ErfcInv(2 * (1 - u));
        Compare(
            default(InverseNormalKernel),
            () =>
                random.Pick(
                    random.NextDouble(),
                    random.LogUniform(1.2e-16, 0.5),
                    1 - random.LogUniform(1.2e-16, 0.5)
                ),
            Reference,
            2e-15
        );
    }

    [Fact]
    public void The_generator_gives_the_published_SplitMix64_outputs()
    {
        var stream = new RandomStream(1234567);
        Assert.Equal(
            [6457827717110365317, 3203168211198807973, 9817491932198370423],
            new[] { stream.NextBits(), stream.NextBits(), stream.NextBits() }
        );
    }

    [Fact]
    public void Filling_a_buffer_equals_drawing_one_by_one()
    {
        RandomStream filled = new(7),
            drawn = new(7);
        var buffer = new double[40 + RandomStream.Padding];
        for (int count = 0; count <= 40; count++)
        {
            filled.FillUniform(buffer, count);
            for (int i = 0; i < count; i++)
            {
                Assert.Equal(drawn.NextUniform(), buffer[i]);
            }
        }
    }

    [Fact]
    public void Neighbouring_seeds_families_and_trials_are_uncorrelated()
    {
        const int N = 200_000;
        double[] Draws(ulong seed, int family, int offset) =>
            [
                .. Enumerable
                    .Range(offset, N)
                    .Select(trial => new StreamFamily(seed, family).Of(trial).NextNormal()),
            ];
        foreach (double[] other in new[] { Draws(2, 0, 0), Draws(1, 1, 0), Draws(1, 0, 1) })
        {
            Assert.InRange(Draws(1, 0, 0).Zip(other, (a, b) => a * b).Sum() / Math.Sqrt(N), -5, 5);
        }
    }

    private static void Compare<TKernel>(
        TKernel kernel,
        Func<double> draw,
        Func<double, double> reference,
        double tolerance
    )
        where TKernel : struct, IKernel
    {
        double[] inputs = [.. Enumerable.Range(0, 1 << 16).Select(_ => draw())];
        double[] scalar = [.. inputs],
            native = [.. inputs],
            wide = [.. inputs];
        Kernel.Apply<TKernel, OneLane>(kernel, scalar);
        Kernel.Apply<TKernel, NativeLanes>(kernel, native);
        Kernel.Apply<TKernel, WideLanes>(kernel, wide);
        Assert.Equal(scalar, native);
        Assert.Equal(scalar, wide);
        for (int i = 0; i < inputs.Length; i++)
        {
            Check.Close(reference(inputs[i]), scalar[i], tolerance, $"at {inputs[i]:R}");
        }
    }
}

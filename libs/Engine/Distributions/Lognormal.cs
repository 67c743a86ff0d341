using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Engine.Distributions;

internal sealed class Lognormal(double mu, double sigma) : InvertibleSeverity
{
    // Points whose stop-loss premiums go through the kernels at once.
    private const int Batch = 128;

    private readonly double mean = Math.Exp(mu + (sigma * sigma / 2));

    public override Cumulants Cumulants
    {
        get
        {
            double spread = Special.ExpMinusOne(sigma * sigma);
            double variance = mean * mean * spread;
            return new Cumulants(mean, variance, variance * mean * spread * (spread + 3));
        }
    }

    public override double Survival(double x) => Special.NormalSurvival(Score(x));

    public override double InverseSurvival(double probability) =>
        Math.Exp(mu - (sigma * MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, probability)));

    public override double LimitedMean(double x)
    {
        double z = Score(x);
        return (mean * Special.NormalSurvival(sigma - z)) + (x * Special.NormalSurvival(z));
    }

    public override double StopLoss(double x)
    {
        double z = Score(x);
        return (mean * Special.NormalSurvival(z - sigma)) - (x * Special.NormalSurvival(z));
    }

    public override void InvertSurvival(Span<double> values)
    {
        Kernel.Apply(default(InverseNormalKernel), values);
        Kernel.Apply(new ExpKernel(sigma, mu), values);
    }

    protected override void Transform(Span<double> uniforms) =>
        NormalPairs.Apply(new ExpKernel(sigma, mu), uniforms);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void DiscretiseTail(double step, int first, Span<double> survival)
    {
        Span<double> premiums = stackalloc double[Batch];
        int k = 0;
        do
        {
            // Each batch starts at the last one's end.
            StopLosses(step, first + k, premiums);
            for (int i = 1; i < Batch && k < survival.Length; i++)
            {
                bool isLeft = premiums[i - 1] > NegligibleSurvival * step;
                survival[k++] = isLeft ? (premiums[i - 1] - premiums[i]) / step : 0;
            }
        } while (k < survival.Length && premiums[^1] > NegligibleSurvival * step);

        survival[k..].Clear();
    }

    // StopLoss at one point of a grid after another, from the first on. That is never 0.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StopLosses(double step, int first, Span<double> premiums)
    {
        Span<double> tails = stackalloc double[Batch];
        for (int i = 0; i < tails.Length; i++)
        {
            tails[i] = (first + i) * step;
        }

        Kernel.Apply(new LogKernel(1), tails);
        for (int i = 0; i < tails.Length; i++)
        {
            premiums[i] = tails[i] = (tails[i] - mu) / sigma;
        }

        Kernel.Apply(new NormalTailKernel(sigma), premiums);
        Kernel.Apply(new NormalTailKernel(0), tails);
        for (int i = 0; i < tails.Length; i++)
        {
            premiums[i] = (mean * premiums[i]) - ((first + i) * step * tails[i]);
        }
    }

    private double Score(double x) => (Math.Log(x) - mu) / sigma;
}

using System.Numerics;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>
/// Poisson with the mean rate Y, where E[exp(-s Y)] = exp(-gamma ((tau + s)^alpha - tau^alpha))
/// (Schmock, "Poisson-Tempered alpha-Stable Mixtures"). With tau = 0 the mean is infinite.
/// </summary>
internal sealed class PoissonTemperedStable(double rate, double alpha, double gamma, double tau)
    : DivisibleFrequency
{
    // The costs of the two ways to draw, in plain draws.
    private const int InverseGaussianDraws = 20;
    private const int StableDraws = 60;

    // Below it the count is 0, and the variate would underflow.
    private const double NegligibleGamma = 1e-100;

    // gamma tau^alpha. Sampling Y takes about this many pieces.
    private readonly double weight = tau > 0 ? gamma * Power(tau, alpha) : 0;

    public override Cumulants Cumulants
    {
        get
        {
            double mean = tau > 0 ? PalmScale : double.PositiveInfinity;
            double second = mean * (1 - alpha) * rate / tau;
            return new Cumulants(
                mean,
                mean + second,
                mean + (3 * second) + (second * (2 - alpha) * rate / tau)
            );
        }
    }

    public override double PalmScale => gamma * alpha * rate * Math.Pow(Pivot, alpha - 1);

    public override double TailIndex => tau > 0 ? double.PositiveInfinity : alpha;

    public override double Draws =>
        IsInverseGaussian ? InverseGaussianDraws : StableDraws * (1 + Math.Min(weight, Clusters));

    private double Pivot => tau > 0 ? tau : rate;

    private bool IsInverseGaussian => alpha == 0.5 && tau > 0;

    // Their expected number.
    private double Clusters =>
        tau > 0
            ? weight * Kernel.ExpMinusOne(alpha * Kernel.LogOnePlus(rate / tau))
            : gamma * Power(rate, alpha);

    private ExtendedCount Cluster => field ??= ExtendedCount.Cluster(1 - alpha, rate / tau);

    /// <summary>
    /// With a mixing variable of mean 1. At alpha = 1/2 that is inverse Gaussian, and towards 0 it
    /// becomes gamma.
    /// </summary>
    public static PoissonTemperedStable WithVariance(double mean, double alpha, double variance)
    {
        double tau = (1 - alpha) / variance;
        return new PoissonTemperedStable(mean, alpha, Power(tau, 1 - alpha) / alpha, tau);
    }

    public override Complex LogGenerating(Complex drift) =>
        tau > 0
            ? -weight * Special.ExpMinusOne(alpha * LogBase(drift))
            : -gamma * Math.Pow(rate, alpha) * Complex.Exp(alpha * LogBase(drift));

    public override Complex PalmFactor(Complex drift) => Complex.Exp((alpha - 1) * LogBase(drift));

    // With the convolution that follows, this is the stable algorithm for the extended negative
    // binomial clusters.
    public override double[] PalmSeries(ClaimMasses claim, CancellationToken cancellation) =>
        claim.NegativePower(
            1 - alpha,
            rate / (tau + (rate * claim.Positive)),
            (alpha - 1) * LogBase(-claim.Positive).Real,
            cancellation
        );

    public override DivisibleFrequency Power(double exponent) =>
        new PoissonTemperedStable(rate, alpha, exponent * gamma, tau);

    public override Frequency Scaled(double factor) =>
        factor == 0 ? new Poisson(0) : new PoissonTemperedStable(factor * rate, alpha, gamma, tau);

    public override long Sample(ref RandomStream stream) => AsLong(Draw(ref stream));

    public override double Draw(ref RandomStream stream)
    {
        if (IsInverseGaussian)
        {
            double meanMixer = gamma / (2 * Math.Sqrt(tau));
            return gamma < NegligibleGamma
                ? 0
                : Variates.LargePoisson(
                    ref stream,
                    rate * Variates.InverseGaussian(ref stream, meanMixer, gamma * gamma / 2)
                );
        }

        return weight > 1 && Clusters < weight
            ? SumOfClusters(ref stream, Variates.Poisson(ref stream, Clusters), Cluster)
            : Variates.LargePoisson(
                ref stream,
                rate * Variates.TemperedStable(ref stream, alpha, gamma, tau)
            );
    }

    public override double DrawPositive(ref RandomStream stream) =>
        Clusters > 1
            ? base.DrawPositive(ref stream)
            : SumOfClusters(ref stream, Variates.PositivePoisson(ref stream, Clusters), Cluster);

    private static double Power(double x, double exponent) => Kernel.Exp(exponent * Kernel.Log(x));

    private Complex LogBase(Complex drift)
    {
        if (tau > 0)
        {
            return Special.LogOnePlus(-rate / tau * drift);
        }

        return drift == Complex.Zero ? Logs.Underflow : Complex.Log(-drift);
    }
}

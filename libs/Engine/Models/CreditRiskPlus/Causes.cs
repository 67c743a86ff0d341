using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.CreditRiskPlus;

/// <summary>A factor of mean 1: gamma, or with a stable index tempered stable.</summary>
/// <param name="Variance">Beyond the covariance that all factors share.</param>
internal sealed record FactorLaw(double Variance, double? StableIndex = null)
{
    // With less, the count is Poisson to every digit.
    private const double NegligibleSpread = 1e-100;

    public double Third =>
        Variance * Variance * (StableIndex is { } index ? (2 - index) / (1 - index) : 2);

    /// <summary>ln E[exp(s factor)] for a gamma factor, and infinite where that is.</summary>
    public double LogMoment(double s) =>
        Variance switch
        {
            0 => s,
            _ when Variance * s < 1 => -Special.LogOnePlus(-Variance * s) / Variance,
            _ => double.PositiveInfinity,
        };

    /// <summary>The number of defaults that it causes, given their mean.</summary>
    public DivisibleFrequency Count(double intensity)
    {
        if (!(Variance * intensity > NegligibleSpread))
        {
            return new Poisson(intensity);
        }

        return StableIndex is { } index
            ? PoissonTemperedStable.WithVariance(intensity, index, Variance)
            : new NegativeBinomial(1 / Variance, Variance * intensity);
    }
}

/// <summary>The causes of default: the idiosyncratic one, then the factors.</summary>
/// <param name="Covariance">
/// The variance of a gamma time T of mean 1. Given T, a factor is the sum of T independent copies
/// of its law.
/// </param>
internal sealed record Causes(IReadOnlyList<FactorLaw> Factors, double Covariance = 0)
{
    // The clock's draw can underflow to 0, at which no count is defined.
    private const double LeastTime = 1e-200;

    /// <summary>The mean of T. Only a tilt makes it other than 1.</summary>
    public double ClockMean { get; init; } = 1;

    public int Count => Factors.Count + 1;

    /// <summary>A count whose generating function at a drift is E[exp(T drift)].</summary>
    public DivisibleFrequency Clock => new FactorLaw(Covariance).Count(1);

    public FactorLaw this[int sector] => sector == 0 ? new FactorLaw(0) : Factors[sector - 1];

    /// <summary>
    /// From factors with their whole variances. A variance below the covariance, as a stress may
    /// make it, takes that down with it.
    /// </summary>
    public static Causes WithCovariance(IReadOnlyList<FactorLaw> whole, double covariance)
    {
        double shared = Math.Min(
            covariance,
            whole.Select(factor => factor.Variance).DefaultIfEmpty().Min()
        );
        return new Causes(
            [.. whole.Select(factor => factor with { Variance = factor.Variance - shared })],
            shared
        );
    }

    public bool SharesClock(int sector) => sector > 0 && Covariance > 0;

    /// <summary>A sector's number of defaults in one trial.</summary>
    public long Sample(
        int sector,
        DivisibleFrequency count,
        ulong seed,
        long trial,
        ref RandomStream stream
    )
    {
        if (!SharesClock(sector))
        {
            return count.Sample(ref stream);
        }

        RandomStream clock = new StreamFamily(seed, -1).Of(trial);
        return count
            .Power(
                Math.Max(
                    ClockMean * Covariance * Variates.Gamma(ref clock, 1 / Covariance),
                    LeastTime
                )
            )
            .Sample(ref stream);
    }
}

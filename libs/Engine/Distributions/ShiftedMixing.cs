namespace ShockPlatform.Engine.Distributions;

/// <summary>
/// A multiplier shift + (1 - shift) Y of a Poisson mean, where Y has the mean 1. The count is a
/// plain Poisson one plus one mixed by Y alone.
/// </summary>
/// <param name="Variance">The multiplier's.</param>
/// <param name="Shift">From 0 to below 1.</param>
internal sealed record ShiftedMixing(double Variance, double Shift)
{
    private double OwnVariance => Variance / ((1 - Shift) * (1 - Shift));

    /// <summary>Y is gamma.</summary>
    public DivisibleFrequency Delaporte(double mean) =>
        WithCertainPart(
            mean,
            new NegativeBinomial(1 / OwnVariance, OwnVariance * (1 - Shift) * mean)
        );

    /// <summary>Y is inverse Gaussian.</summary>
    public DivisibleFrequency Sichel(double mean) =>
        WithCertainPart(
            mean,
            PoissonTemperedStable.WithVariance((1 - Shift) * mean, 0.5, OwnVariance)
        );

    private DivisibleFrequency WithCertainPart(double mean, DivisibleFrequency mixed) =>
        Shift > 0 ? new SumOfCounts(mixed, new Poisson(Shift * mean)) : mixed;
}

namespace ShockPlatform.Engine.Core;

/// <summary>
/// A model whose common factors can be moved towards its bad years, for importance sampling.
/// </summary>
internal interface IShiftable
{
    /// <summary>
    /// The model's own law, and after it one that is centred on each level's tail.
    /// </summary>
    IShiftedLaws AimedAt(double[] levels);
}

/// <summary>
/// Laws of one model that differ in their factors alone. Safe for several threads.
/// </summary>
internal interface IShiftedLaws
{
    ITrialSampler Sampler(int law, ulong seed);

    /// <summary>
    /// Writes each law's density over the model's own, at the factors that one law draws in a
    /// trial.
    /// </summary>
    void DensityRatios(int law, ulong seed, long trial, Span<double> ratios);
}

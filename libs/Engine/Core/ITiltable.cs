namespace ShockPlatform.Engine.Core;

/// <summary>
/// A model whose law can be tilted: the probability of each outcome is multiplied by exp(theta
/// total), and scaled back to 1.
/// </summary>
internal interface ITiltable
{
    /// <summary>
    /// ln E[exp(theta total)], for theta from 0 on. Not finite where it does not exist.
    /// </summary>
    double LogMoment(double theta);

    /// <summary>Does the work that all seeds share, and gives a sampler for each.</summary>
    Func<ulong, ITrialSampler> Tilted(double theta);
}

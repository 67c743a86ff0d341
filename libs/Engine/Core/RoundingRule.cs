namespace ShockPlatform.Engine.Core;

internal enum RoundingRule
{
    /// <summary>To either neighbouring multiple, so as to keep the mean.</summary>
    Stochastic,
    Up,

    /// <summary>Halves go up.</summary>
    Nearest,
    Down,
}

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>Draws the units' counts together, given their multipliers.</summary>
internal interface ICountCoupling
{
    /// <param name="multipliers">
    /// Of each unit's mean count; null for a unit that follows none.
    /// </param>
    void Draw(ulong seed, long trial, ReadOnlySpan<double?> multipliers, Span<double> counts);
}

namespace ShockPlatform.Engine.Core;

/// <summary>
/// A table of equally likely years. Trial i of these samplers is year i, so a pass over all of them
/// gives exact figures.
/// </summary>
internal sealed record ListedYears(long Count, ITrialSampler Totals, EventSampler? Events);

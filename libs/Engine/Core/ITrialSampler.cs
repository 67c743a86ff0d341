using System.Runtime.InteropServices;

namespace ShockPlatform.Engine.Core;

[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct UnitLoss(int Unit, double Loss);

/// <summary>
/// A model's trials under one seed. Each depends on its number alone. Safe for several threads.
/// </summary>
internal interface ITrialSampler
{
    /// <summary>Writes the totals of consecutive trials, at most one block of them.</summary>
    void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation);

    /// <summary>
    /// Appends the losses that make up one trial's total. A unit may appear several times, or not
    /// at all.
    /// </summary>
    void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation);
}

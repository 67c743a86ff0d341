using System.Runtime.CompilerServices;

namespace ShockPlatform.Engine.Core;

/// <summary>
/// The losses that stand beside a model in a larger total, and are independent of it.
/// </summary>
internal sealed class IndependentRest(LatticeLaw law)
{
    private readonly ConditionalWeakTable<LatticeLaw, Lazy<LatticeLaw>> sums = [];
    private Sum? last;

    public LatticeLaw Law => law;

    /// <summary>
    /// A model asks for the same sum at each grid point, so sums are kept. Safe for several
    /// threads.
    /// </summary>
    public LatticeLaw Plus(LatticeLaw own)
    {
        Sum? known = last;
        if (known?.Own != own)
        {
            known = last = new Sum(
                own,
                sums.GetValue(own, added => new(() => added.Plus(law))).Value
            );
        }

        return known.Total;
    }

    private sealed record Sum(LatticeLaw Own, LatticeLaw Total);
}

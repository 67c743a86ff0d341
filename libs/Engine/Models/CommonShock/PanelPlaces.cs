using System.Runtime.CompilerServices;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>
/// Numbers panels in the order in which they come. It is an open table, since the lookups of a
/// <see cref="Dictionary{TKey, TValue}"/> took 4% of a million events' time.
/// </summary>
internal sealed class PanelPlaces
{
    private const int FirstBits = 8;

    // Few slots are full, so that a search seldom takes a second step.
    private const int SlotsPerPanel = 4;

    // 2^64 over the golden ratio, which spreads keys that differ in a few bits.
    private const ulong Spreader = 0x9E3779B97F4A7C15;

    private readonly List<Panel> panels = [];
    private int bits = FirstBits;

    // No panel has the key 0, which marks an empty slot.
    private Slot[] slots = new Slot[1 << FirstBits];

    public IReadOnlyList<Panel> Panels => panels;

    /// <summary>-1 for a panel that was never added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Of(Panel panel) => SlotOf(panel.Key).Number - 1;

    public int Add(Panel panel)
    {
        panels.Add(panel);
        int first = panels.Count - 1;
        if (SlotsPerPanel * panels.Count > slots.Length)
        {
            slots = new Slot[1 << ++bits];
            first = 0;
        }

        for (int place = first; place < panels.Count; place++)
        {
            SlotOf(panels[place].Key) = new Slot(panels[place].Key, place + 1);
        }

        return panels.Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Slot SlotOf(long key)
    {
        int at = (int)(((ulong)key * Spreader) >> (64 - bits));
        while (slots[at].Key != key && slots[at].Key != 0)
        {
            at = (at + 1) & (slots.Length - 1);
        }

        return ref slots[at];
    }

    /// <param name="Number">The place plus 1.</param>
    private readonly record struct Slot(long Key, int Number);
}

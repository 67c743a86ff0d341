using System.Runtime.CompilerServices;

namespace ShockPlatform.Numerics.Random;

/// <summary>
/// Picks an item by weight in constant time, from one draw (Walker's alias method, built as by
/// Vose).
/// </summary>
internal sealed class AliasTable<T>
    where T : struct
{
    private readonly Cell[] cells;

    /// <param name="items">At least one.</param>
    /// <param name="weights">Not negative, with a positive sum.</param>
    public AliasTable(ReadOnlySpan<T> items, ReadOnlySpan<double> weights)
    {
        double scale = weights.Length / CompensatedSum.Of(weights);
        var heights = new double[weights.Length];
        var low = new Stack<int>();
        var high = new Stack<int>();
        cells = new Cell[items.Length];
        for (int i = 0; i < heights.Length; i++)
        {
            heights[i] = weights[i] * scale;
            cells[i] = new Cell(ulong.MaxValue, items[i], items[i]);
            (heights[i] < 1 ? low : high).Push(i);
        }

        while (high.TryPeek(out int donor) && low.TryPop(out int taker))
        {
            cells[taker] = new Cell(
                (ulong)Math.ScaleB(heights[taker], 64),
                items[taker],
                items[donor]
            );
            heights[donor] = heights[donor] + heights[taker] - 1;
            if (heights[donor] < 1)
            {
                low.Push(high.Pop());
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly T Pick(ref RandomStream stream)
    {
        ulong bits = stream.NextBits();
        ulong length = (ulong)cells.Length;
        ref Cell cell = ref cells[(int)(Math.BigMul(bits, length) >> 64)];

        // An offset in place of a branch, which would be mispredicted half of the time.
        return ref Unsafe.Add(ref cell.Choices[0], bits * length >= cell.Threshold ? 1 : 0);
    }

    [InlineArray(2)]
    private struct Pair
    {
        private T first;
    }

    private struct Cell
    {
        public ulong Threshold;
        public Pair Choices;

        public Cell(ulong threshold, T own, T alias)
        {
            Threshold = threshold;
            Choices[0] = own;
            Choices[1] = alias;
        }
    }
}

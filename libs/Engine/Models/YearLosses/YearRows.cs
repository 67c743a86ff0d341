using System.Runtime.CompilerServices;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.YearLosses;

/// <summary>
/// A year loss table's rows as they are read, in columns that may have room to spare.
/// </summary>
internal sealed class YearRows(int capacity)
{
    public int Count { get; private set; }

    /// <summary>From 0.</summary>
    public int[] Years { get; private set; } = GC.AllocateUninitializedArray<int>(capacity);

    public int[] Units { get; private set; } = GC.AllocateUninitializedArray<int>(capacity);

    /// <summary>Hashes of their ids.</summary>
    public ulong[] Events { get; private set; } = GC.AllocateUninitializedArray<ulong>(capacity);

    /// <summary>
    /// In years from any 1 January; the same in all rows of a table with no dates.
    /// </summary>
    public double[] Dates { get; private set; } = GC.AllocateUninitializedArray<double>(capacity);

    public double[] Losses { get; private set; } = GC.AllocateUninitializedArray<double>(capacity);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int year, int unit, ulong eventKey, double date, double loss)
    {
        if (Count == Years.Length)
        {
            Grow();
        }

        Years[Count] = year;
        Units[Count] = unit;
        Events[Count] = eventKey;
        Dates[Count] = date;
        Losses[Count] = loss;
        Count++;
    }

    /// <summary>
    /// Brings each year's rows together, and uses up <see cref="Years"/>. Gives each year's first
    /// row, and at the end the number of rows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] GroupByYear(int years, Workers workers)
    {
        var starts = new int[years + 1];
        foreach (int year in Years.AsSpan(0, Count))
        {
            starts[year + 1]++;
        }

        for (int year = 0; year < years; year++)
        {
            starts[year + 1] += starts[year];
        }

        int[] next = [.. starts];
        int[] places = Years;
        bool isInOrder = true;
        for (int row = 0; row < Count; row++)
        {
            places[row] = next[places[row]]++;
            isInOrder &= places[row] == row;
        }

        Years = [];
        if (!isInOrder)
        {
            Action[] moves =
            [
                () => Events = Moved(Events, places),
                () => Dates = Moved(Dates, places),
                () => Losses = Moved(Losses, places),
                () => Units = Moved(Units, places),
            ];
            workers.ForEach(moves.Length, column => moves[column]());
        }

        return starts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T[] Moved<T>(T[] column, int[] places)
    {
        T[] moved = GC.AllocateUninitializedArray<T>(Count);
        for (int row = 0; row < moved.Length; row++)
        {
            moved[places[row]] = column[row];
        }

        return moved;
    }

    private void Grow()
    {
        Years = Longer(Years);
        Units = Longer(Units);
        Events = Longer(Events);
        Dates = Longer(Dates);
        Losses = Longer(Losses);

        static T[] Longer<T>(T[] column)
        {
            Array.Resize(ref column, (2 * column.Length) + 1);
            return column;
        }
    }
}

using System.Runtime.CompilerServices;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.YearLosses;

/// <summary>What tells the events of one year apart.</summary>
internal enum EventRule
{
    /// <summary>Each row is an event.</summary>
    Row,

    /// <summary>The rows of one id and date are one event.</summary>
    Id,

    /// <summary>The same, but a unit's second such row is the event's second occurrence.</summary>
    IdAndUnit,
}

/// <summary>
/// Puts rows, where they are, in the order of their years and dates. Events of one date, or of
/// none, fall in an order that is random, but follows from the year and the event alone.
/// </summary>
internal sealed class YearSorter(YearRows rows, EventRule rule, bool hasDates)
{
    private const int YearsPerBlock = 4096;
    private const int FewRows = 32;

    // The bits of a hash that a double holds.
    private const int UniformBits = 53;

    private int repeats;

    /// <summary>
    /// After sorting: how many rows have the year, event, date and unit of another.
    /// </summary>
    public int Repeats => repeats;

    public YearTable Sort(int years, int unitCount, Workers workers)
    {
        int[] starts = rows.GroupByYear(years, workers);
        workers.ForEach(((years - 1) / YearsPerBlock) + 1, block =>
            SortYears(block * YearsPerBlock, Math.Min((block + 1) * YearsPerBlock, years), starts)
        );
        return new YearTable(starts, rows.Dates, rows.Units, rows.Losses, unitCount);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortYears(int first, int end, int[] starts)
    {
        Placed[] room = [];
        int repeated = 0;
        for (int year = first; year < end; year++)
        {
            int start = starts[year];
            int length = starts[year + 1] - start;
            room = room.Length < length ? new Placed[2 * length] : room;
            Span<Placed> own = room.AsSpan(0, length);
            for (int i = 0; i < length; i++)
            {
                int row = start + i;
                own[i] = new Placed(
                    rows.Dates[row],
                    Lot(year, row),
                    rows.Units[row],
                    i,
                    rows.Losses[row]
                );
            }

            Order(own);
            repeated += SplitRepeats(own);
            Write(own, start);
        }

        Interlocked.Add(ref repeats, rule == EventRule.Row ? 0 : repeated);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Lot(int year, int row)
    {
        ulong identity =
            rule == EventRule.Row
                ? RandomStream.Mix(BitConverter.DoubleToUInt64Bits(rows.Losses[row]))
                    + (ulong)rows.Units[row]
                : rows.Events[row];
        return RandomStream.Mix(
            RandomStream.Mix(identity) + (RandomStream.Stride * (ulong)(year + 1))
        );
    }

    // Most years have few rows, and for those the library's sort spends its time on calls.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Order(Span<Placed> year)
    {
        if (year.Length > FewRows)
        {
            year.Sort();
            return;
        }

        for (int i = 1; i < year.Length; i++)
        {
            Placed row = year[i];
            int place = i;
            for (; place > 0 && row.CompareTo(year[place - 1]) < 0; place--)
            {
                year[place] = year[place - 1];
            }

            year[place] = row;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SplitRepeats(Span<Placed> year)
    {
        int repeated = 0;
        int first = 0;
        for (int i = 1; i < year.Length; i++)
        {
            if (!year[i].IsOfEvent(year[first]) || year[i].Unit != year[first].Unit)
            {
                first = i;
                continue;
            }

            repeated++;
            if (rule != EventRule.Id)
            {
                year[i].Lot = RandomStream.Mix(year[i].Lot + (ulong)(i - first));
            }
        }

        if (repeated > 0 && rule != EventRule.Id)
        {
            Order(year);
        }

        return repeated;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Write(ReadOnlySpan<Placed> year, int start)
    {
        double time = 0;
        for (int i = 0; i < year.Length; i++)
        {
            if (i == 0 || !year[i].IsOfEvent(year[i - 1]))
            {
                time = Math.Max(TimeOf(year[i], year), Math.BitIncrement(time));
            }

            rows.Dates[start + i] = time;
            rows.Units[start + i] = year[i].Unit;
            rows.Losses[start + i] = year[i].Loss;
        }
    }

    // A year whose dates run over a 31 December is squeezed, so that they keep their order.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double TimeOf(in Placed row, ReadOnlySpan<Placed> year)
    {
        if (!hasDates)
        {
            return (row.Lot >> (64 - UniformBits)) / (double)(1L << UniformBits);
        }

        double firstDay = Math.Floor(year[0].Date);
        return (row.Date - firstDay) / (Math.Floor(year[^1].Date) + 1 - firstDay);
    }

    /// <param name="Lot">Draws the event's place among those of its date.</param>
    /// <param name="Index">The row's place among its year's in the file.</param>
    private record struct Placed(double Date, ulong Lot, int Unit, int Index, double Loss)
        : IComparable<Placed>
    {
        public readonly bool IsOfEvent(in Placed other) => Lot == other.Lot && Date == other.Date;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly int CompareTo(Placed other)
        {
            if (Date != other.Date)
            {
                return Date < other.Date ? -1 : 1;
            }

            if (Lot != other.Lot)
            {
                return Lot < other.Lot ? -1 : 1;
            }

            return Unit != other.Unit ? Unit - other.Unit : Index - other.Index;
        }
    }
}

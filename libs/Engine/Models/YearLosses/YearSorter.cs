using System.Runtime.CompilerServices;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.YearLosses;

/// <summary>One row of a year loss table.</summary>
/// <param name="Year">From 0.</param>
/// <param name="Event">A hash of its id.</param>
/// <param name="Date">
/// In years from any 1 January; the same in all rows of a table with no dates.
/// </param>
internal record struct YearRow(int Year, int Unit, ulong Event, double Date, double Loss);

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
/// Puts rows in the order of their years and dates. Events of one date, or of none, fall in an
/// order that is random, but follows from the year and the event alone.
/// </summary>
internal sealed class YearSorter(YearRow[] rows, int count, EventRule rule, bool hasDates)
{
    private const int YearsPerBlock = 4096;

    // The bits of a hash that a double holds.
    private const int UniformBits = 53;

    private readonly double[] times = GC.AllocateUninitializedArray<double>(count);
    private readonly int[] units = GC.AllocateUninitializedArray<int>(count);
    private readonly double[] losses = GC.AllocateUninitializedArray<double>(count);
    private int repeats;

    /// <summary>
    /// After sorting: how many rows have the year, event, date and unit of another.
    /// </summary>
    public int Repeats => repeats;

    public YearTable Sort(int years, int unitCount, Workers workers)
    {
        int[] starts = Starts(years);
        int[] order = ByYear(starts);
        workers.ForEach(((years - 1) / YearsPerBlock) + 1, block =>
        {
            int first = block * YearsPerBlock;
            SortYears(starts.AsSpan(first..(Math.Min(first + YearsPerBlock, years) + 1)), order);
        });
        return new YearTable(starts, times, units, losses, unitCount);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Starts(int years)
    {
        var starts = new int[years + 1];
        for (int i = 0; i < count; i++)
        {
            starts[rows[i].Year + 1]++;
        }

        for (int year = 0; year < years; year++)
        {
            starts[year + 1] += starts[year];
        }

        return starts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] ByYear(int[] starts)
    {
        int[] next = [.. starts];
        int[] order = GC.AllocateUninitializedArray<int>(count);
        for (int i = 0; i < count; i++)
        {
            order[next[rows[i].Year]++] = i;
        }

        return order;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortYears(ReadOnlySpan<int> starts, int[] order)
    {
        // Fetching all rows before any is looked at lets the processor wait for many at once.
        var block = new Placed[starts[^1] - starts[0]];
        for (int i = 0; i < block.Length; i++)
        {
            int index = order[starts[0] + i];
            ref YearRow row = ref rows[index];
            block[i] = new Placed(row.Date, Lot(row), row.Unit, index, row.Loss);
        }

        int repeated = 0;
        for (int year = 0; year + 1 < starts.Length; year++)
        {
            Span<Placed> own = block.AsSpan(
                (starts[year] - starts[0])..(starts[year + 1] - starts[0])
            );
            own.Sort();
            repeated += SplitRepeats(own);
            Write(own, starts[year]);
        }

        Interlocked.Add(ref repeats, rule == EventRule.Row ? 0 : repeated);
    }

    private ulong Lot(in YearRow row)
    {
        ulong identity =
            rule == EventRule.Row ? BitConverter.DoubleToUInt64Bits(row.Loss) : row.Event;
        ulong place = rule == EventRule.Row ? (ulong)row.Unit : 0;
        return RandomStream.Mix(
            RandomStream.Mix(identity) + (RandomStream.Stride * (ulong)(row.Year + 1)) + place
        );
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
            year.Sort();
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

            times[start + i] = time;
            units[start + i] = year[i].Unit;
            losses[start + i] = year[i].Loss;
        }
    }

    // A year whose dates run over a 31 December is squeezed, so that they keep their order.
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
    /// <param name="Index">The row's place in the file.</param>
    private record struct Placed(double Date, ulong Lot, int Unit, int Index, double Loss)
        : IComparable<Placed>
    {
        public readonly bool IsOfEvent(in Placed other) => Lot == other.Lot && Date == other.Date;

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

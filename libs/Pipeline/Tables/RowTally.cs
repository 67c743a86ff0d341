using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;

namespace ShockPlatform.Pipeline.Tables;

/// <summary>
/// Counts the rows that are kept and dropped, and adds up the numbers of those that are kept.
/// </summary>
internal sealed class RowTally(int width)
{
    private readonly CompensatedSum[] totals = new CompensatedSum[width];
    private readonly bool[] hasTotal = new bool[width];
    private readonly List<Entry> ofRow = [];
    private readonly OrderedDictionary<string, long> dropped = [];
    private bool isOpen;

    public long Kept { get; private set; }

    public IEnumerable<DroppedRows> Dropped =>
        dropped.Select(entry => new DroppedRows { Reason = entry.Key, Count = entry.Value });

    public double? TotalOf(int column) => hasTotal[column] ? totals[column].Value : null;

    public void StartRow() => isOpen = true;

    public void Add(int column, double value) => ofRow.Add(new Entry(column, value));

    /// <summary>Takes the current row out, with what was and will be read of it.</summary>
    public void DropRow(string reason)
    {
        Count(reason, isOpen ? 1 : 0);
        isOpen = false;
    }

    public void Count(string reason, long rows)
    {
        if (rows > 0)
        {
            dropped[reason] = dropped.GetValueOrDefault(reason) + rows;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void EndRow()
    {
        if (isOpen)
        {
            Kept++;
            foreach ((int column, double value) in CollectionsMarshal.AsSpan(ofRow))
            {
                totals[column].Add(value);
                hasTotal[column] = true;
            }
        }

        ofRow.Clear();
        isOpen = false;
    }

    private readonly record struct Entry(int Column, double Value);
}

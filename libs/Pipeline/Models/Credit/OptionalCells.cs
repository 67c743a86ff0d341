using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.Credit;

internal static class OptionalCells
{
    /// <summary>NaN for an empty cell, and where the table has no such column.</summary>
    public static double NumberIfGiven(this TableReader table, int? column, Bounds bounds) =>
        column is { } index && !table.Text(index).IsEmpty
            ? table.Number(index, bounds)
            : double.NaN;
}

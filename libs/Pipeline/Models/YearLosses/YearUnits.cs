using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Models.YearLosses;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.YearLosses;

/// <summary>The units that a table's rows name.</summary>
internal sealed class YearUnits
{
    public const string OnlyUnit = "all";

    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> seen =
        new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<
            ReadOnlySpan<char>
        >();

    /// <summary>Units are numbered in the order in which they first appear.</summary>
    public int Number(ReadOnlySpan<char> name) =>
        seen.TryGetValue(name, out int unit) ? unit : seen[name] = seen.Dictionary.Count;

    /// <summary>The number of the current row's unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Read(TableReader table, int names)
    {
        ReadOnlySpan<char> name = table.Text(names);
        if (seen.TryGetValue(name, out int unit))
        {
            return unit;
        }

        if (name.IsEmpty || RowNames.IsTotal(name))
        {
            table.Report(
                table.Line,
                table.Header[names],
                "is empty, or marks a total. Give each row its unit, and leave out rows that add "
                    + "up others."
            );
            return 0;
        }

        return Number(name);
    }

    /// <summary>
    /// Numbers the units by their names, so that the order of the rows plays no part. Oasis's
    /// summary 2 comes before its summary 10.
    /// </summary>
    public TextColumn Sort(YearRows rows)
    {
        var names = new TextColumn();
        var places = new int[Math.Max(seen.Dictionary.Count, 1)];
        foreach (
            (string name, int unit) in seen
                .Dictionary.OrderBy(entry =>
                    entry.Key.All(char.IsAsciiDigit) ? entry.Key.Length : int.MaxValue
                )
                .ThenBy(entry => entry.Key, StringComparer.Ordinal)
                .DefaultIfEmpty(KeyValuePair.Create(OnlyUnit, 0))
        )
        {
            places[unit] = names.Count;
            names.Append(name);
        }

        foreach (ref int unit in rows.Units.AsSpan(0, rows.Count))
        {
            unit = places[unit];
        }

        return names;
    }
}

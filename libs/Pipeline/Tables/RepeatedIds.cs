using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Tables;

/// <summary>Looks ahead in a table for rows that share an id.</summary>
internal static class RepeatedIds
{
    public static bool AreIn(TableRows table, int column)
    {
        var ids = new TextColumn();
        using TableRows rows = table.Again();
        while (rows.MoveNext())
        {
            if (!Ids.IsNone(rows[column]))
            {
                ids.Append(Ids.Bare(rows[column]));
            }
        }

        return ids.Repeats().Count > 0;
    }

    /// <summary>
    /// The unused column in which two rows differ. Of several, it is the one with the fewest
    /// values, as a long table's key has.
    /// </summary>
    public static int? TellingApart(
        TableRows table,
        TableColumns columns,
        int firstLine,
        int secondLine
    )
    {
        int[] unused = [.. columns.Unused];
        string[] first = [];
        using TableRows rows = table.Again();
        while (rows.MoveNext() && rows.Line < secondLine)
        {
            first = rows.Line == firstLine ? Cells() : first;
        }

        if (rows.Line != secondLine || first.Length == 0)
        {
            return null;
        }

        string[] second = Cells();
        return unused
            .Where((_, i) => first[i] != second[i])
            .OrderBy(column => columns.ShapeOf(column).Values.Count)
            .ThenBy(column => columns.ShapeOf(column).HasNumbers)
            .Select(column => (int?)column)
            .FirstOrDefault();

        string[] Cells() => Array.ConvertAll(unused, column => rows[column].ToString());
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.CommonShock;

/// <summary>
/// Says which events a model's tables share, and warns where that could be misread.
/// </summary>
internal sealed class EventOverlap
{
    private readonly List<List<TableRow>> tables;
    private readonly EventIds ids;
    private readonly Field at;
    private readonly int[] tablesOfEvent;

    public EventOverlap(List<List<TableRow>> tables, EventIds ids, Field at)
    {
        this.tables = tables;
        this.ids = ids;
        this.at = at;
        tablesOfEvent = new int[ids.Count];
        foreach (TableRow row in Rows)
        {
            tablesOfEvent[row.Event]++;
        }
    }

    private IEnumerable<TableRow> Rows => tables.SelectMany(table => table);

    public bool IsShared(TableRow row) => tablesOfEvent[row.Event] > 1;

    public void Report(CorrelatedDeviation dependence, List<string> files, TableShelf shelf)
    {
        for (int t = 0; t < tables.Count && tables.Count > 1; t++)
        {
            int shared = tables[t].Count(IsShared);
            shelf.ReadingAt(at["eventTables"][t]["events"])!.SharedEvents = shared;
            if (
                shared == 0
                && Enumerable.Range(0, t).FirstOrDefault(other => LookAlike(t, other), -1)
                    is >= 0
                        and var alike
            )
            {
                at.Source.Warn(
                    WarningCode.Assumed,
                    $"{files[t]} and {files[alike]} share no event id, so their losses are "
                        + "independent. "
                        + "Yet their events have the same numbers or rates. If they are the same "
                        + "events, write their ids alike."
                );
            }
        }

        WarnOfDependence(dependence);
    }

    private void WarnOfDependence(CorrelatedDeviation dependence)
    {
        string key = at["correlatedDeviation"].Path;
        bool hasCorrelated = Rows.Any(row => row.Correlated > 0 && IsShared(row));
        if (dependence == CorrelatedDeviation.Unspecified && hasCorrelated)
        {
            at.Source.Warn(
                WarningCode.Assumed,
                "The tables have correlated deviations, but an event's losses in different "
                    + "tables are taken as "
                    + $"independent, which makes the tail lighter. Set {key} to shared or "
                    + "independent."
            );
        }
        else if (dependence == CorrelatedDeviation.Shared && !hasCorrelated)
        {
            at.Source.Warn(
                WarningCode.NoEffect,
                $"{key} is shared, but no event of several tables has a correlated deviation. "
                    + "A whole deviation counts as independent; name it as the column sdevc if "
                    + "it is correlated."
            );
        }
    }

    // Most ids are the same but for their letters, or most of several different rates are.
    private bool LookAlike(int table, int other) =>
        MostlyIn(
            row =>
                string.Concat(ids[row.Event].Where(char.IsAsciiDigit)).TrimStart('0')
                + " "
                + row.Rate,
            table,
            other
        )
        || (
            tables[table].DistinctBy(row => row.Rate).Skip(2).Any()
            && MostlyIn(row => row.Rate, table, other)
        );

    private bool MostlyIn<T>(Func<TableRow, T> key, int table, int other)
    {
        HashSet<T> known = [.. tables[other].Select(key)];
        return 2 * tables[table].Count(row => known.Contains(key(row))) > tables[table].Count;
    }
}

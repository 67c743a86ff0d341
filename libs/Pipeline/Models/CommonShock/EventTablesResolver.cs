using System.Collections;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.CommonShock;

/// <summary>Makes the events of a model's tables a part of its book.</summary>
internal sealed class EventTablesResolver(JoinedEvents tables, ModelScope scope)
{
    // With more events, only those with the most variance get contributions of their own.
    private const int MostListed = 100_000;

    // Uncertain losses that share their events with others. Up to this many are convolved, as
    // shocks of their own.
    private const int MostConvolved = 200;
    private const int MostCoupled = 20;

    private readonly EventIds ids = tables.Ids;
    private readonly double[] rates = [.. tables.Rates];

    /// <summary>Gives the events their cells, and their names among the shocks.</summary>
    public EventSet AddTo(ShockBookBuilder builder, TextColumn shockNames, bool isCoupled)
    {
        int firstShock = shockNames.Count;
        for (int e = 0; e < rates.Length && scope.IsStressed; e++)
        {
            rates[e] = scope.SharedRate(NameOf(e), rates[e]);
        }

        EventRow[] rows = Gather(out int[] starts);
        EventRow[]? wholes = tables.SharesLosses
            ? [.. rates.Select((_, e) => EventRow.WholeOf(rows[starts[e]..starts[e + 1]]))]
            : null;
        var events = new EventSet(rates, starts, rows, firstShock, wholes);
        AssignCells(events, rows, starts, builder, shockNames);
        if (tables.SharesLosses)
        {
            return events;
        }

        int[] shared =
        [
            .. Enumerable.Range(0, rates.Length).Where(e => rates[e] > 0 && Uncertain(e) > 1),
        ];
        if (shared.Length > 0 && shared.Sum(Uncertain) <= (isCoupled ? MostCoupled : MostConvolved))
        {
            foreach (int e in shared)
            {
                builder.Add(events.Stream(e));
                rates[e] = 0;
            }

            events = new EventSet(rates, starts, rows, firstShock);
        }

        return events;

        int Uncertain(int e) => EventSet.Uncertain(rows.AsSpan(starts[e]..starts[e + 1]));
    }

    private string NameOf(int index) => $"event {ids[index]}";

    // The rows by event.
    private EventRow[] Gather(out int[] starts)
    {
        starts = new int[ids.Count + 1];
        foreach (TableRow row in tables.Rows)
        {
            starts[row.Event + 1]++;
        }

        for (int e = 0; e < ids.Count; e++)
        {
            starts[e + 1] += starts[e];
        }

        var rows = new EventRow[starts[^1]];
        int[] next = [.. starts];
        foreach ((int e, _, _, EventRow loss, _) in tables.Rows)
        {
            rows[next[e]++] = loss.Times(scope.Loss(loss.Unit, 1));
        }

        return rows;
    }

    private BitArray Listed(EventSet events, IEnumerable<int> held)
    {
        var listed = new BitArray(rates.Length, defaultValue: rates.Length <= MostListed);
        if (rates.Length > MostListed)
        {
            foreach (
                int e in held.OrderByDescending(e => rates[e] * events.Moment(e, 2))
                    .Take(MostListed)
            )
            {
                listed[e] = true;
            }
        }

        return listed;
    }

    private void AssignCells(
        EventSet events,
        EventRow[] rows,
        int[] starts,
        ShockBookBuilder builder,
        TextColumn shockNames
    )
    {
        IEnumerable<int> held = Enumerable
            .Range(0, rates.Length)
            .Where(e => starts[e + 1] > starts[e]);
        BitArray listed = Listed(events, held);
        int? pooled = null;
        var others = new Dictionary<int, int>();
        foreach (int e in held)
        {
            bool isListed = listed[e];
            int shock = isListed
                ? shockNames.IndexOrAdd(NameOf(e))
                : pooled ??= shockNames.IndexOrAdd("(other events)");
            foreach (ref EventRow row in rows.AsSpan(starts[e]..starts[e + 1]))
            {
                if (isListed || !others.TryGetValue(row.Unit, out int cell))
                {
                    cell = builder.AddCell(row.Unit, shock);
                }

                row = row with { Cell = isListed ? cell : others[row.Unit] = cell };
            }
        }
    }
}

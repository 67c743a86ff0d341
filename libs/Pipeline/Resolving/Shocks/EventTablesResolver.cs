using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Engine.Models.EventTables;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockMessage = ShockPlatform.Contracts.V1.CommonShockModel;

namespace ShockPlatform.Pipeline.Resolving.Shocks;

/// <summary>Joins a model's event loss tables on their event ids.</summary>
internal sealed class EventTablesResolver
{
    // With more events, only those with the most variance get contributions of their own.
    private const int MostListed = 100_000;

    // Uncertain losses that share their events with others. Up to this many are convolved, as shocks of their own.
    private const int MostConvolved = 200;
    private const int MostCoupled = 20;

    // Tables that print a rate to six digits agree.
    private const double SameRate = 1e-5;

    private readonly TextColumn ids = new();
    private readonly List<List<TableRow>> tables = [];
    private readonly List<string> files = [];
    private double[] rates = [];

    /// <summary>Adds the tables' units to the names. Null after a fault.</summary>
    public static EventTablesResolver? Read(ShockMessage model, TextColumn names, Field at, ModelContext context)
    {
        var joined = new EventTablesResolver();
        if (model.FirstLossOnly && model.EventTables.Count > 0)
        {
            at["firstLossOnly"].Report("cannot stand beside eventTables, whose units lose with every event. Keep one of them.");
        }

        foreach ((int t, EventTable table) in model.EventTables.Index())
        {
            Field field = at["eventTables"][t];
            if (string.IsNullOrWhiteSpace(table.Unit) || model.Units.Any(unit => unit.Name == table.Unit && unit.Count > 1))
            {
                field["unit"].Report("must name the unit that has these losses: a new one, or a listed one that is not a pool.");
                continue;
            }

            var reader = new EventTableReader(table, names.IndexOrAdd(table.Unit), joined.ids, field, context);
            joined.tables.Add(reader.Read() ?? []);
            joined.files.Add(reader.File);
        }

        joined.Join(at.Source.Faults);
        return at.Source.Faults.Count > 0 ? null : joined;
    }

    /// <summary>Gives the events their cells and their names among the shocks.</summary>
    /// <returns>The name of any shock or event by its number.</returns>
    public Func<int, string> AddTo(ShockBookBuilder builder, TextColumn shockNames, bool isCoupled, Stress stress, out EventSet events)
    {
        int firstShock = shockNames.Count;
        for (int e = 0; e < rates.Length && stress != Stress.None; e++)
        {
            rates[e] *= stress.RateScale(NameOf(e));
        }

        EventRow[] rows = Gather(stress, out int[] starts);
        events = new EventSet(rates, starts, rows, firstShock);
        AssignCells(events, rows, starts, builder, shockNames);
        int[] shared = [.. Enumerable.Range(0, rates.Length).Where(e => rates[e] > 0 && Uncertain(e) > 1)];
        if (shared.Length > 0 && shared.Sum(Uncertain) <= (isCoupled ? MostCoupled : MostConvolved))
        {
            foreach (int e in shared)
            {
                builder.Add(events.Stream(e));
                rates[e] = 0;
            }

            events = new EventSet(rates, starts, rows, firstShock);
        }

        TextColumn names = ids;
        return shock => shock < firstShock ? shockNames[shock] : names[shock - firstShock];

        int Uncertain(int e) => EventSet.Uncertain(rows.AsSpan(starts[e]..starts[e + 1]));
    }

    private string NameOf(int index) => $"event {ids[index]}";

    private void Join(FaultList faults)
    {
        rates = new double[ids.Count];
        var firstTable = new int[ids.Count];
        var lines = new int[ids.Count];
        Array.Fill(firstTable, -1);
        foreach (IGrouping<int, int> unit in Enumerable.Range(0, tables.Count).Where(t => tables[t].Count > 0).GroupBy(t => tables[t][0].Loss.Unit))
        {
            Array.Clear(lines);
            foreach (int t in unit)
            {
                tables[t].ForEach(row => Add(row, t));
            }
        }

        void Add(TableRow row, int table)
        {
            int e = row.Event;
            if (lines[e] > 0)
            {
                faults.Add(new Fault(files[table], row.Line, "id", $"{Fault.Quote(ids[e])} is repeated from line {lines[e]} of a table of the same unit. Give each event one row for a unit."));
            }
            else if (firstTable[e] >= 0 && Math.Abs(row.Rate - rates[e]) > SameRate * rates[e])
            {
                faults.Add(new Fault(files[table], row.Line, "rate", $"is {row.Rate}, but {files[firstTable[e]]} gives the event {Fault.Quote(ids[e])} the rate {rates[e]}. "
                    + "Equal ids are one event, with one rate. If these are different events, give them different ids."));
            }

            lines[e] = row.Line;
            (firstTable[e], rates[e]) = firstTable[e] < 0 ? (table, row.Rate) : (firstTable[e], rates[e]);
        }
    }

    // The rows by event. The tables as they were read are let go.
    private EventRow[] Gather(Stress stress, out int[] starts)
    {
        starts = new int[ids.Count + 1];
        foreach (TableRow row in tables.SelectMany(table => table))
        {
            starts[row.Event + 1]++;
        }

        for (int e = 0; e < ids.Count; e++)
        {
            starts[e + 1] += starts[e];
        }

        var rows = new EventRow[starts[^1]];
        int[] next = [.. starts];
        foreach ((int e, _, _, EventRow loss) in tables.SelectMany(table => table))
        {
            double scale = stress.LossScale(loss.Unit);
            EventRow scaled = loss with { Mean = scale * loss.Mean, Exposure = scale * loss.Exposure };
            rows[next[e]++] = scaled with { Deviation = loss.IsBeta ? scale * loss.Deviation : loss.IsUncertain ? scaled.MostDeviation : 0 };
        }

        tables.Clear();
        return rows;
    }

    private void AssignCells(EventSet events, EventRow[] rows, int[] starts, ShockBookBuilder builder, TextColumn shockNames)
    {
        IEnumerable<int> held = Enumerable.Range(0, rates.Length).Where(e => starts[e + 1] > starts[e]);
        HashSet<int>? listed = rates.Length > MostListed ? [.. held.OrderByDescending(e => rates[e] * events.Moment(e, 2)).Take(MostListed)] : null;
        var others = new Dictionary<int, int>();
        foreach (int e in held)
        {
            bool isListed = listed?.Contains(e) ?? true;
            int shock = shockNames.IndexOrAdd(isListed ? NameOf(e) : "(other events)");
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

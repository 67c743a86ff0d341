using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using ShockMessage = ShockPlatform.Contracts.V1.CommonShockModel;

namespace ShockPlatform.Pipeline.Models.CommonShock;

/// <summary>A model's event loss tables as they were read, joined on their event ids.</summary>
internal sealed class JoinedEvents
{
    // Tables that print a rate to six digits agree.
    private const double SameRate = 1e-5;

    private readonly List<List<TableRow>> tables = [];
    private readonly List<string> files = [];

    public EventIds Ids { get; } = new();

    /// <summary>Each event's rows are fixed shares of one loss.</summary>
    public bool SharesLosses { get; private init; }

    /// <summary>By event.</summary>
    public double[] Rates { get; private set; } = [];

    public IEnumerable<TableRow> Rows => tables.SelectMany(table => table);

    /// <summary>Adds the tables' units to the names. Null after a fault.</summary>
    public static JoinedEvents? Read(
        ShockMessage model,
        TextColumn names,
        Field at,
        ModelScope scope
    )
    {
        if (model.FirstLossOnly && model.EventTables.Count > 0)
        {
            at["firstLossOnly"]
                .Report(
                    "cannot stand beside eventTables, whose units lose with "
                        + "every event. Keep one of them."
                );
        }

        Field list = at["eventTables"];
        int?[] units =
        [
            .. model.EventTables.Select(
                (table, t) => UnitOf(table.Unit, model, names, list[t]["unit"])
            ),
        ];
        CorrelatedDeviation dependence = at["correlatedDeviation"].Known(model.CorrelatedDeviation);
        return scope.Tables.Once(list, () =>
        {
            var joined = new JoinedEvents
            {
                SharesLosses = dependence == CorrelatedDeviation.Shared,
            };
            foreach ((int t, int? unit) in units.Index().Where(entry => entry.Item is not null))
            {
                var reader = new EventTableReader(
                    model.EventTables[t],
                    unit!.Value,
                    joined.Ids,
                    joined.SharesLosses,
                    list[t],
                    scope
                );
                joined.tables.Add(reader.Read() ?? []);
                joined.files.Add(reader.File);
            }

            joined.Join(at.Source.Faults);
            if (at.Source.HasFaults)
            {
                return null;
            }

            var overlap = new EventOverlap(joined.tables, joined.Ids, at);
            overlap.Report(dependence, joined.files, scope.Tables);
            new DeviationLimits(joined.Ids, at).Apply(
                joined.tables,
                model,
                joined.SharesLosses ? overlap : null
            );
            return joined;
        });
    }

    private static int? UnitOf(string name, ShockMessage model, TextColumn names, Field at)
    {
        if (
            string.IsNullOrWhiteSpace(name)
            || model.Units.Any(unit => unit.Name == name && unit.Count > 1)
        )
        {
            at.Report(
                "must name the unit that has these losses: a new one, or a "
                    + "listed one that is not a pool."
            );
            return null;
        }

        return names.IndexOrAdd(name);
    }

    private void Join(FaultList faults)
    {
        bool hadFaults = faults.Count > 0;
        Rates = new double[Ids.Count];
        var firstTable = new int[Ids.Count];
        var lines = new int[Ids.Count];
        Array.Fill(firstTable, -1);
        var unrated = new List<UnratedRow>();
        foreach (
            IGrouping<int, int> unit in Enumerable
                .Range(0, tables.Count)
                .Where(t => tables[t].Count > 0)
                .GroupBy(t => tables[t][0].Loss.Unit)
        )
        {
            Array.Clear(lines);
            foreach (int t in unit)
            {
                tables[t].ForEach(row => Add(row, t));
            }
        }

        foreach (
            (TableRow row, int table) in unrated.Where(entry =>
                firstTable[entry.Row.Event] < 0 && !hadFaults
            )
        )
        {
            faults.Add(
                new Fault(
                    files[table],
                    row.Line,
                    "id",
                    $"{Fault.Quote(Ids[row.Event])} has no rate in any table. Give this one a "
                        + "column of rates."
                )
            );
        }

        void Add(TableRow row, int table)
        {
            int e = row.Event;
            if (lines[e] > 0)
            {
                faults.Add(
                    new Fault(
                        files[table],
                        row.Line,
                        "id",
                        $"{Fault.Quote(Ids[e])} is repeated from line {lines[e]} of a "
                            + "table of the same unit. Give each event one row for a unit."
                    )
                );
            }
            else if (firstTable[e] >= 0 && Math.Abs(row.Rate - Rates[e]) > SameRate * Rates[e])
            {
                faults.Add(
                    new Fault(
                        files[table],
                        row.Line,
                        "rate",
                        $"is {row.Rate}, but {files[firstTable[e]]} gives the event "
                            + $"{Fault.Quote(Ids[e])} the rate {Rates[e]}. "
                            + "Equal ids are one event, with one rate. "
                            + "If these are different events, give them different Ids."
                    )
                );
            }

            lines[e] = row.Line;
            if (double.IsNaN(row.Rate))
            {
                unrated.Add(new UnratedRow(row, table));
            }
            else if (firstTable[e] < 0)
            {
                firstTable[e] = table;
                Rates[e] = row.Rate;
            }
        }
    }

    private readonly record struct UnratedRow(TableRow Row, int Table);
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>Gives a model of a tape's obligors the groupings of its rows.</summary>
internal static class TapeGroupings
{
    public const string ByFacility = "facility";

    public static void Check(IList<string> groupBy, Field at)
    {
        foreach (
            (int i, string column) in groupBy
                .Index()
                .Where(entry => groupBy.IndexOf(entry.Item) < entry.Index)
        )
        {
            at[i].Report($"{Fault.Quote(column)} is repeated. Give each column once.");
        }
    }

    /// <summary>
    /// By the tape's rows: each label, and last the facilities where there are any.
    /// </summary>
    public static NamedPartition[] OfRows(LoanTape tape)
    {
        NamedPartition[] byLabel =
        [
            .. tape.Labels.Select(labels => new NamedPartition(
                labels.Column,
                labels.Values,
                new Partition([.. labels.Codes], labels.Values.Count)
            )),
        ];
        return
            tape.Facilities is { } facilities
            && tape.Labels.All(labels => labels.Column != ByFacility)
            ?
            [
                .. byLabel,
                new NamedPartition(
                    ByFacility,
                    facilities.Names,
                    new Partition([.. Enumerable.Range(0, tape.Rows)], tape.Rows)
                ),
            ]
            : byLabel;
    }

    /// <summary>
    /// Where borrowers have several facilities, each engine unit becomes one for each.
    /// </summary>
    public static NamedModel AddTo(NamedModel named, CreditExposures book)
    {
        LoanTape tape = book.Tape;
        NamedPartition[] byRow = OfRows(tape);
        if (book.Shares is not { } shares)
        {
            return named with
            {
                Groupings =
                [
                    .. byRow.Select(grouping =>
                        named.Units is { } units ? Through(grouping, units.GroupOfUnit) : grouping
                    ),
                    .. named.Groupings,
                ],
            };
        }

        Members rowsOf = new(tape);
        var starts = new int[named.Model.UnitMeans.Length + 1];
        List<int> rows = [];
        List<int> wholes = [];
        for (int unit = 0; unit < starts.Length - 1; unit++)
        {
            for (int row = rowsOf.First[named.UnitOf(unit)]; row >= 0; row = rowsOf.Next[row])
            {
                rows.Add(row);
                wholes.Add(unit);
            }

            starts[unit + 1] = rows.Count;
        }

        return named with
        {
            Model = new SplitUnits(named.Model, starts, [.. rows.Select(row => shares[row])]),
            Units = new Partition([.. rows.Select(tape.ObligorOf)], tape.Count),
            Groupings =
            [
                .. byRow.Select(grouping => Through(grouping, rows)),
                .. named.Groupings.Select(grouping => Through(grouping, wholes)),
            ],
        };
    }

    private static NamedPartition Through(NamedPartition grouping, IEnumerable<int> members) =>
        grouping with
        {
            Partition = grouping.Partition with
            {
                GroupOfUnit = [.. members.Select(member => grouping.Partition.GroupOfUnit[member])],
            },
        };

    /// <summary>Each obligor's rows as a linked list, which ends at -1.</summary>
    private sealed class Members
    {
        public Members(LoanTape tape)
        {
            First = [.. Enumerable.Repeat(-1, tape.Count)];
            Next = new int[tape.Rows];
            for (int row = tape.Rows - 1; row >= 0; row--)
            {
                Next[row] = First[tape.ObligorOf(row)];
                First[tape.ObligorOf(row)] = row;
            }
        }

        public int[] First { get; }

        public int[] Next { get; }
    }
}

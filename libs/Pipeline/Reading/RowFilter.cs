using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>A table's <c>where</c>: the values that a row must have to be read.</summary>
internal sealed class RowFilter
{
    private const int MostValuesKept = 100;

    private readonly List<Condition> conditions = [];

    public RowFilter(Table table, Field at, IReadOnlyList<string> header)
    {
        foreach ((string name, string value) in table.Where)
        {
            int[] matches = HeaderNames.Matches(
                header,
                table.Columns.GetValueOrDefault(name, name)
            );
            if (matches is [int column])
            {
                conditions.Add(new Condition(column, value.Trim(), at["where"][name]));
            }
            else
            {
                at["where"]
                    [name]
                    .Report(
                        $"should name one column of the table. {Spelling.Advice(name, header)}"
                    );
            }
        }
    }

    public bool IsEmpty => conditions.Count == 0;

    public bool Reads(int column) => conditions.Exists(condition => condition.Column == column);

    public bool Picks(RawRows row)
    {
        bool isPicked = true;
        foreach (Condition condition in conditions)
        {
            isPicked &= condition.Holds(row[condition.Column]);
        }

        return isPicked;
    }

    /// <summary>Call after the last row.</summary>
    public void RefuseUnmet()
    {
        foreach (Condition condition in conditions.Where(condition => !condition.WasMet))
        {
            condition.At.Report(
                $"no row has {Fault.Quote(condition.Value)} there. "
                    + $"{Spelling.Advice(condition.Value, condition.Others)}"
            );
        }
    }

    private sealed record Condition(int Column, string Value, Field At)
    {
        public bool WasMet { get; private set; }

        public SortedSet<string> Others { get; } = new(StringComparer.Ordinal);

        public bool Holds(ReadOnlySpan<char> cell)
        {
            bool holds = Ids.Bare(cell).Equals(Ids.Bare(Value), StringComparison.OrdinalIgnoreCase);
            WasMet |= holds;
            if (!WasMet && Others.Count < MostValuesKept)
            {
                Others.Add(cell.ToString());
            }

            return holds;
        }
    }
}

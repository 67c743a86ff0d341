using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Tables;

/// <summary>
/// Tells a row of totals from a row of data, and lists it in the job's skipLines.
/// </summary>
internal sealed class TotalRows(
    TableRows rows,
    NumberCells numbers,
    TableColumns columns,
    Table table,
    Field at,
    string file
)
{
    // Where a row of totals would have its label.
    private readonly int[] labels =
    [
        .. columns.All.Where(column =>
            column == 0 || columns.Roles[column]?.Name is "name" or "id" or "date"
        ),
    ];

    // A firm may be called Total, so a row is only dropped when its numbers bear its label out.
    public bool DropsCurrent()
    {
        foreach (int column in labels)
        {
            if (TotalLabels.Of(rows[column]) is not TotalLabel.None and var label)
            {
                return DropIfTotals(column, label);
            }
        }

        return rows[0].IsEmpty
            && columns.All.FirstOrDefault(column => !rows[column].IsEmpty) is var first
            && TotalLabels.Of(rows[first]) == TotalLabel.Plain
            && DropIfTotals(first, TotalLabel.Partial);
    }

    private bool DropIfTotals(int column, TotalLabel label)
    {
        bool isUnsaved = columns.All.Any(rows.IsUnsaved);
        if (numbers.AddsUp() || (label == TotalLabel.Plain && (isUnsaved || numbers.HasGap())))
        {
            table.SkipLines.Add(rows.Line);
            at.Source.Note(
                $"Lines of totals in {file} are passed over. The resolved job lists them under "
                    + "skipLines."
            );
            return true;
        }

        if (label == TotalLabel.Plain)
        {
            rows.Report(
                rows.Line,
                rows.Header[column],
                "looks like a line of totals, but does not add up the rows above. "
                    + $"If it is one, list it in {at["skipLines"].Path}; if not, rename it."
            );
        }

        return label == TotalLabel.Plain;
    }
}

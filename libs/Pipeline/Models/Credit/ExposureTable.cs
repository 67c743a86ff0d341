using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>A tape's exposure by obligor, or by the groups of one column.</summary>
/// <param name="Column">Empty for the obligors.</param>
/// <param name="Herfindahl">The sum of the squared shares.</param>
internal sealed record ExposureTable(
    string Column,
    TextColumn Names,
    double[] Exposures,
    double Herfindahl
)
{
    /// <summary>The obligors', then each grouping's.</summary>
    public static IEnumerable<ExposureTable> All(LoanTape tape)
    {
        double[] byRow = [.. tape.Exposures];
        double total = CompensatedSum.Of(byRow);
        return TapeGroupings
            .OfRows(tape)
            .Select(grouping =>
                Of(grouping.Column, grouping.Names, grouping.Partition.ByGroup(byRow), _ => 1)
            )
            .Prepend(
                Of("", tape.Names, tape.SumByObligor(row => byRow[row]), unit =>
                    tape.Counts.GetValueOrDefault(unit, 1)
                )
            );

        ExposureTable Of(string column, TextColumn names, double[] sums, Func<int, int> countOf) =>
            new(
                column,
                names,
                sums,
                total > 0
                    ? CompensatedSum.Of([
                        .. sums.Select((sum, j) => sum / total * sum / total / countOf(j)),
                    ])
                    : 0
            );
    }
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Steps;

/// <summary>
/// Warns of simulated contributions that rest on few losses. Such a sum is skewed: when it comes
/// out low, so does its standard error.
/// </summary>
internal static class FewLosses
{
    /// <summary>The relative standard error of a sum of 25 like losses.</summary>
    public const double MostError = 0.2;

    public static IEnumerable<Warning> Warnings(
        IEnumerable<NamedShares> tables,
        IReadOnlyList<LevelFigures> levels
    ) =>
        tables
            .Where(table => table.Names.Count > 1)
            .Select(table => Text(table, levels))
            .OfType<string>()
            .Select(text => new Warning(WarningCode.FewLosses, text));

    // One for a table, at the highest level that needs it.
    private static string? Text(NamedShares table, IReadOnlyList<LevelFigures> levels)
    {
        for (int i = levels.Count - 1; i >= 0; i--)
        {
            int[] toShortfall = Thin(table, table.Shares.Levels[i].ExpectedShortfall);
            int[] toValueAtRisk =
                levels[i].ValueAtRisk.Value == 0
                    ? []
                    : Thin(table, table.Shares.Levels[i].ValueAtRisk);
            if (toShortfall.Length + toValueAtRisk.Length == 0)
            {
                continue;
            }

            string rows =
                table.Column.Length == 0 ? "units" : $"groups by {Fault.Quote(table.Column)}";
            string example = Fault.Quote(table.Names[toShortfall.Concat(toValueAtRisk).First()]);
            return $"At level {levels[i].Level} some simulated contributions of the "
                + $"{table.Names.Count:N0} {rows}, such as {example}, rest on few losses: "
                + $"{toShortfall.Length:N0} to expected shortfall and "
                + $"{toValueAtRisk.Length:N0} to VaR. Their standard errors are over a fifth "
                + "of them, and may be too small. The total is not affected. "
                + "For those, use more trials or the analytic method.";
        }

        return null;
    }

    private static int[] Thin(NamedShares table, EstimateColumn column) =>
        [
            .. Enumerable
                .Range(0, table.Names.Count)
                .Where(j =>
                    table.Shares.Means[j] != 0
                    && column.Errors[j] > MostError * Math.Abs(column.Values[j])
                ),
        ];
}

using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Models.Credit;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.CreditThreshold;

/// <summary>
/// A tape's asset correlations, and its factors: from one column of loadings for each, or else from
/// a sector column.
/// </summary>
internal sealed class FactorColumns
{
    private readonly TableReader table;
    private readonly ThresholdFactors factors;
    private readonly int? correlation;
    private readonly int? sector;
    private readonly int?[] loadings;
    private readonly bool hasLoadings;
    private readonly Dictionary<string, int> sectors = [];

    public FactorColumns(TableReader table, ThresholdFactors factors, Field at)
    {
        this.table = table;
        this.factors = factors;
        TableColumns columns = table.Columns;
        correlation = columns.Optional(ScaleResolver.CorrelationRole);
        loadings =
        [
            .. factors.Names.Select(name =>
                TapeReader.RoleNames.Contains(name) || RoleNames.Contains(name)
                    ? null
                    : columns.Optional(LoadingsOn(name))
            ),
        ];
        columns.Sought.RemoveAll(role => factors.Names.Contains(role.Name));
        hasLoadings = loadings.Any(column => column is not null);
        foreach (
            string name in factors.Names.Where(
                (name, k) => hasLoadings && loadings[k] is null && !columns.IsNamedByJob(name)
            )
        )
        {
            table.ReportHeader(
                name,
                "other factors have a column of loadings, but this one has none. Add it, or name "
                    + $"it in {at["columns"][name].Path}."
            );
        }

        if (!hasLoadings && factors.Names.Length > 1)
        {
            sector = columns.Required(LoanColumns.Sector with { Choices = factors.Names });
        }
        else if (!hasLoadings && factors.Names.Length == 1)
        {
            // Sectors that name no factor at all are only labels.
            bool isLabel = columns
                .Matches("sector")
                .Any(column =>
                    columns.Roles[column] is null
                    && columns.ShapeOf(column).Values.All(value => factors.IndexOf(value) < 0)
                );
            sector = columns.Optional(
                LoanColumns.Sector with
                {
                    Choices = factors.Names,
                    MustBeNamed = isLabel,
                }
            );
        }

        columns.Sought.Add(
            new ColumnRole("", ValueKind.Fraction, "the loadings on a factor")
            {
                Hints = ["loading", "weight", "beta"],
                NeedsHint = true,
                Advice = table =>
                    "list that under factors, and name the column for it in "
                    + $"{table["columns"].Path}",
            }
        );
    }

    public static Bounds Loading { get; } = new(-100, 100, "a loading");

    public static string[] RoleNames { get; } = ["sector", ScaleResolver.CorrelationRole.Name];

    public void ReadRow(BorrowerRows rows, ObligorFactors obligors)
    {
        double own = correlation is { } column
            ? rows.Agreed(
                column,
                table.NumberIfGiven(column, ScaleResolver.AssetCorrelation),
                "asset correlation"
            )
            : double.NaN;
        if (hasLoadings)
        {
            double[] row = Array.ConvertAll(loadings, each =>
                each is { } index
                    ? rows.Agreed(
                        index,
                        table.Text(index).IsEmpty ? 0 : table.Number(index, Loading),
                        "loading"
                    )
                    : 0
            );
            if (rows.IsFirst && obligors.Add(row, own) is { } complaint)
            {
                table.Report(table.Line, "loadings", complaint);
            }

            return;
        }

        int factor = sector is { } named ? FactorOf(rows.AgreedText(named, "sector")) : 0;
        if (rows.IsFirst)
        {
            obligors.Add(factor, own);
        }
    }

    private static ColumnRole LoadingsOn(string factor) =>
        new(factor, ValueKind.Quantity)
        {
            Plain =
            [
                .. from word in (string[])["loading", "loading on", "factor", "beta", "w", "weight"]
                from both in (string[])[word + factor, factor + word]
                select both,
            ],
        };

    private int FactorOf(ReadOnlySpan<char> name)
    {
        if (!sectors.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out int factor))
        {
            factor = sectors[name.ToString()] =
                name.IsEmpty && factors.Names.Length == 1 ? 0 : factors.IndexOf(name.ToString());
        }

        if (factor < 0)
        {
            table.Report(
                table.Line,
                table.Header[sector!.Value],
                factors.Complaint(name.ToString())
            );
        }

        return factor;
    }
}

using System.Runtime.CompilerServices;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Models.Credit;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.CreditRiskPlus;

/// <summary>
/// A portfolio's weights: from one column per factor, else from a sector column, else from
/// defaultWeights.
/// </summary>
internal sealed class PortfolioWeights
{
    private static readonly ColumnRole SectorWeight = new(
        "sectorWeight",
        ValueKind.Fraction,
        "each obligor's weight on its sector"
    )
    {
        Plain = ["weight", "factor weight", "systematic weight", "sector share", "industry weight"],
        Hints = ["weight", "loading", "systematic"],
    };

    private static readonly ColumnRole OtherWeights = new(
        "",
        ValueKind.Fraction,
        "the weights on a factor"
    )
    {
        Hints = ["weight", "loading", "factor", "w"],
        Advice = at =>
            $"list that under factors, and name the column for it in {at["columns"].Path}",
    };

    private readonly TableReader table;
    private readonly string[] factors;
    private readonly Field at;
    private readonly double[]? defaults;
    private readonly int?[] factorColumns;
    private readonly bool hasFactorColumns;
    private readonly int? sectorColumn;
    private readonly int? shareColumn;
    private readonly LabelColumn sectors = new("sector");
    private readonly List<SectorRow> sectorRows = [];

    public PortfolioWeights(
        TableReader table,
        CreditRiskPlusModel model,
        string[] factors,
        string[] roles,
        Field at
    )
    {
        this.table = table;
        this.factors = factors;
        this.at = at;
        defaults =
            model.DefaultWeights.Count > 0
                ? FactorWeights.Of(model.DefaultWeights, factors, at["defaultWeights"])
                : null;
        bool isSectorMapped = model.Portfolio.Columns.ContainsKey("sector");
        factorColumns =
        [
            .. factors.Select(
                (name, k) =>
                    roles.Contains(name) || Array.IndexOf(factors, name) < k
                        ? null
                        : table.Columns.Optional(WeightsOn(name))
            ),
        ];
        hasFactorColumns = factorColumns.Any(column => column is not null);
        if (hasFactorColumns)
        {
            foreach (
                string name in factors.Where(
                    (name, k) =>
                        factorColumns[k] is null
                        && Array.IndexOf(factors, name) == k
                        && !model.Portfolio.Columns.ContainsKey(name)
                )
            )
            {
                table.ReportHeader(
                    name,
                    "other factors have a column, but this one has none. "
                        + $"Add it, or name it in {at["portfolio"]["columns"][name].Path}."
                );
            }
        }
        else if (factors.Length > 0)
        {
            table.Columns.Sought.RemoveAll(role => factors.Contains(role.Name));
            sectorColumn = table.Columns.Optional(LoanColumns.Sector with { Choices = factors });
            shareColumn = sectorColumn is null ? null : table.Columns.Optional(SectorWeight);
        }

        table.Columns.Sought.Add(OtherWeights);

        if (
            factors.Length > 0
            && !hasFactorColumns
            && sectorColumn is null
            && defaults is null
            && !isSectorMapped
        )
        {
            table.ReportHeader(
                "weights",
                "no column gives them. Add one column for each factor "
                    + $"({Spelling.List(factors)}) or a sector column, or set "
                    + $"{at["defaultWeights"].Path}."
            );
        }
    }

    /// <summary>Reads the weights of the current row's obligor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadRow(BorrowerRows rows, FactorMembers obligors)
    {
        if (sectorColumn is { } sector)
        {
            double share = shareColumn is { } column ? Weight(rows, column) : 1;
            ReadOnlySpan<char> name = rows.AgreedText(sector, "sector");
            if (rows.IsFirst)
            {
                sectors.Add(name);
                sectorRows.Add(new SectorRow(table.Line, share));
            }

            return;
        }

        double sum = 0;
        for (int k = 0; k < factorColumns.Length; k++)
        {
            double weight = factorColumns[k] is { } column ? Weight(rows, column) : 0;
            obligors.SetWeight(rows.Obligor, k, rows.IsFirst ? weight : 0);
            sum += weight;
        }

        if (sum > 1 && FactorWeights.SumComplaint(sum) is { } complaint)
        {
            table.Report(table.Line, "weights", complaint);
        }
    }

    /// <summary>Call after the last row.</summary>
    public void Finish(FactorMembers obligors, int count)
    {
        int[] factorOfSector =
        [
            .. Enumerable
                .Range(0, sectors.Values.Count)
                .Select(code => FactorNamed(sectors.Values[code])),
        ];

        // A sector column that names no factor at all is only a label, if there are other weights
        // to use.
        if (defaults is not null && !hasFactorColumns && factorOfSector.All(k => k < 0))
        {
            for (int i = 0; i < count; i++)
            {
                for (int k = 0; k < defaults.Length; k++)
                {
                    obligors.SetWeight(i, k, defaults[k]);
                }
            }

            return;
        }

        if (defaults is not null)
        {
            at.Source.Warn(
                WarningCode.NoEffect,
                "defaultWeights is not used, because the portfolio gives its own weights."
            );
        }

        SetSectorWeights(obligors, factorOfSector);
    }

    private static ColumnRole WeightsOn(string factor) =>
        new(factor, ValueKind.Fraction)
        {
            Plain =
            [
                .. from word in (string[])
                    ["w", "weight", "weight on", "loading", "factor", "sector", "share"]
                from both in (string[])[word + factor, factor + word]
                select both,
            ],
        };

    private double Weight(BorrowerRows rows, int column) =>
        rows.Agreed(column, table.Number(column, Bounds.Share), "weight");

    private void SetSectorWeights(FactorMembers obligors, int[] factorOfSector)
    {
        int blanks = 0;
        var complaints = new Dictionary<int, string>();
        foreach ((int i, SectorRow row) in sectorRows.Index())
        {
            int code = sectors.Codes[i];
            if (factorOfSector[code] >= 0)
            {
                obligors.SetWeight(i, factorOfSector[code], row.Share);
            }
            else if (sectors.Values[code] is { Length: > 0 } name)
            {
                complaints[code] = complaints.GetValueOrDefault(code)
                    ?? $"{Fault.Quote(name)} is not one of the factors. "
                        + $"{(complaints.Count < 100 ? Spelling.Advice(name, factors) : "")}";
                table.Report(row.Line, table.Header[sectorColumn!.Value], complaints[code]);
            }
            else
            {
                blanks++;
            }
        }

        if (blanks > 0)
        {
            at.Source.Warn(
                WarningCode.Assumed,
                $"The sector is empty for {blanks:N0} of {sectorRows.Count:N0} obligors, so "
                    + "their risk is taken as wholly idiosyncratic."
            );
        }
    }

    private int FactorNamed(string sector) =>
        Array.IndexOf(factors, sector) is >= 0 and var exact
            ? exact
            : Array.FindIndex(factors, name =>
                name.Equals(sector, StringComparison.OrdinalIgnoreCase)
            );

    private readonly record struct SectorRow(int Line, double Share);
}

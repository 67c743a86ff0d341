using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.RiskFactors;

/// <summary>Reads the units of a multiple risk factor model, one a row.</summary>
internal sealed class RiskFactorTable
{
    private static readonly string[] Roles =
    [
        .. LoanColumns.RoleNames,
        "scale",
        "pd",
        "ownShape",
        "sector",
    ];

    private static readonly ColumnRole Scale = new("scale", ValueKind.Quantity, "the units' scales")
    {
        Usual = ["sigma"],
    };

    private static readonly ColumnRole OwnShape = new(
        "ownShape",
        ValueKind.Quantity,
        "the shape of each unit's own factor"
    )
    {
        Hints = ["shape", "gamma", "idiosyncratic"],
    };

    private readonly TableReader table;
    private readonly string[] factors;
    private readonly LoanColumns? loans;
    private readonly int? scale;
    private readonly int? pd;
    private readonly int? ownShape;
    private readonly int? sector;
    private readonly int?[] marks;

    private RiskFactorTable(
        TableReader table,
        MultipleRiskFactorModel model,
        bool isLosses,
        Field at
    )
    {
        this.table = table;
        factors = [.. model.Factors.Select(factor => factor.Name)];
        TableColumns columns = table.Columns;
        columns.CheckRoles([
            .. isLosses ? Roles.Except(["exposure", "lgd", "recovery", "pd"]) : Roles,
            .. factors,
        ]);
        loans = isLosses ? null : new LoanColumns(table, model.Portfolio, at["portfolio"]);
        scale = isLosses
            ? columns.Required(Scale with { Kind = ValueKind.Amount })
            : columns.Optional(Scale);
        pd = isLosses ? null : columns.Optional(LoanColumns.Pd);
        columns.Sought.RemoveAll(role => role.Name is "scale" or "pd");
        ownShape = columns.Optional(OwnShape);
        sector = columns.Optional(LoanColumns.Sector with { Choices = factors });
        marks = Array.ConvertAll(factors, factor =>
            Roles.Contains(factor)
                ? null
                : columns.Optional(
                    new ColumnRole(
                        factor,
                        ValueKind.Flag,
                        $"a mark on the units that {Fault.Quote(factor)} hits"
                    )
                    {
                        Hints = [Spelling.Bare(factor)],
                    }
                )
        );
        if (!isLosses && (scale is null) == (pd is null))
        {
            table.ReportHeader(
                "pd",
                "the table needs either a pd column or a scale column, and not both."
            );
        }
    }

    /// <summary>Null if the header has faults.</summary>
    public static FactorUnits? Read(
        TableReader table,
        MultipleRiskFactorModel model,
        bool isLosses,
        Field at,
        ModelScope scope
    )
    {
        FaultMark since = at.Mark();
        var layout = new RiskFactorTable(table, model, isLosses, at);
        var names = new RowNames(table, at.Source);
        if (since.HasFaults)
        {
            return null;
        }

        IReadOnlyList<int> lines = names.Lines;
        string file = table.FileName;
        var units = new FactorUnits(
            names.Names,
            [],
            [.. model.Factors.Select(_ => new List<int>())],
            (unit, message) => new Fault(file, lines[unit], "", message)
        );
        while (table.MoveNext())
        {
            scope.Cancellation.ThrowIfCancellationRequested();
            if (names.ReadRow())
            {
                layout.ReadFactors(units);
                units.Units.Add(layout.ReadUnit());
            }
        }

        table.Finish();
        names.Finish();
        if (lines.Count == 0 && since.IsClean)
        {
            table.ReportHeader("", "has a header but no units. Add at least one row.");
        }

        return units;
    }

    private double Number(int? column, Bounds bounds, double otherwise) =>
        column is null ? otherwise : table.Number(column.Value, bounds);

    private FactorUnit ReadUnit() =>
        new(
            Number(scale, Bounds.Positive, double.NaN),
            Number(pd, RiskFactorResolver.Probability, 0),
            Number(ownShape, RiskFactorResolver.OwnShape, 0),
            LossSize.Constant(loans is null ? 1 : loans.ReadExposure() * loans.ReadLgd())
        );

    private void ReadFactors(FactorUnits units)
    {
        for (int k = 0; k < marks.Length; k++)
        {
            double mark =
                marks[k] is { } column && !table.Text(column).IsEmpty
                    ? table.Number(column, Bounds.Share)
                    : 0;
            if (mark is > 0 and < 1)
            {
                table.Report(
                    table.Line,
                    table.Header[marks[k]!.Value],
                    $"is {mark}. A factor hits a unit or does not: give 1 or 0."
                );
            }
            else if (mark == 1)
            {
                units.Members[k].Add(units.Units.Count);
            }
        }

        if (sector is { } named && table.Text(named).ToString() is { Length: > 0 } name)
        {
            if (Array.IndexOf(factors, name) is >= 0 and int factor)
            {
                units.Members[factor].Add(units.Units.Count);
            }
            else
            {
                table.Report(
                    table.Line,
                    table.Header[named],
                    $"{Fault.Quote(name)} is not one of the factors. "
                        + $"{Spelling.Advice(name, factors)}"
                );
            }
        }
    }
}

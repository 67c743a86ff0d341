using System.Runtime.CompilerServices;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.CreditRiskPlus;

/// <summary>Reads a credit portfolio, one obligor a row.</summary>
internal static class PortfolioTable
{
    private static readonly string[] Roles =
    [
        .. LoanColumns.RoleNames,
        "lgdDeviation",
        "pd",
        "sector",
        "sectorWeight",
    ];

    private static readonly ColumnRole LgdDeviation = new(
        "lgdDeviation",
        ValueKind.Fraction,
        "the LGD's standard deviation"
    )
    {
        Usual = ["lgd sd", "lgd standard deviation"],
        Plain =
        [
            .. from spread in (string[])
                [
                    "sd",
                    "std",
                    "stdev",
                    "stddev",
                    "sigma",
                    "vol",
                    "volatility",
                    "deviation",
                    "standard deviation",
                ]
            from subject in (string[])["lgd", "recovery"]
            from both in (string[])[subject + spread, spread + subject]
            select both,
        ],
    };

    private static readonly ColumnRole PdDeviation = new(
        "",
        ValueKind.Fraction,
        "the volatility of a PD"
    )
    {
        Hints = ["pdvol", "volpd", "pdstd", "stdpd", "pdsigma", "pddev"],
        Plain = ["pd sd", "sd pd", "pd standard deviation"],
        NeedsHint = true,
        Advice = _ => "give it through the factors' variances",
    };

    private static readonly ColumnRole InDefault = new(
        "",
        ValueKind.Flag,
        "a mark on the loans in default"
    )
    {
        Hints = ["default", "npl", "npe", "performing", "impaired", "stage"],
        NeedsHint = true,
        Advice = _ => "give those loans the PD 1",
    };

    /// <summary>Null if the header has faults.</summary>
    public static ObligorColumns? Read(
        TableReader table,
        CreditRiskPlusModel model,
        string[] factors,
        Field at,
        ModelScope scope
    )
    {
        FaultMark since = at.Mark();
        TableColumns columns = table.Columns;
        columns.CheckRoles([.. Roles, .. factors]);
        var loans = new LoanColumns(table, model.Portfolio, at["portfolio"]);
        int? pd = columns.Required(LoanColumns.Pd);
        int? lgdDeviation = columns.Optional(LgdDeviation);
        columns.Sought.AddRange([PdDeviation, InDefault]);
        var names = new RowNames(table, at.Source);
        var weights = new PortfolioWeights(table, model, factors, Roles, at);
        int[] labels =
        [
            .. model.GroupBy.Select(
                (column, i) => LabelColumn(table, model.Portfolio, column, at["groupBy"][i])
            ),
        ];
        if (loans.Exposure is null || pd is null || labels.Contains(-1))
        {
            return null;
        }

        var obligors = new ObligorColumns(
            names.Names,
            factors.Length,
            model.GroupBy,
            table.LineCount
        );
        ReadRows(
            table,
            new Layout(loans, lgdDeviation, pd.Value, labels),
            names,
            weights,
            obligors,
            scope
        );
        table.Finish();
        names.Finish();
        weights.Finish(obligors);
        if (obligors.Count == 0 && since.IsClean)
        {
            table.ReportHeader("", "has a header but no obligors. Add at least one row.");
        }

        return obligors;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReadRows(
        TableReader table,
        Layout layout,
        RowNames names,
        PortfolioWeights weights,
        ObligorColumns obligors,
        ModelScope scope
    )
    {
        while (table.MoveNext())
        {
            scope.Cancellation.ThrowIfCancellationRequested();
            if (!names.ReadRow())
            {
                continue;
            }

            double exposure = layout.Loans.ReadExposure();
            double lgd = layout.Loans.ReadLgd();
            obligors.AddLoan(exposure, lgd, table.Number(layout.Pd, Bounds.Probability));
            if (
                layout.LgdDeviation is { } deviation
                && obligors.SetLgdDeviation(lgd, table.Number(deviation, Bounds.Share))
                    is { } complaint
            )
            {
                table.Report(table.Line, table.Header[deviation], complaint);
            }

            weights.ReadRow(obligors);
            for (int i = 0; i < layout.Labels.Length; i++)
            {
                obligors.Labels[i].Add(table.Text(layout.Labels[i]));
            }
        }
    }

    // By the file's header or by our name for the column. -1 after a fault.
    private static int LabelColumn(TableReader table, Table portfolio, string column, Field at)
    {
        int[] matches = HeaderNames.Matches(
            table.Header,
            portfolio.Columns.GetValueOrDefault(column, column)
        );
        if (matches is [int only])
        {
            table.Columns.UseFor("groupBy", only);
            return only;
        }

        at.Report(
            matches.Length == 0
                ? $"the portfolio has no column {Fault.Quote(column)}. "
                    + $"{Spelling.Advice(column, table.Header)}"
                : "the portfolio has several columns "
                    + $"{Fault.Quote(column)}. Rename all but one."
        );
        return -1;
    }

    private sealed record Layout(LoanColumns Loans, int? LgdDeviation, int Pd, int[] Labels);
}

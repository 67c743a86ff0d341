using System.Runtime.CompilerServices;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.CreditRiskPlus;

/// <summary>Reads a credit portfolio, one obligor a row.</summary>
internal static class PortfolioTable
{
    private static readonly string[] Roles =
    [
        "name",
        "exposure",
        "lgd",
        "lgdDeviation",
        "pd",
        "sector",
        "sectorWeight",
    ];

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
        table.CheckRoles([.. Roles, .. factors]);
        int? exposure = table.RequiredColumn("exposure", "EAD", "exposure at default");
        int? pd = table.RequiredColumn("pd", "probability of default", "default probability");
        int? lgd = table.Column("lgd", "loss given default");
        int? lgdDeviation = table.Column("lgdDeviation", "lgd sd", "lgd standard deviation");
        var names = new RowNames(table, model.Portfolio.Columns.ContainsKey("name"), at.Source);
        var weights = new PortfolioWeights(table, model, factors, Roles, at);
        int[] labels =
        [
            .. model.GroupBy.Select(
                (column, i) => LabelColumn(table, model.Portfolio, column, at["groupBy"][i])
            ),
        ];
        if (exposure is null || pd is null || labels.Contains(-1))
        {
            return null;
        }

        if (
            lgd is null
            && model.Severity is null
            && table.UnusedColumns.FirstOrDefault(LooksLikeLgd) is { } unused
        )
        {
            at.Source.Warn(
                WarningCode.Assumed,
                "The portfolio has no lgd column, so each default loses the whole "
                    + $"exposure. If {Fault.Quote(unused)} holds the loss given default, name it "
                    + $"in {at["portfolio"]["columns"]["lgd"].Path}."
            );
        }

        var obligors = new ObligorColumns(
            names.Names,
            factors.Length,
            model.GroupBy,
            table.LineCount
        );
        ReadRows(
            table,
            new Layout(exposure.Value, lgd, lgdDeviation, pd.Value, labels),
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

            double exposure = table.Number(layout.Exposure, Bounds.Amount);
            double lgd = layout.Lgd is { } column ? table.Number(column, Bounds.Share) : 1;
            obligors.Add(exposure * lgd, table.Number(layout.Pd, Bounds.Probability));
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

    private static bool LooksLikeLgd(string header)
    {
        string bare = Spelling.Bare(header);
        return bare.Contains("lgd")
            || bare.Contains("recovery")
            || bare.Contains("lossgiven")
            || Spelling.Nearest(header, ["lgd"]) is not null;
    }

    // By the file's header or by our name for the column. -1 after a fault.
    private static int LabelColumn(TableReader table, Table portfolio, string column, Field at)
    {
        int[] matches = table.Matches(portfolio.Columns.GetValueOrDefault(column, column));
        if (matches.Length != 1)
        {
            at.Report(
                matches.Length == 0
                    ? $"the portfolio has no column {Fault.Quote(column)}. "
                        + $"{Spelling.Advice(column, table.Header)}"
                    : "the portfolio has several columns "
                        + $"{Fault.Quote(column)}. Rename all but one."
            );
        }

        return matches is [int only] ? only : -1;
    }

    private sealed record Layout(int Exposure, int? Lgd, int? LgdDeviation, int Pd, int[] Labels);
}

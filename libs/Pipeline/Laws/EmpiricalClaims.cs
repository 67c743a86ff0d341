using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Laws;

/// <summary>
/// The law of observed claims: each as likely as any other, or by a column of weights.
/// </summary>
internal static class EmpiricalClaims
{
    private const double SumTolerance = 1e-6;

    private static readonly Bounds AnyWeight = new(0, Engine.Core.Limits.MostAmount, "a weight");

    private static readonly ColumnRole Weight = new(
        "weight",
        ValueKind.Quantity,
        "the claims' probabilities or weights"
    )
    {
        Plain =
        [
            "probability",
            "probabilities",
            "prob",
            "p",
            "pmf",
            "mass",
            "weights",
            "count",
            "frequency",
            "freq",
            "claim count",
            "number of claims",
        ],
        Hints = ["probab", "prob", "weight", "count", "freq", "frequency", "cdf", "likelihood"],
    };

    private static readonly ColumnRole Terms = new(
        "",
        ValueKind.Term,
        "deductibles or limits that hid or cut claims"
    )
    {
        Hints = ["deductible", "excess", "retention", "threshold", "limit", "censor"],
        NeedsHint = true,
        Advice = _ => "use calibration.severity with family: empirical, which allows for them",
    };

    public static Discrete Of(IEnumerable<double> claims)
    {
        KeyValuePair<double, int>[] counts =
        [
            .. claims.CountBy(claim => claim).OrderBy(entry => entry.Key),
        ];
        return new Discrete(
            [.. counts.Select(entry => entry.Key)],
            [.. counts.Select(entry => (double)entry.Value)]
        );
    }

    /// <summary>Null after a fault.</summary>
    public static Discrete? Read(TableReader table, Field at, CancellationToken cancellation)
    {
        TableColumns columns = table.Columns;
        columns.CheckRoles(["loss", "weight", "id"]);
        if (
            columns.Required(
                CommonRoles.Loss with
                {
                    Usual = ["amount", "claim", "size"],
                    Plain = [.. CommonRoles.Loss.Plain, .. CommonRoles.Loss.Usual],
                }
            )
            is not { } loss
        )
        {
            return null;
        }

        int? weight = columns.Optional(Weight);
        table.Harmless.AddRange(weight is null ? [] : ["cumulativeProbability"]);
        columns.Sought.AddRange([Terms, CommonRoles.Sample]);
        table.SumRowsById();
        var weights = new SortedDictionary<double, double>();
        FaultMark since = at.Mark();
        while (table.MoveNext())
        {
            cancellation.ThrowIfCancellationRequested();
            double claim = table.Number(loss, Bounds.Amount);
            weights[claim] =
                weights.GetValueOrDefault(claim)
                + (weight is { } column ? table.Number(column, AnyWeight) : 1);
        }

        table.Finish();
        double sum = weights.Values.Sum();
        if (since.IsClean && !(sum > 0))
        {
            table.ReportHeader(
                "",
                weights.Count == 0
                    ? "has a header but no claims. Add at least one row."
                    : "gives every claim the weight 0."
            );
        }

        if (
            weight is { } given
            && ColumnRole.Mentions(table.Header[given], ["probab", "prob", "p", "pmf"])
            && Math.Abs(sum - 1) > SumTolerance
        )
        {
            at.Source.Warn(
                WarningCode.Assumed,
                $"The probabilities under {Fault.Quote(table.Header[given])} in {table.FileName} "
                    + $"add up to {sum:G8}, and are scaled to add up to 1. "
                    + "If the table ends early, the law lacks its tail."
            );
        }

        return since.IsClean ? new Discrete([.. weights.Keys], [.. weights.Values]) : null;
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Tables;

/// <summary>
/// The columns that every table of loans has: what a default loses, as the exposure times the loss
/// given default.
/// </summary>
internal sealed class LoanColumns
{
    private static readonly ColumnRole ExposureRole = new(
        "exposure",
        ValueKind.Amount,
        "the exposures"
    )
    {
        Usual = ["EAD", "exposure at default"],
        Plain =
        [
            "balance",
            "outstanding",
            "outstanding balance",
            "current balance",
            "net exposure",
            "loan amount",
        ],
        Hints = ["exposure", "ead", "balance"],
    };

    private static readonly ColumnRole LgdRole = new(
        "lgd",
        ValueKind.Fraction,
        "the loss given default"
    )
    {
        Usual = ["loss given default"],
        Plain = ["lgd rate", "mean lgd", "lgd mean"],
        Hints = ["lgd", "lossgiven", "severity"],
    };

    private static readonly ColumnRole RecoveryRole = new(
        "recovery",
        ValueKind.Fraction,
        "the recovery rate, which is one less the LGD"
    )
    {
        Plain = ["recovery rate", "rr", "expected recovery", "recov", "rec rate"],
        Hints = ["recov", "rr"],
    };

    private static readonly ColumnRole Cover = new(
        "",
        ValueKind.Term,
        "collateral, a guarantee or an undrawn part"
    )
    {
        Hints =
        [
            "collateral",
            "guarantee",
            "undrawn",
            "ccf",
            "commitment",
            "offbalance",
            "haircut",
        ],
        NeedsHint = true,
        Advice = _ => "work it into the exposure or the LGD",
    };

    private readonly TableReader table;
    private readonly int? lgd;
    private readonly int? recovery;

    public LoanColumns(TableReader table, Table portfolio, Field at)
    {
        this.table = table;
        TableColumns columns = table.Columns;
        Exposure = columns.Required(ExposureRole);
        if (
            portfolio.Columns.TryGetValue(LgdRole.Name, out string? named)
            && IsRecovery(named)
            && !columns.IsNamedByJob(RecoveryRole.Name)
        )
        {
            columns.Reassign(LgdRole, RecoveryRole);
            at.Source.Note(
                $"{at["columns"]["lgd"].Path} names {Fault.Quote(named)}, which is a recovery "
                    + "rate, so the LGD is taken as one less it. "
                    + "Name it as recovery. If it does hold the LGD, rename it in the file."
            );
        }

        if (
            columns.IsNamedByJob(LgdRole.Name)
            && columns.IsNamedByJob(RecoveryRole.Name)
            && portfolio.Columns.ContainsKey(LgdRole.Name)
        )
        {
            at["columns"]["recovery"].Report("cannot stand beside lgd. Name one of them.");
        }

        lgd = columns.IsNamedByJob(RecoveryRole.Name) ? null : columns.Optional(LgdRole);
        recovery = lgd is null ? Recovery(columns) : null;
        columns.Sought.Add(Cover);
    }

    public static string[] RoleNames { get; } = ["name", "exposure", "lgd", "recovery"];

    public static ColumnRole Pd { get; } =
        new("pd", ValueKind.Fraction, "the probabilities of default")
        {
            Usual = ["probability of default", "default probability"],
            Plain =
            [
                "pd 1y",
                "1y pd",
                "pd 12m",
                "12m pd",
                "one year pd",
                "prob default",
                "default prob",
            ],
            Hints = ["pd"],
        };

    public static ColumnRole Sector { get; } =
        new("sector", ValueKind.Label, "the factors' names")
        {
            Plain = ["industry", "industry sector", "sector name", "factor"],
        };

    /// <summary>Null after a fault.</summary>
    public int? Exposure { get; }

    public double ReadExposure() => table.Number(Exposure!.Value, Bounds.Amount);

    /// <summary>1 if the table has none.</summary>
    public double ReadLgd()
    {
        if (lgd is { } column)
        {
            return table.Number(column, Bounds.Share);
        }

        // In decimal, so that a recovery of 0.7 gives the same bits as an LGD of 0.3.
        double recovered = recovery is { } other ? table.Number(other, Bounds.Share) : 0;
        return recovered > 0 ? (double)(1 - (decimal)recovered) : 1 - recovered;
    }

    private static bool IsRecovery(string header) =>
        RecoveryRole.IsHintedBy(header)
        && !ColumnRole.Mentions(header, ["lgd", "loss", "1", "one", "non", "unrecov", "irrecov"]);

    // A column called Recovery may as well hold the amounts recovered.
    private static int? Recovery(TableColumns columns)
    {
        bool holdsAmounts =
            !columns.IsNamedByJob(RecoveryRole.Name)
            && columns
                .Matches(RecoveryRole.Name)
                .Any(column =>
                    columns.Unused.Contains(column)
                    && columns.ShapeOf(column) is { IsBlank: false } shape
                    && !RecoveryRole.Fits(shape)
                );
        int? column = columns.Optional(RecoveryRole with { MustBeNamed = holdsAmounts });
        if (column is not null)
        {
            columns.Sought.Remove(LgdRole);
        }

        return column;
    }
}

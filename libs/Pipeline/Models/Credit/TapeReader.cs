using System.Runtime.CompilerServices;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>
/// Reads the columns of a loan tape that both credit models have. A model reads its own beside
/// them, row by row.
/// </summary>
internal sealed class TapeReader
{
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
        Advice = _ => "give it through the factors",
    };

    private readonly TableReader table;
    private readonly FaultMark since;
    private readonly LoanColumns loans;
    private readonly PdColumns pds;
    private readonly BaselColumns basel;
    private readonly int? lgdDeviation;
    private readonly int[] labels;
    private readonly LoanTape tape;

    /// <param name="at">The model's place.</param>
    /// <param name="ownRoles">Those of the model's own columns.</param>
    public TapeReader(
        TableReader table,
        Table portfolio,
        TapeOptions options,
        IEnumerable<string> ownRoles,
        Field at
    )
    {
        this.table = table;
        since = at.Mark();
        Field own = at["portfolio"];
        table.Columns.CheckRoles([.. RoleNames, .. ownRoles]);
        loans = new LoanColumns(table, portfolio, own);
        pds = new PdColumns(table, portfolio, options.Scale, own);
        lgdDeviation = table.Columns.Optional(LgdDeviation);
        table.Columns.Sought.Add(PdDeviation);
        Rows = new BorrowerRows(table, portfolio, own);
        basel = new BaselColumns(table, portfolio, own, options.Irb, options.NeedsCorrelations);
        labels =
        [
            .. options.GroupBy.Select(
                (column, i) => LabelColumn(table, portfolio, column, at["groupBy"][i])
            ),
        ];
        tape = new LoanTape(
            Rows.Names,
            [.. options.GroupBy.Select(column => new LabelColumn(column))],
            options.Scale
        )
        {
            Pds = new(table.LineCount),
            Exposures = new(table.LineCount),
            Lgds = new(table.LineCount),
        };
    }

    public static string[] RoleNames { get; } =
    [
        .. LoanColumns.RoleNames,
        "borrower",
        "facility",
        "lgdDeviation",
        "pd",
        "rating",
        "defaulted",
        .. BaselColumns.RoleNames,
    ];

    public BorrowerRows Rows { get; }

    /// <summary>Null if the header has faults.</summary>
    /// <param name="readOwn">Reads the model's own columns of the current row.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LoanTape? Read(Action readOwn, CancellationToken cancellation)
    {
        if (loans.Exposure is null || !pds.AreFound || labels.Contains(-1))
        {
            return null;
        }

        while (table.MoveNext())
        {
            cancellation.ThrowIfCancellationRequested();
            if (Rows.ReadRow())
            {
                ReadRow();
                readOwn();
            }
        }

        table.Finish();
        Rows.Finish();
        pds.Finish();
        if (tape.Count == 0 && since.IsClean)
        {
            table.ReportHeader("", "has a header but no obligors. Add at least one row.");
        }

        return tape with
        {
            Facilities = Rows.Facilities,
        };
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadRow()
    {
        tape.Exposures.Add(loans.ReadExposure());
        double lgd = loans.ReadLgd();
        tape.Lgds.Add(lgd);
        pds.ReadRow(Rows, tape);
        if (lgdDeviation is { } column)
        {
            double deviation = table.Number(column, Bounds.Share);
            tape.LgdDeviations.Add(deviation);
            if (RandomLgd.Complaint(lgd, deviation) is { } complaint)
            {
                table.Report(table.Line, table.Header[column], complaint);
            }
        }

        basel.ReadRow(tape);
        for (int i = 0; i < labels.Length; i++)
        {
            tape.Labels[i].Add(table.Text(labels[i]));
        }
    }
}

/// <summary>What a model asks of its tape.</summary>
/// <param name="Irb">Null if the book gets no regulatory capital.</param>
/// <param name="NeedsCorrelations">The model may take Basel's asset correlations.</param>
internal sealed record TapeOptions(
    IReadOnlyList<string> GroupBy,
    MasterScale? Scale,
    IrbTerms? Irb,
    bool NeedsCorrelations
);

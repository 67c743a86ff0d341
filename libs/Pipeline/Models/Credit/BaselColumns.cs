using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Measures;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>
/// The columns that Basel's formulas read. One is looked for only where it can change a figure, and
/// taken only if its values fit.
/// </summary>
internal sealed class BaselColumns
{
    private const double Million = 1e6;
    private const double DaysPerYear = 365.25;

    // Longer maturities are more likely months.
    private const double LongestMaturity = 50;

    private static readonly ColumnRole ClassRole = new(
        "assetClass",
        ValueKind.Label,
        "Basel's asset classes"
    )
    {
        Plain = ["exposure class", "basel class", "basel asset class", "irb class"],
    };

    private static readonly ColumnRole MaturityRole = new(
        "maturity",
        ValueKind.Quantity,
        "the maturities in years"
    )
    {
        Plain =
        [
            "effective maturity",
            "remaining maturity",
            "residual maturity",
            "maturity years",
            "maturity in years",
            "maturity date",
        ],
        Hints = ["maturity", "tenor"],
    };

    private static readonly ColumnRole SalesRole = new(
        "sales",
        ValueKind.Quantity,
        "the borrowers' sales in millions"
    )
    {
        Plain = ["turnover", "revenue", "sales m", "sales millions"],
        Hints = ["sales", "turnover"],
    };

    private static readonly ColumnRole BestEstimateRole = new(
        "bestEstimate",
        ValueKind.Fraction,
        "the best estimates of the defaulted loans' loss rates"
    )
    {
        Plain = ["ELBE", "BEEL", "best estimate expected loss", "expected loss best estimate"],
        Hints = ["elbe", "beel"],
    };

    private readonly TableReader table;
    private readonly Field at;
    private readonly DateOnly? asOf;
    private readonly int? assetClass;
    private readonly int? maturity;
    private readonly int? sales;
    private readonly int? bestEstimate;
    private readonly Dictionary<string, AssetClass?> known = [];

    /// <param name="irb">Null if the book gets no regulatory capital.</param>
    /// <param name="needsCorrelations">The model takes Basel's asset correlations.</param>
    public BaselColumns(
        TableReader table,
        Table portfolio,
        Field at,
        IrbTerms? irb,
        bool needsCorrelations
    )
    {
        this.table = table;
        this.at = at;
        asOf = irb?.AsOf;
        bool needsClasses = irb is not null || needsCorrelations;
        assetClass = Find(
            ClassRole,
            needsClasses,
            shape => shape.Values.Any(value => AssetClasses.Named(value) is not null),
            ""
        );
        sales = Find(
            SalesRole,
            needsClasses,
            shape => shape.HasNumbers && shape.Greatest <= SalesBounds.Most,
            $", with its unit in {at["scales"].Path}"
        );
        bestEstimate = Find(BestEstimateRole, irb is not null, BestEstimateRole.Fits, "");
        int? term = Find(
            asOf is null ? MaturityRole : MaturityRole with { Kind = ValueKind.Date },
            irb is not null,
            shape =>
                asOf is null
                    ? shape.HasNumbers && shape.Greatest <= LongestMaturity
                    : shape.HasDates,
            $". For dates, set capital.irb.asOf too, and for months {at["scales"].Path}"
        );
        maturity = irb is null ? null : term;

        // Sales stay in millions, whatever unit their header states.
        if (
            sales is { } column
            && HeaderUnit.Of(table.Header[column]).Magnitude is > 1 and var stated
            && !portfolio.Scales.ContainsKey(SalesRole.Name)
        )
        {
            portfolio.Scales.TryAdd(table.Header[column], stated / Million);
        }
    }

    public static Bounds MaturityBounds { get; } = new(0, 100, "a number of years");

    public static Bounds SalesBounds { get; } = new(0, Million, "a number of millions");

    public static string[] RoleNames { get; } =
    [ClassRole.Name, MaturityRole.Name, SalesRole.Name, BestEstimateRole.Name];

    public void ReadRow(LoanTape tape)
    {
        if (assetClass is { } column)
        {
            tape.AssetClasses.Add(ClassIn(column));
        }

        if (maturity is { } term)
        {
            tape.Maturities.Add(
                asOf is { } today
                    ? YearsLeft(term, today)
                    : table.NumberIfGiven(term, MaturityBounds)
            );
        }

        if (sales is not null)
        {
            tape.Sales.Add(table.NumberIfGiven(sales, SalesBounds));
        }

        if (bestEstimate is not null)
        {
            tape.BestEstimates.Add(table.NumberIfGiven(bestEstimate, Bounds.Share));
        }
    }

    private int? Find(ColumnRole role, bool isWanted, Func<ColumnShape, bool> fits, string advice)
    {
        TableColumns columns = table.Columns;
        if (columns.IsNamedByJob(role.Name))
        {
            return columns.Optional(role);
        }

        if (!isWanted)
        {
            table.Harmless.AddRange(table.Header.Where(role.IsPlainlyNamedBy));
            return null;
        }

        int[] hinted =
        [
            .. columns.All.Where(column =>
                columns.Roles[column] is null
                && !columns.IsIgnored(column)
                && role.IsHintedBy(table.Header[column])
                && !columns.ShapeOf(column).IsBlank
            ),
        ];
        if (
            hinted
                .Where(column =>
                    role.IsPlainlyNamedBy(table.Header[column]) && fits(columns.ShapeOf(column))
                )
                .ToArray()
            is [int only]
        )
        {
            return columns.Take(only, role);
        }

        foreach (string header in hinted.Select(column => table.Header[column]))
        {
            table.Harmless.Add(header);
            at.Source.Warn(
                WarningCode.UnusedColumn,
                $"The column {Fault.Quote(header)} of {table.FileName} is not used in Basel's "
                    + $"formulas. If it holds {role.Meaning}, name it in "
                    + $"{at["columns"][role.Name].Path}{advice}. If it plays no part, list it in "
                    + $"{at["ignore"].Path}."
            );
        }

        return null;
    }

    private double YearsLeft(int column, DateOnly today) =>
        !table.Text(column).IsEmpty && table.Date(column) is { } due
            ? (due.First.DayNumber - today.DayNumber) / DaysPerYear
            : double.NaN;

    private AssetClass? ClassIn(int column)
    {
        ReadOnlySpan<char> text = table.Text(column);
        if (!known.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out AssetClass? kind))
        {
            kind = known[text.ToString()] = AssetClasses.Named(text.ToString());
        }

        if (kind is null && !text.IsEmpty)
        {
            table.Report(table.Line, table.Header[column], AssetClasses.Complaint(text.ToString()));
        }

        return kind;
    }
}

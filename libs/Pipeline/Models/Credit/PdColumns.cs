using System.Runtime.CompilerServices;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>
/// The columns that give a row's PD: its own, its rating, and a mark on the loans in default.
/// </summary>
internal sealed class PdColumns
{
    // A column of that name may as well hold last year's outcomes, so only the job can name it.
    private static readonly ColumnRole Defaulted = new(
        "defaulted",
        ValueKind.Flag,
        "a mark on the loans in default"
    )
    {
        Hints = ["default", "npl", "npe"],
        NeedsHint = true,
        MustBeNamed = true,
    };

    private static readonly ColumnRole Status = new(
        "",
        ValueKind.Flag,
        "a mark on the loans in default"
    )
    {
        Hints = ["performing", "impaired", "stage"],
        NeedsHint = true,
        Advice = _ => "give those loans the PD 1",
    };

    private static readonly string[] Yes = ["1", "y", "yes", "true", "x"];
    private static readonly string[] No = ["", "0", "n", "no", "false"];

    private readonly TableReader table;
    private readonly MasterScale? scale;
    private readonly Field at;
    private readonly int? pd;
    private readonly int? rating;
    private readonly int? defaulted;
    private readonly Dictionary<string, string> complaints = [];
    private int differing;

    public PdColumns(TableReader table, Table portfolio, MasterScale? scale, Field at)
    {
        this.table = table;
        this.scale = scale;
        this.at = at;
        TableColumns columns = table.Columns;
        if (scale is null)
        {
            pd = PdWithNoScale(portfolio);
        }
        else
        {
            pd = columns.Optional(LoanColumns.Pd);
            columns.Sought.Remove(LoanColumns.Pd);
            rating =
                pd is null || scale.ReplacesPds
                    ? columns.Required(CommonRoles.Rating)
                    : columns.Optional(CommonRoles.Rating);
        }

        defaulted = columns.Optional(Defaulted);
        columns.Sought.Add(Status);
    }

    public bool AreFound => (pd ?? rating) is not null;

    /// <summary>
    /// Adds the current row's obligor to the tape, or holds a further row to its first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadRow(BorrowerRows rows, LoanTape tape)
    {
        bool isMarked = defaulted is { } mark && IsSet(mark);
        bool hasOwn = pd is { } column && (rating is null || !table.Text(column).IsEmpty);
        double own = hasOwn && !isMarked ? table.Number(pd!.Value, Bounds.Probability) : double.NaN;
        bool takesOwn = hasOwn && (scale is not { ReplacesPds: true } || own == 1);
        int grade = rating is { } rated && !isMarked ? GradeIn(rated, isNeeded: !takesOwn) : -1;
        double ofGrade = grade >= 0 ? scale!.Grades[grade].Pd : double.NaN;
        double given = takesOwn ? own : ofGrade;
        double value = rows.Agreed((pd ?? rating)!.Value, isMarked ? 1 : given, "PD");
        differing += takesOwn && own < 1 && Math.Abs(own - ofGrade) > Special.Dust ? 1 : 0;
        if (rows.IsFirst)
        {
            tape.Pds.Add(value);
        }

        if (rows.IsFirst && scale is not null)
        {
            tape.Grades.Add(grade);
        }
    }

    /// <summary>Call after the last row.</summary>
    public void Finish()
    {
        if (differing > 0)
        {
            at.Source.Warn(
                WarningCode.Assumed,
                $"{differing:N0} rows of {table.FileName} have a PD that differs from their "
                    + "rating's, and keep it. To take the master scale's, list "
                    + $"{Fault.Quote(table.Header[pd!.Value])} in {at["ignore"].Path}."
            );
        }
    }

    private int? PdWithNoScale(Table portfolio)
    {
        TableColumns columns = table.Columns;
        bool isRated =
            portfolio.Columns.ContainsKey("rating")
            || columns.Unused.Any(column =>
                CommonRoles.Rating.IsPlainlyNamedBy(table.Header[column])
            );
        bool mayHavePd =
            columns.IsNamedByJob("pd")
            || columns.Unused.Any(column => LoanColumns.Pd.IsHintedBy(table.Header[column]));
        if (!isRated || mayHavePd)
        {
            return columns.Required(LoanColumns.Pd);
        }

        table.ReportHeader(
            "pd",
            "no column has this name. For a tape with ratings, give the model a table of rating "
                + $"and PD under ratings. Or name the column in {at["columns"]["pd"].Path}."
        );
        return null;
    }

    private int GradeIn(int column, bool isNeeded)
    {
        ReadOnlySpan<char> text = table.Text(column);
        int grade = scale!.PlaceOf(text);
        if (grade < 0 && isNeeded)
        {
            string name = text.ToString();
            complaints[name] = complaints.GetValueOrDefault(name)
                ?? (
                    name.Length == 0
                        ? "is empty. Give each row a rating or a PD."
                        : scale.Complaint(name)
                );
            table.Report(table.Line, table.Header[column], complaints[name]);
        }

        return grade;
    }

    private bool IsSet(int column)
    {
        string text = table.Text(column).ToString();
        bool isSet = Yes.Contains(text, StringComparer.OrdinalIgnoreCase);
        if (!isSet && !No.Contains(text, StringComparer.OrdinalIgnoreCase))
        {
            table.Report(
                table.Line,
                table.Header[column],
                $"{Fault.Quote(text)} is neither yes nor no. Give yes or 1 for a loan in default, "
                    + "and no, 0 or nothing for another."
            );
        }

        return isSet;
    }
}

using ShockPlatform.Engine.Calibration;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.Collective;

/// <summary>The columns of a listing of claims, with the terms that hid or cut them.</summary>
internal sealed class ClaimColumns(TableReader table, double floor)
{
    private static readonly Bounds AnyNumber = new(-Limits.MostAmount, Limits.MostAmount);
    private static readonly string[] Retentions =
    [
        "deductible",
        "ded",
        "excess",
        "xs",
        "retention",
        "sir",
        "attachment",
        "franchise",
        "threshold",
        "truncation",
    ];

    private static readonly ColumnRole Limit = new(
        "limit",
        ValueKind.Term,
        "the limits at which claims were capped"
    )
    {
        Usual = ["policy limit"],
        Hints = ["limit", "cap", "insured", "maximum"],
    };

    private static readonly ColumnRole Censored = new(
        "censored",
        ValueKind.Flag,
        "a mark on the claims that were capped"
    )
    {
        Plain = ["is censored", "capped", "at limit"],
        Hints = ["censor", "capped"],
    };

    private static readonly ColumnRole Threshold = new(
        "threshold",
        ValueKind.Term,
        "deductibles, and the losses are from the ground up"
    )
    {
        Usual = ["reporting threshold"],
        Hints = Retentions,
    };

    // A header does not tell whether the losses are before or after it.
    private static readonly ColumnRole Deductible = new(
        "deductible",
        ValueKind.Term,
        "deductibles that were taken off the losses"
    )
    {
        MustBeNamed = true,
        Hints = Retentions,
    };

    private static readonly ColumnRole Recoveries = new("", ValueKind.Term, "recoveries")
    {
        Hints = ["recover", "salvage", "subrogation"],
        NeedsHint = true,
        Advice = _ => "take them off the losses if you want net figures",
    };

    private readonly int? threshold = table.Columns.Optional(Threshold);
    private readonly int? deductible = table.Columns.Optional(Deductible);
    private readonly int? limit = table.Columns.Optional(Limit);
    private readonly int? censored = table.Columns.Optional(Censored);
    private readonly int? loss = LossRows.LossColumn(table);

    /// <summary>Gives the reader of one row, or null after a fault.</summary>
    /// <param name="floor">The threshold that all claims share.</param>
    public static Func<Claim>? Reader(TableReader table, double floor)
    {
        var columns = new ClaimColumns(table, floor);
        if (columns.deductible is not null)
        {
            table.Columns.Sought.Remove(Threshold);
        }

        if (columns.threshold is not null)
        {
            table.Columns.Sought.Remove(Deductible);
        }

        table.Columns.Sought.Add(Recoveries);
        table.AsListing();
        return columns.loss is null ? null : columns.Read;
    }

    private Claim Read()
    {
        double paid = table.Number(loss!.Value, Bounds.Amount);
        double kept =
            deductible is { } taken && !table.Text(taken).IsEmpty
                ? table.Number(taken, Bounds.Amount)
                : 0;
        double own = threshold is { } column ? table.Number(column, Bounds.Amount) : 0;
        double value = paid > 0 ? paid + kept : paid;
        if (value < own && !table.IsNetOfRows)
        {
            table.Report(
                table.Line,
                table.Header[loss.Value],
                $"{value} is below its own threshold, {own}. Give the loss from the ground up."
            );
        }

        // An empty, zero or negative limit means none. A loss above its limit was not capped, and
        // so is exact.
        bool isAtLimit =
            limit is { } capped
            && !table.Text(capped).IsEmpty
            && table.Number(capped, AnyNumber) == paid;
        var claim = new Claim(
            value,
            Math.Max(Math.Max(own, kept), floor),
            censored is { } flag ? IsSet(flag) : isAtLimit
        );
        if (value == 0 || value < claim.Floor)
        {
            table.Drop(value == 0 ? "of no loss" : "below the threshold");
        }

        return claim;
    }

    private bool IsSet(int column)
    {
        string text = table.Text(column).ToString().ToLowerInvariant();
        if (text is not ("0" or "1" or "true" or "false" or "yes" or "no" or "y" or "n" or ""))
        {
            table.Report(
                table.Line,
                table.Header[column],
                $"{Fault.Quote(text)} is neither yes nor no. Write 1 or 0."
            );
        }

        return text is "1" or "true" or "yes" or "y";
    }
}

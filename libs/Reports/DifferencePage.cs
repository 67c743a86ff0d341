using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Layout;

namespace ShockPlatform.Reports;

/// <summary>How two runs differ, for a terminal.</summary>
internal static class DifferencePage
{
    private const int FiguresShown = 40;

    public static void Write(RunDifference difference, Page page)
    {
        page.List(
            "The inputs are the same.",
            ["Input", "before", "after"],
            difference.Inputs.Select(change =>
                (string[])
                    [change.What, Display.Abridged(change.Before), Display.Abridged(change.After)]
            )
        );
        page.Line();
        page.Paragraph(Verdict(difference));
        page.Show(
            new Table<FigureChange>("Changes", difference.Figures.Take(FiguresShown))
            {
                HasMixedUnits = true,
            }
                .Text("Figure", change => change.Figure)
                .Amount("before", Before)
                .Amount("after", After)
                .Number("change", Size)
                .Share("relative", Relative)
                .Text("within errors", change => change.BeyondErrors ? "no" : "yes")
        );
        if (difference.Figures.Count > FiguresShown)
        {
            page.Line($"These are the first {FiguresShown}. --format json gives up to 1,000.");
        }
    }

    private static string Verdict(RunDifference difference)
    {
        string changed =
            $"{difference.FiguresChanged:N0} of "
            + $"{difference.FiguresCompared:N0} figures have other values";
        return difference switch
        {
            { SameFigures: true } =>
                $"All {difference.FiguresCompared:N0} figures are the same, bit for bit.",
            { FiguresChanged: 0 } => "The results agree within their errors. All "
                + $"{difference.FiguresCompared:N0} figures have the same values, and only "
                + "stated errors differ.",
            { Agreement: Agreement.WithinErrors } =>
                $"The results agree within their errors, but not bit for bit. {changed}.",
            _ => $"The results differ. {changed}, and "
                + $"{difference.FiguresBeyondErrors:N0} of them are beyond their "
                + "errors.",
        };
    }

    private static Figure? Before(FigureChange change) =>
        change.HasBefore ? new Figure { Value = change.Before, Error = change.Error } : null;

    private static Figure? After(FigureChange change) =>
        change.HasAfter ? new Figure { Value = change.After, Error = change.Error } : null;

    private static Figure? Relative(FigureChange change) =>
        After(change).Less(Before(change)).Over(Derived.Given(Math.Abs(change.Before)));

    // To the digits of the figures. One too small for those keeps two of its own, as a replay's
    // may.
    private static Rounded? Size(FigureChange change)
    {
        if (After(change).Less(Before(change)) is not { } by || !double.IsNormal(by.Value))
        {
            return null;
        }

        double reference = Math.Max(Math.Abs(change.Before), Math.Abs(change.After));
        Rounded known = KnownDigits.Of(by, reference).Value;
        return known with { Place = Math.Min(known.Place, KnownDigits.PlaceOf(by.Value) - 1) };
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Layout;
using ShockPlatform.Reports.Words;

namespace ShockPlatform.Reports;

/// <summary>How the figures were computed and checked, and how the tables were read.</summary>
internal static class CheckPages
{
    public static void Write(ReportedRun report, Page page)
    {
        Result result = report.Result;
        page.Section("Numerical checks");
        page.Facts(
            "Method",
            [
                new("Method", Method(result)),
                new("Errors", Errors(result)),
                .. AnswerPages.Bounds(report),
                .. Remarks.Of(result).Notes.Select(note => new Fact("Note", note.Text)),
            ]
        );
        if (result.CrossCheck is { } check)
        {
            Write(check, page);
        }

        TablePages.Write(result.Tables, page, report.Run.Inputs);
    }

    private static string Method(Result result)
    {
        string? simulated = result.Simulation is { } simulation
            ? $"{simulation.Trials:N0} trials with seed {simulation.Seed}"
            : null;
        string? analytic = result.Analytic switch
        {
            null => null,
            { Years: > 0 and var years } => $"Exact for the table's {years:N0} years",
            { Points: 0 } => "Analytic",
            { Exact: true, Step: var step } =>
                $"Analytic, exact on multiples of {Display.Given(step)}",
            { Step: var step } => $"Analytic, on a grid of step {Display.Given(step)}",
        };
        return (analytic, simulated) switch
        {
            (null, null) => "A fit alone",
            (null, _) => $"Simulated, {simulated}",
            (_, null) => analytic,
            _ => $"{analytic}, checked by {simulated}",
        };
    }

    private static string Errors(Result result)
    {
        string kind = result switch
        {
            { Total: null } => "Standard errors of the fit.",
            { Analytic.Years: > 0 } => "Standard errors, of a table of this length.",
            { Method: Contracts.V1.Method.Simulation } =>
                "Standard errors, where a figure is simulated.",
            _ => "Estimates of the numerical error, or standard errors where a figure is fitted "
                + "or simulated.",
        };
        return $"{kind} A figure is rounded to the digits that its error leaves, and is called exact if the error does not reach them.";
    }

    private static void Write(CrossCheck check, Page page)
    {
        page.Heading(
            check switch
            {
                { Comparisons.Count: 0 } => "No figure of the two engines could be compared",
                { Agrees: true } => "The engines agree on the "
                    + $"{Display.Count(check.Comparisons.Count, "figure")} compared",
                _ => "THE ENGINES DISAGREE",
            }
        );
        IEnumerable<Comparison> rows = check.Comparisons.Where(row =>
            page.IsWhole || !row.Agrees || row.Figure.StartsWith("total.", StringComparison.Ordinal)
        );
        page.Show(
            new Table<Comparison>("Cross-check", rows) { HasMixedUnits = true }
                .Text("Figure", row => FigureWords.OfCrossCheck(row.Figure))
                .Amount("analytic", row => row.Analytic)
                .Figure("simulated", row => row.Simulated)
                .Text("agree", row => row.Agrees ? "yes" : "NO")
        );
    }
}

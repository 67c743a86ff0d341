using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Html;
using ShockPlatform.Reports.Layout;
using ShockPlatform.Reports.Words;

namespace ShockPlatform.Reports;

/// <summary>A calibration's findings as tables.</summary>
internal static class FitPages
{
    public static string Summary(Fit fit)
    {
        string observations =
            fit.Observations > 0 ? $" to {Display.Count(fit.Observations, "observation")}" : "";
        string unit = fit.Years == 1 ? "year" : "years";
        string period = fit.Years > 0 ? $" over {fit.Years:0.##} {unit}" : "";
        return $"a fit{observations}{period}";
    }

    /// <param name="isRun">The page also has the fitted model's figures.</param>
    public static void Write(Fit fit, Page page, bool isRun)
    {
        page.Heading("Fitted parameters");
        page.Show(
            new Table<NamedFigure>("Fitted parameters", Parameters(fit)) { HasMixedUnits = true }
                .Text("Parameter", row => row.Name)
                .Figure("value", row => row.Figure)
        );
        if (isRun)
        {
            page.Paragraph("The errors of the risk figures take these parameters as exact.");
        }

        if (fit.Candidates.Count > 0)
        {
            page.Heading("Families tried");
            page.Show(Candidates(fit));
            page.Explain(
                "A lower AIC is a better fit for its number of parameters. KS and AD are the "
                    + "Kolmogorov-Smirnov and Anderson-Darling distances from the data, of which "
                    + "AD weighs the tails more."
            );
        }

        page.Illustrate(() => FitCharts.Severities(fit));
        LayerVariationPages.Write(fit, page);
        foreach ((int place, BackTest test) in fit.BackTests.Index())
        {
            Write(test, place, page);
        }
    }

    // An error of 0 says that there was no sample, not that the parameter is known.
    private static IEnumerable<NamedFigure> Parameters(Fit fit) =>
        fit
            .Parameters.OrderBy(one => one.Key, StringComparer.Ordinal)
            .Select(one => new NamedFigure(
                ParameterWords.Of(one.Key),
                one.Value.Error == 0 ? new Figure(one.Value) { Error = double.NaN } : one.Value
            ));

    private static Table<FitCandidate> Candidates(Fit fit) =>
        new Table<FitCandidate>("Families tried", fit.Candidates)
            .Group("Of", one => one.Subject)
            .Text("family", one => Display.Words(one.Family))
            .Text("remark", one => $"{(one.Chosen ? "Chosen. " : "")}{one.Remark}".Trim())
            .Number("log-likelihood", one =>
                one.HasLogLikelihood ? new Rounded(one.LogLikelihood, -2) : null
            )
            .Number("AIC", one => one.HasAic ? new Rounded(one.Aic, -2) : null)
            .Number("KS", one =>
                one.HasKolmogorovSmirnov ? new Rounded(one.KolmogorovSmirnov, -4) : null
            )
            .Number("AD", one =>
                one.HasAndersonDarling ? new Rounded(one.AndersonDarling, -3) : null
            );

    private static void Write(BackTest test, int place, Page page)
    {
        page.Heading($"Back-test of {test.Subject}");
        page.Paragraph(
            "Under a true model the years' probabilities spread evenly. Their greatest distance "
                + $"from that (KS) is {test.KolmogorovSmirnov:0.000}."
        );
        if (place < FitCharts.MostSubjects && test.Years.Count > 0)
        {
            page.Illustrate(() => FitCharts.Years(test));
        }

        page.Show(
            new Table<BackTestYear>($"Back-test of {test.Subject}", test.Years)
                .Number("Year", year => new Rounded(year.Year, 0, Notation.Bare))
                .Amount("observed", year => Derived.Given(year.Observed))
                .Amount("fitted mean", year => Derived.Given(year.Expected))
                .Share("probability of less", year => year.Probability)
        );
    }
}

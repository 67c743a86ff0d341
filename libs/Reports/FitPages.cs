using ShockPlatform.Contracts.V1;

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
        page.Table(
            ["Parameter", "value", "std. error"],
            fit.Parameters.OrderBy(one => one.Key, StringComparer.Ordinal)
                .Select(one => ResultPage.Row(one.Key, one.Value))
        );
        if (isRun)
        {
            page.Line("The errors of the risk figures take these parameters as exact.");
        }

        if (fit.Candidates.Count > 0)
        {
            page.Heading("Families tried");
            page.Table(
                ["Of", "family", "remark", "log-likelihood", "AIC", "KS", "AD"],
                fit.Candidates.Select(CandidateRow),
                textColumns: 3
            );
        }

        foreach (BackTest test in fit.BackTests)
        {
            page.Heading(
                $"Back-test of {test.Subject}: {test.KolmogorovSmirnov:0.000} from uniform"
            );
            double reference = test.Years.Select(year => year.Observed).DefaultIfEmpty().Max();
            page.Table(
                ["Year", "observed", "fitted mean", "probability"],
                test.Years.Select(year =>
                    (string[])
                        [
                            $"{year.Year}",
                            Display.Amount(year.Observed, reference),
                            Display.Amount(year.Expected, reference),
                            $"{year.Probability.Value:0.000}",
                        ]
                )
            );
        }
    }

    private static string[] CandidateRow(FitCandidate one) =>
        [
            one.Subject,
            one.Family,
            $"{(one.Chosen ? "Chosen. " : "")}{one.Remark}".Trim(),
            one.HasLogLikelihood ? $"{one.LogLikelihood:N2}" : "",
            one.HasAic ? $"{one.Aic:N2}" : "",
            one.HasKolmogorovSmirnov ? $"{one.KolmogorovSmirnov:0.0000}" : "",
            one.HasAndersonDarling ? $"{one.AndersonDarling:N3}" : "",
        ];
}

using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>Gross, ceded and net side by side, and the table of treaties.</summary>
internal static class TreatyPages
{
    public static void Write(Result result, Page page)
    {
        if (result.Reinsurance is not { } report)
        {
            return;
        }

        page.Heading("Gross, ceded and net");
        page.Table(
            ["Figure", "gross", "error", "ceded", "error", "net", "error"],
            Rows([report.Gross, report.Ceded, result.Total])
        );
        page.Heading("Treaties");
        page.Table(
            [
                "Treaty",
                "mean recovery",
                "error",
                "deviation",
                "attaches",
                "exhausts",
                "pure premium",
                "rate on line",
            ],
            report.Treaties.Select(Row)
        );
        if (
            report
                .Treaties.Where(treaty => treaty.Simulated)
                .Select(treaty => treaty.Name)
                .ToArray()
            is [_, ..] sampled
        )
        {
            page.Line(
                $"From a sample of years, with standard errors: {string.Join(", ", sampled)}."
            );
        }
    }

    private static IEnumerable<string[]> Rows(TotalLoss[] views)
    {
        yield return Row("Mean", views, view => view.Mean);
        yield return Row("Standard deviation", views, view => view.StandardDeviation);
        foreach ((int i, RiskMeasures level) in views[0].Levels.Index())
        {
            yield return Row($"VaR {Display.Level(level.Level)}", views, view =>
                view.Levels[i].ValueAtRisk
            );
            yield return Row($"ES {Display.Level(level.Level)}", views, view =>
                view.Levels[i].ExpectedShortfall
            );
        }
    }

    private static string[] Row(string name, TotalLoss[] views, Func<TotalLoss, Figure> figure) =>
        [
            name,
            .. views.SelectMany(view =>
                (string[])
                    [
                        Display.Beside(figure(view), views[0].Levels[^1].ValueAtRisk),
                        Display.Error(figure(view)),
                    ]
            ),
        ];

    private static string[] Row(TreatyFigures treaty) =>
        [
            treaty.Name,
            Display.Amount(treaty.ExpectedRecovery),
            Display.Error(treaty.ExpectedRecovery),
            Display.Amount(treaty.StandardDeviation),
            Percent(treaty.AttachmentProbability),
            Percent(treaty.ExhaustionProbability),
            Display.Amount(treaty.PurePremium),
            Percent(treaty.RateOnLine),
        ];

    private static string Percent(Figure? share) => share is null ? "" : $"{100 * share.Value:G4}%";
}

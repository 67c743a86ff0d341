using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports.Html;

/// <summary>
/// report.html: one page with no script and nothing to fetch, for reading and for print.
/// </summary>
internal static class HtmlReport
{
    private const string Style = """
        body { font: 15px/1.45 system-ui, Arial, sans-serif; color: #1c2430; background: #fff; max-width: 900px; margin: 2em auto; padding: 0 1.2em; }
        h1 { font-size: 1.8em; margin: 0; overflow-wrap: anywhere; }
        h2 { font-size: 1.15em; margin: 1.8em 0 .5em; padding-bottom: .2em; border-bottom: 1px solid #cfd5dc; break-after: avoid; }
        p { margin: .5em 0; overflow-wrap: anywhere; }
        .aside, figcaption { color: #55606e; font-size: .88em; }
        .cards { display: flex; flex-wrap: wrap; gap: .8em; margin: 1.2em 0; }
        .card { flex: 1; border: 1px solid #cfd5dc; border-radius: 6px; padding: .6em .9em; white-space: nowrap; }
        .card b { display: block; font-size: 1.5em; }
        .warnings { border: 1px solid #9a6700; border-left-width: 6px; background: #fff8e5; padding: .3em 1em; margin: 1em 0; }
        table { border-collapse: collapse; width: 100%; margin: .7em 0; font-variant-numeric: tabular-nums; font-size: .93em; }
        th, td { padding: .28em .6em; border-bottom: 1px solid #e4e7eb; }
        th { color: #55606e; font-weight: 600; }
        .text { text-align: left; overflow-wrap: anywhere; }
        .number { text-align: right; white-space: nowrap; }
        figure { margin: 1em 0; }
        svg { width: 100%; height: auto; }
        figure, tr, .card { break-inside: avoid; }
        @media print { body { margin: 0; max-width: none; font-size: 10.5pt; } }
        """;

    /// <param name="distribution">Null if the run has no total.</param>
    /// <param name="run">Its lineage.</param>
    public static string Of(Result result, LossDistribution? distribution, Run run)
    {
        var page = new HtmlPage();
        if (result.Total is { } total && distribution is not null)
        {
            WriteRisk(result, total, distribution, page);
        }

        ResultPage.WriteAdditions(result, page);
        FitCharts.Write(result.Fit ?? new Fit(), page);
        TablePages.Write(result.Tables, page);
        page.Heading("Lineage");
        ResultPage.WriteIdentity(result, page);
        RunPages.WriteOrigin(run, page);
        string title = result.Name.Length > 0 ? result.Name : "Result";
        return Markup
            .Of(
                $"""
                <!DOCTYPE html>
                <html lang="en">
                <head>
                <meta charset="utf-8">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
                <title>{title}</title>
                <style>{Markup.Trusted(Style)}</style>
                </head>
                <body>
                <h1>{title}</h1>
                <p class="aside">{ResultPage.Summary(result)}{Period(result, run)}</p>
                {Warnings(result)}{page.Body}</body>
                </html>

                """
            )
            .ToString();
    }

    private static string Period(Result result, Run run)
    {
        string date = run.AsOf.Length > 0 ? $", as of {run.AsOf}." : ".";
        if (result.Total is null || run.ResolvedJob is not { HasHorizon: true, Horizon: var years })
        {
            return date;
        }

        return $". Over {years} {(years == 1 ? "year" : "years")}{date}";
    }

    private static Markup Warnings(Result result) =>
        result.Warnings.Count == 0
            ? default
            : Markup.Of(
                $"<div class=warnings>{result.Warnings.Select(warning => Markup.Of($"<p><b>Warning.</b> {warning}</p>"))}</div>\n"
            );

    private static void WriteRisk(
        Result result,
        TotalLoss total,
        LossDistribution distribution,
        HtmlPage page
    )
    {
        RiskMeasures top = total.Levels[^1];
        string level = Display.Level(top.Level);
        page.Add(
            $"<div class=cards>{Card("Expected loss", total.ExactMean ?? total.Mean)}{Card($"VaR {level}", top.ValueAtRisk)}{Card($"Expected shortfall {level}", top.ExpectedShortfall)}</div>\n"
        );
        page.Add(
            $"""
            <p class="aside">VaR is the loss that is exceeded with a probability of at most {Display.Level(
                1 - top.Level
            )}. Expected shortfall (ES) is the mean
            loss in that worst part of the outcomes. Amounts are in the units of the input. Each error is
            {(
                result.Method == Method.Simulation
                    ? "a standard error"
                    : "an estimate of the numerical error"
            )}, and says nothing of the model's own uncertainty.</p>
            """
        );
        page.Heading("The total loss");
        if (distribution.Losses.Count > 1)
        {
            var charts = new LossCharts(distribution, total);
            page.Add(charts.Distribution());
            page.Add(charts.Exceedance());
        }

        ResultPage.WriteTotal(result, page);
        ResultPage.WriteContributions(result, page, (title, rows) =>
            page.Add(LossCharts.Contributions(title, rows, top.Level))
        );
        if (result.UnitCount > 1 && result.Capital is null)
        {
            page.Add(
                $"<p class=aside>For stand-alone figures and the diversification benefit, add a capital preset to the job.</p>\n"
            );
        }

        static Markup Card(string title, Figure figure) =>
            $"<div class=card>{title}<b>{Display.Amount(figure)}</b><span class=aside>{(double.IsFinite(figure.Value) ? $"± {Display.Error(figure)}" : "")}</span></div>";
    }
}

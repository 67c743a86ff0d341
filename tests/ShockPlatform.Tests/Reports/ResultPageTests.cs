using System.Text.RegularExpressions;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Reports;

public sealed class ResultPageTests : IDisposable
{
    private const string Line =
        "{name: a, frequency: {poisson: {mean: 2}}, severity: {constant: {value: 10}}";
    private const string Layered = Line + ", occurrenceLayer: {attachment: 4}}";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void The_first_page_has_the_scope_the_capital_its_drivers_and_its_approval_and_the_rest_follows_in_order()
    {
        string job = sandbox.Write(
            "job.yaml",
            """
            currency: EUR thousands
            capital: {presets: [solvencyII]}
            scenarios: [{name: worse, changes: [{scale: pd, by: 2}]}]
            model:
              creditRiskPlus:
                units: [{name: large, exposure: 1200, pd: 0.05}, {name: small, exposure: 34, pd: 0.2}]
              reinsurance: [{name: quota, share: 0.25}]
            """
        );
        string terminal = Sandbox
            .Shock(
                "run",
                job,
                "--store",
                sandbox.Store,
                "--as-of",
                "2026-09-30",
                "--out",
                sandbox.PathOf("out")
            )
            .Output;
        string[] order =
        [
            "CreditRisk+",
            "2026-09-30",
            "EUR thousands",
            "Net of reinsurance (quota)",
            "1,234 of exposure",
            "Capital, Solvency II",
            "What drives the capital",
            "Not approved",
            "Assumptions",
            "25% quota share",
            "The net loss",
            "Capital and diversification",
            "PD × 2",
            "Numerical checks",
            "Digest",
        ];
        string html = System.Net.WebUtility.HtmlDecode(
            File.ReadAllText(sandbox.PathOf("out/report.html"))
        );
        Assert.All([terminal, html], page =>
            Assert.Matches(
                new Regex(string.Join(".*", order.Select(Regex.Escape)), RegexOptions.Singleline),
                page
            )
        );
        Assert.Matches(@"(?s)Not approved.*</header>.*<svg.*Stand-alone sum.*</svg>", html);
    }

    [Theory]
    [InlineData("{collective: {units: [" + Line + "}]}}", "Gross, with no reinsurance")]
    [InlineData("{collective: {units: [" + Layered + "]}}", "Ceded: what falls in")]
    [InlineData("{collective: {view: net, units: [" + Layered + "]}}", "Net of the lines' layers")]
    [InlineData("{collective: {view: gross, units: [" + Layered + "]}}", "Gross, before")]
    [InlineData(
        "{combined: {parts: [{name: p, model: {collective: {units: ["
            + Line
            + "}]}, reinsurance: [{name: q, share: 0.5}]}}, {name: r, loss: {constant: {value: 1}}}]}}",
        "The part p is net of reinsurance (q); the other parts have no"
    )]
    public void The_basis_is_that_of_the_figures(string model, string basis) =>
        Assert.Matches($"Basis +{Regex.Escape(basis)}", Run($"model: {model}").Output);

    [Fact]
    public void Return_periods_rise_and_answers_are_in_words()
    {
        string output = Run(
            """
            levels: [0.9]
            queries: {over10: {exceedance: {above: 10}}, over2: {exceedance: {above: 2}}}
            model:
              commonShock:
                units: [{name: a, severity: {constant: {value: 5}}}]
                shocks: [{name: s, rate: 2, hits: {a: 1}}]
                returnPeriods: [1000, 2, 100, 10]
            """
        ).Output;
        Assert.Matches(@"\n +2 +5 +exact.*\n +10 .*\n +100 .*\n +1,000 ", output);
        Assert.Matches(
            @"Probability that the total exceeds 2 +over2 +0.864665 +exact\n.*exceeds 10 ",
            output
        );
        Assert.DoesNotMatch(@"oep@|\de-1\d\n", output);
    }

    [Fact]
    public void A_note_on_method_is_no_warning_but_stays_in_the_json()
    {
        const string Job =
            "simulation: {trials: 200000}\nmodel: {multipleRiskFactor: {reading: losses, units: [{name: a, scale: 3, ownShape: 9}]}}";
        Outcome table = Run(Job, "--out", sandbox.PathOf("out"));
        Assert.Equal("", table.Error);
        Assert.Matches("Note +The total is simulated", table.Output);
        Assert.DoesNotContain("Warning.", File.ReadAllText(sandbox.PathOf("out/report.html")));
        Assert.StartsWith("note: The total is simulated", Run(Job, "--format", "json").Error);
        Assert.Equal("simulated", sandbox.Run(Job).WarningDetails.Single().Code);
    }

    [Fact]
    public void A_currency_that_a_table_or_a_part_contradicts_does_not_pass()
    {
        const string Model = "model: {creditRiskPlus: {portfolio: {file: book.csv}}}";
        sandbox.Write("book.csv", "name,EAD (USD),PD\na,100,0.01\nb,100,0.01\n");
        Assert.Matches("Currency +USD, as the tables show", Run(Model).Output);
        Assert.DoesNotContain("currency", Run($"currency: USD thousands\n{Model}").Error);
        Assert.Contains("warning: The job's currency is EUR", Run($"currency: EUR\n{Model}").Error);

        sandbox.Write("part.yaml", $"currency: USD\n{Model}");
        Assert.Contains(
            "part.yaml is in 'USD', but the rest of the combined job is in 'USD thousands'",
            sandbox.Refusal(
                "currency: USD thousands\nmodel: {combined: {parts: [{name: p, job: {file: part.yaml}}]}}"
            )
        );
    }

    [Fact]
    public void Shares_of_var_that_rest_on_one_year_do_not_lead_the_report() =>
        Assert.Matches(
            @"What drives ES 90%, by unit\n.*\n.*\n +coast +44\.9 ",
            Sandbox.Shock("run", Sandbox.Example("year-losses.yaml"), "--no-store").Output
        );

    [Fact]
    public void The_charts_reach_down_to_the_gains()
    {
        Run(
            "model: {combined: {parts: [{name: m, loss: {normal: {mean: 0, standardDeviation: 10}}}]}}",
            "--out",
            sandbox.PathOf("out")
        );
        Assert.Contains(">-20<", File.ReadAllText(sandbox.PathOf("out/report.html")));
    }

    [Fact]
    public void Assumptions_have_correlations_as_a_table_and_layers_as_a_slip_has_them() =>
        Assert.Matches(
            @"(?s)occurrence layer\s+unlimited\s+xs\s+4\n.*copula +Gaussian\n.*between the parts.*\n +p +1 +0.3\n +r +0.3 +1\n",
            Run(
                "model: {combined: {parts: [{name: p, model: {collective: {units: ["
                    + Layered
                    + "]}}}, {name: r, loss: {constant: {value: 1}}}], copula: {gaussian: {correlation: [[1, 0.3], [0.3, 1]]}}}}"
            ).Output
        );

    [Fact]
    public void A_scale_of_event_sizes_is_not_called_an_exposure_at_default() =>
        Assert.Matches(
            "Exposure +1 unit\n",
            Run(
                "model: {creditRiskPlus: {severity: {constant: {value: 9}}, units: [{name: a, exposure: 2, rate: 3}]}}"
            ).Output
        );

    private Outcome Run(string job, params string[] flags)
    {
        Outcome outcome = Sandbox.Shock([
            "run",
            sandbox.Write("job.yaml", job),
            "--no-store",
            .. flags,
        ]);
        Assert.True(outcome.Code == 0, outcome.Error);
        return outcome;
    }
}

using System.Text.RegularExpressions;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Html;
using ShockPlatform.Reports.Layout;
using ShockPlatform.Reports.Words;

namespace ShockPlatform.Reports;

/// <summary>The losses at one return period. A model with no events has only the year's.</summary>
internal sealed record ReturnPeriodRow(double Years, IReadOnlyDictionary<string, Figure> Curves)
{
    public Figure? Of(string curve) => Curves.GetValueOrDefault(curve);
}

/// <summary>A result's answers, each in words and in the section where it belongs.</summary>
internal static partial class AnswerPages
{
    // Of a whole number in a name, so that 2 sorts before 10.
    private const int SortedDigits = 20;

    public static void WriteReturnPeriods(ReportedRun report, Page page)
    {
        foreach (
            var part in Unasked(report)
                .Where(answer => answer.Fact.IsOnACurve)
                .GroupBy(answer => answer.Fact.Part)
        )
        {
            ReturnPeriodRow[] rows =
            [
                .. part.GroupBy(answer => answer.Fact.Number)
                    .OrderBy(period => period.Key)
                    .Select(period => new ReturnPeriodRow(
                        period.Key,
                        period.ToDictionary(answer => answer.Fact.Kind, answer => answer.Figure)
                    )),
            ];
            page.Heading(
                part.Key.Length == 0
                    ? "Losses by return period"
                    : $"Losses of {part.Key} by return period"
            );
            page.Illustrate(() => ReturnPeriodChart.Of(rows));
            page.Show(
                new Table<ReturnPeriodRow>($"Return periods {part.Key}", rows)
                    .Number("1 in (years)", row => KnownDigits.Of(Derived.Given(row.Years)).Value)
                    .Figure("largest event (OEP)", row => row.Of("oep"))
                    .Amount("its tail mean", row => row.Of("oepTvar"))
                    .Figure("year's total (AEP)", row => row.Of("aep"))
                    .Amount("its tail mean (TVaR)", row => row.Of("aepTvar"))
            );
            if (report.Result.Method == Method.Simulation)
            {
                page.Explain(
                    "These do not come from the trials of the total, so a year's total may "
                        + "differ from VaR within their errors."
                );
            }
        }
    }

    public static void WriteAnswers(ReportedRun report, Page page)
    {
        Row[] rows =
        [
            .. from answer in InOrder(report.Result)
            where report.Job.Queries.ContainsKey(answer.Key)
            select new Row(
                AnswerWords.Of(report.Job.Queries[answer.Key]),
                answer.Key,
                answer.Value
            ),
            .. from answer in Unasked(report)
            where !answer.Fact.IsOnACurve && answer.Fact.Kind != FactName.PoissonBound
            select new Row(AnswerWords.Of(answer.Fact), "", answer.Figure),
        ];
        if (rows.Length > 0)
        {
            page.Heading("Answers");
            page.Show(
                new Table<Row>("Answers", rows) { HasMixedUnits = true }
                    .Text("Question", row => row.Words)
                    .Text("name", row => row.Name)
                    .Figure("value", row => row.Figure)
            );
        }
    }

    /// <summary>The answers that say how good an approximation is.</summary>
    public static IEnumerable<Fact> Bounds(ReportedRun report) =>
        from answer in Unasked(report)
        where answer.Fact.Kind == FactName.PoissonBound
        select new Fact("Defaults", $"{AnswerWords.Of(answer.Fact)}: {answer.Figure.Value:G2}");

    private static IEnumerable<UnaskedAnswer> Unasked(ReportedRun report) =>
        from answer in InOrder(report.Result)
        where !report.Job.Queries.ContainsKey(answer.Key)
        select new UnaskedAnswer(FactName.Parse(answer.Key), answer.Value);

    private static IEnumerable<KeyValuePair<string, Figure>> InOrder(Result result) =>
        result.Answers.OrderBy(
            answer =>
                WholeNumber()
                    .Replace(answer.Key, digits => digits.Value.PadLeft(SortedDigits, '0')),
            StringComparer.Ordinal
        );

    [GeneratedRegex(@"(?<![0-9]\.?)[0-9]+")]
    private static partial Regex WholeNumber();

    private sealed record UnaskedAnswer(FactName Fact, Figure Figure);

    private sealed record Row(string Words, string Name, Figure Figure);
}
